"""The words of a heading, so that "Cum. Grout Vol." and "Total volume of concrete" come to the same."""

import re
import unicodedata
from functools import lru_cache

_SAME = {
    "total": "cum cumul cumulative cumulated accum accumulated running tot totalised totalized sum σ",
    "increment": "incr inc incremental delta δ interval row",
    "volume": "vol qty quantity",
    "pressure": "press pres",
    "grout": "concrete conc grouting concreting",
    "depth": "penetration pen embedment",
    "tip": "toe",
    "elevation": "elev el level rl",
    "blows": "blow blowcount blowcounts",
    "count": "ct cnt counts",
    "no": "nr num number",
    "from": "start",
    "to": "end",
    "length": "len",
    "diameter": "dia diam ø",
    "min": "minimum",
    "max": "maximum",
    "mean": "avg average",
}
_USUAL = {word: usual for usual, words in _SAME.items() for word in words.split()}
_IDLE = frozenset({"of", "the", "in", "at", "per"})
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


def spaced(name: str) -> str:
    """Return a name such as groutVolume with its words apart."""
    return _HUMP.sub(" ", name)


@lru_cache(maxsize=4096)
def words_of(name: str) -> frozenset[str]:
    """Return a heading's words in no order, each in its usual spelling."""
    text = unicodedata.normalize("NFKC", spaced(name).replace("⌀", "ø")).casefold()
    return frozenset(_USUAL.get(word, word) for word in re.findall(r"[^\W_]+", text)) - _IDLE

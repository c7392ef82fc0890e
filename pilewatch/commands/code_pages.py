"""Output for a pipe or a file that is not UTF-8, as is usual on Windows.

There a program writes in one code page, such as 1252, and `more` or PowerShell reads in another, such as 437.
They agree only on ASCII, so Pilewatch's own signs are spelt in ASCII even where the code page has them.
"""

import codecs
import io
import re
import unicodedata
from contextlib import suppress

_SPELLINGS = {
    "✔✓┤┬└": "+", "▲": "!", "✖✕✗×": "x", "●·": "*", "○": "o", "■█▌▐▒": "#", "–—−─━┈": "-", "│┊": "|",
    "▶": ">", "◀": "<", "▼": "v", "→": "->", "←": "<-", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "÷": "/",
    "√": "sqrt ", "∞": "inf", "°": "deg", "µμ": "u", "′‘’": "'", "″“”": '"', "\N{FRACTION SLASH}": "/",
    "\N{REPLACEMENT CHARACTER}": "?",
}  # fmt: skip
_SIGNS = {sign: spelling for signs, spelling in _SPELLINGS.items() for sign in signs}
_LEADS = {"<super>": "^", "<fraction>": " "}  # or 10² would read as 102, and 1½ as 11/2


def spelt_for(encoding: str, text: str) -> str:
    """Return `text` with its signs in ASCII, and with only those letters that `encoding` has."""
    return re.sub(r"[^\x00-\x7f]", lambda found: _spelt(found[0], encoding), text.replace("µε", "ue"))


def _spelt(letter: str, encoding: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    name = unicodedata.name(letter, "")
    if name.startswith("BRAILLE"):  # the dots of a plot
        return "."
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if letter.isalpha():
        with suppress(UnicodeError):
            return letter.encode(encoding).decode(encoding)
    parts = unicodedata.normalize("NFKD", letter)
    bare = "".join(_SIGNS.get(part, part) for part in parts if not unicodedata.combining(part))
    lead = _LEADS.get(unicodedata.decomposition(letter).partition(" ")[0], "")
    # An escape, because question marks would make two piles' ids look the same.
    return lead + bare if bare.isascii() else letter.encode("ascii", "backslashreplace").decode()


def keep_readable(stream: object) -> None:
    """Have `stream` take any text without failing, and spell it out if it is piped in a legacy code page."""
    if not isinstance(stream, io.TextIOWrapper):
        return
    stream.reconfigure(errors="replace")
    if not (stream.isatty() or codecs.lookup(stream.encoding).name.startswith("utf")):
        write, encoding = stream.write, stream.encoding

        def write_spelt(text: str, /) -> int:
            write(spelt_for(encoding, text))
            return len(text)

        stream.write = write_spelt  # type: ignore[method-assign]

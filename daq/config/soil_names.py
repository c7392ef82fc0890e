"""The material that a boring log's description names."""

import re
from typing import get_args

from analysis.ground.profile import Material
from daq.config.table import nearest

_SYMBOLS = dict.fromkeys(("cl", "ch", "ci"), "clay") | dict.fromkeys(("ml", "mh"), "silt")
_SYMBOLS |= dict.fromkeys(("sw", "sp", "sm", "sc"), "sand") | dict.fromkeys(
    ("gw", "gp", "gm", "gc"), "gravel"
)
_SYMBOLS |= dict.fromkeys(("pt", "ol", "oh"), "fill")
_ROCKS = ["limestone", "dolomite", "sandstone", "granite", "basalt", "gneiss", "schist", "bedrock"]
_ROCKS += ["quartzite", "slate", "marble", "limerock", "dolostone", "conglomerate", "diorite", "gabbro"]
_NOUNS = {name: name for name in get_args(Material)} | dict.fromkeys(_ROCKS, "rock")
_NOUNS |= dict.fromkeys(("mudstone", "claystone", "siltstone"), "shale")
_NOUNS |= dict.fromkeys(("made", "topsoil", "peat", "organic", "asphalt"), "fill")
_NOUNS |= dict.fromkeys(("cobble", "boulders"), "gravel")
# What follows these words is a lesser part of the soil.
_LESSER = re.compile(
    r"\b(?:w/|(?:with|trace|some|little|few|occasional|containing|contains)\b)", re.IGNORECASE
)
# Nor is a soil the chief one if it comes in seams, or if it is only what the soil weathered from.
_ASIDE = re.compile(
    r"\b\w+ (?:seams?|lens(?:es)?|partings?|pockets?|fragments?|bands?|nodules?)\b|\bno \w+"
    r"|\([^)]*(?:weathered|residual)[^)]*\)",
    re.IGNORECASE,
)
_NO_LONGER_ROCK = re.compile(r"decomposed|completely weathered|residual|saprolit", re.IGNORECASE)


def material_of(description: object) -> str:
    """Return the material of words such as "Dense silty SAND with gravel (SM)". Raises ValueError."""
    text = str(description)
    words = re.findall(r"[^\W\d_]+", _LESSER.split(_ASIDE.sub("", text))[0])
    nouns = [
        (word, name)
        for word in words
        if (name := _NOUNS.get(word.lower().removesuffix("s")) or _NOUNS.get(word.lower()))
    ]
    if _NO_LONGER_ROCK.search(text):
        nouns = [(word, name) for word, name in nouns if name != "rock"]
    named = {name for _, name in nouns}
    # Fill and till are what they are whatever their grains, and a log writes the chief soil in capitals.
    for overriding in ("fill", "till", "shale"):
        if overriding in named and (overriding != "shale" or named <= {"shale", "clay", "rock"}):
            return overriding
    chief = {name for word, name in nouns if word.isupper()} or named
    symbols = {_SYMBOLS[word] for word in re.findall(r"\b[a-z]{2}\b", text.lower()) if word in _SYMBOLS}
    chief = (chief & symbols or chief) or symbols
    if chief == {"sand", "gravel"}:
        return "sand"  # the weaker of the two
    if len(chief) > 1:
        choices = " or ".join(sorted(chief))
        raise ValueError(
            f'"{text[:60]}" could be {choices}. Write the one that governs in a column headed material'
        )
    if not chief:
        if _NO_LONGER_ROCK.search(text):
            raise ValueError(f'"{text[:60]}" is no longer rock. Write the soil in a column headed material')
        word = " ".join(text.lower().split())
        raise ValueError(f'"{word[:40]}" is not a material. {nearest(word, get_args(Material))}')
    return chief.pop()

"""Ids: the next one, their order, and which spellings mean one pile."""

import re
import unicodedata
from collections.abc import Container
from difflib import SequenceMatcher

_FIRST, _LAST = r"(?P<first>\d{1,9})", r"(?P<last>\d{1,9})"
_TO = r"\s*(?:to|thru|through|\.\.\.?|…|~|\s[-–]\s)\s*"
_RANGE_IN_WORDS = re.compile(rf"(?P<prefix>(?:.*\D)?){_FIRST}{_TO}(?P=prefix)?{_LAST}", re.IGNORECASE)
_RANGE_BY_A_DASH = re.compile(
    rf"(?P<prefix>[^\W\d].*?(?<!\d)){_FIRST}\s*[-–—]\s*(?P=prefix){_LAST}", re.IGNORECASE
)
_LOOKS_LIKE_A_DIGIT = str.maketrans("oil", "011")


def free_id(wanted: str, taken: Container[str]) -> str:
    """Return `wanted`, counted up until it is unused: P-009 gives P-010, and North gives North-2."""
    while wanted in taken:
        if number := re.search(r"\d{1,9}$", wanted):
            wanted = wanted[: number.start()] + str(int(number[0]) + 1).zfill(len(number[0]))
        else:
            wanted += "-2"
    return wanted


def natural_order(name: str) -> str:
    """Return a key for sorting, by which P-9 comes before P-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold())


def id_key(name: str) -> str:
    """Return what the spellings of one id share, whatever their case, dashes, spaces and leading zeros.

    P-02 and p 2 have one key. 1-12 and 11-2 do not, because a break between two numbers is kept.
    """
    text = unicodedata.normalize("NFKC", name).casefold()
    text = re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"(?<=\d)[\W_]+(?=\d)", "\0", text))
    return re.sub(r"[^\w\0]|_", "", text).replace("\0", "-") or text


def is_lookalike(key: str, listed: str) -> bool:
    """Return whether the id with this `id_key` may be a slip for the listed one. Another number is not."""
    numbers, others = re.findall(r"\d+", key), re.findall(r"\d+", listed)
    letters, own = re.sub(r"[\d-]", "", key), re.sub(r"[\d-]", "", listed)
    if numbers and "".join(numbers) == "".join(others):  # a prefix, a suffix or a dash more or less
        shorter, longer = sorted((letters, own), key=len)
        return shorter in longer or SequenceMatcher(None, letters, own).ratio() >= 0.75
    if letters == own and len(numbers) == 1 and len(others) == 2:  # P1-20 may be meant as a range
        return int(others[0][:9]) <= int(numbers[0][:9]) <= int(others[1][:9])
    as_digits = (
        re.sub(r"(?<!\d)0+(?=\d)", "", each.translate(_LOOKS_LIKE_A_DIGIT)) for each in (key, listed)
    )
    return len(set(as_digits)) == 1


def ids_in(text: str, most: int) -> list[str]:
    """Return the ids that a cell names, as in "P-1 to P-20" or "P1, P4". At most one over `most` is given.

    1-20 and P1-20 are each one id, because piles are often named by their bent and their number.
    """
    parts = re.split(r"\s*(?:[,;&]|\band\b)\s*", text)
    if len(parts) > 1 and all(re.search(r"\d", part) for part in parts):
        prefixes = {re.split(r"\d", part)[0].strip().casefold() for part in parts}
        prefix = re.sub(r"\d+$", "", parts[0]) if not re.search(r"\d\D+\d", parts[0]) else ""
        if len(prefixes - {""}) <= 1:
            return [
                name for part in parts for name in ids_in(prefix + part if part.isdigit() else part, most)
            ]
    found = _RANGE_IN_WORDS.fullmatch(text) or _RANGE_BY_A_DASH.fullmatch(text)
    if not found or int(found["first"]) >= int(found["last"]):
        return [text]
    numbers = range(int(found["first"]), int(found["last"]) + 1)[: most + 1]
    return [found["prefix"] + str(number).zfill(len(found["first"])) for number in numbers]

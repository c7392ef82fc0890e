"""Ids: the next one, their order, and which spellings mean one pile."""

import re
import unicodedata
from collections.abc import Container
from difflib import SequenceMatcher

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

"""Ids: the next one, and their order."""

import re
from collections.abc import Container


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

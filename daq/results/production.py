"""Quantities for payment, and where the rigs' time went."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from daq.quantities.result_columns import PileKind
from daq.results.register import ACCOUNTS, Account, BuiltPile

LONGEST_MOVE = 1800.0  # s; the rest of a longer gap between two piles is waiting


class Quantity(NamedTuple):
    """In SI. Its day, rig or diameter is empty where it is unknown, or where they are taken together."""

    day: str
    rig: str
    kind: PileKind
    diameter: float | None
    """Or a driven pile's width."""
    account: Account
    piles: int
    length: float | None
    grout: float | None
    unmeasured: int
    """How many of these piles lack a length or a volume, and so add nothing to it."""


class RigDay(NamedTuple):
    """In seconds."""

    day: str
    rig: str
    piles: int
    drilling: float | None
    grouting: float | None
    driving: float | None
    waiting: float | None
    moving: float | None


def known_sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def quantities(built: Sequence[BuiltPile], *, by_day: bool = True) -> list[Quantity]:
    """Return the totals by day, rig, kind, diameter and account, or by the last three alone."""
    groups: dict[tuple[str, str, PileKind, float, int], list[BuiltPile]] = {}
    for each in built:
        day, rig = (each.day, each.pile.rig) if by_day else ("", "")
        diameter = round(each.pile.totals.get("diameter") or 0.0, 4)
        groups.setdefault((day, rig, each.pile.kind, diameter, ACCOUNTS.index(each.account)), []).append(each)
    found = []
    for (day, rig, kind, diameter, account), own in sorted(groups.items()):
        totals = [each.pile.totals for each in own]
        length, grout = (known_sum(each.get(name) for each in totals) for name in ("depth", "grout"))
        unmeasured = sum(each["depth"] is None or each.get("grout", 0.0) is None for each in totals)
        found.append(
            Quantity(day, rig, kind, diameter or None, ACCOUNTS[account], len(own), length, grout, unmeasured)
        )
    return found


def _times(built: BuiltPile) -> tuple[float | None, ...]:
    """Return the drilling, grouting, driving, waiting and moving that belong to one pile."""
    pile, gap = built.pile, built.gap
    moving, idle = (None, None) if gap is None else (min(gap, LONGEST_MOVE), max(gap - LONGEST_MOVE, 0.0))
    if pile.kind == "driven":
        breaks = pile.totals["breaks"]
        driving = None if pile.duration is None else max(pile.duration - (breaks or 0.0), 0.0)
        return None, None, driving, known_sum([idle, breaks]), moving
    drilling, wait = pile.totals["drilling_time"] or 0.0, pile.totals["grout_wait"] or 0.0
    if pile.totals["grout"] is None:  # with no meter, the wait for grout cannot be told from the grouting
        wait = 0.0
    return drilling, max((pile.duration or 0.0) - drilling - wait, 0.0), None, wait + (idle or 0.0), moving


def rig_days(built: Sequence[BuiltPile]) -> list[RigDay]:
    groups: dict[tuple[str, str], list[BuiltPile]] = {}
    for each in built:
        groups.setdefault((each.day, each.pile.rig), []).append(each)
    return [
        RigDay(day, rig, len(own), *map(known_sum, zip(*map(_times, own), strict=True)))
        for (day, rig), own in sorted(groups.items())
    ]

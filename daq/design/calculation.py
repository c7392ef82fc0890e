"""What a method hands back. Everything is in SI, and a kind is one that `Display` knows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analysis.findings import Message, Verdict

Cell = float | str | bool | Message | None


class NamedValue(NamedTuple):
    key: str
    """For JSON, which adds the unit."""
    label: str
    value: Cell
    kind: str = ""
    formula: str = ""


class CalculationColumn(NamedTuple):
    key: str
    label: str
    kind: str = ""


class CalculationTable(NamedTuple):
    key: str
    title: str
    columns: Sequence[CalculationColumn]
    rows: Sequence[Sequence[Cell]]


class CalculationPlot(NamedTuple):
    """Columns of a curve, against its first. A first column named depth runs down the page."""

    title: str
    keys: Sequence[str]
    mark: tuple[float, str] | None = None
    """A limit on the plotted values, and its name."""


class Curve(NamedTuple):
    points: CalculationTable
    plots: Sequence[CalculationPlot]
    mark: tuple[float, str] | None = None
    """A place in the first column, and its name."""


class Check(NamedTuple):
    key: str
    passed: bool | None
    words: Message


@dataclass(frozen=True)
class Calculation:
    results: Sequence[NamedValue]
    steps: Sequence[NamedValue] = ()
    tables: Sequence[CalculationTable] = ()
    curves: Sequence[Curve] = ()
    checks: Sequence[Check] = ()
    flags: Sequence[Message] = ()
    """Input outside a range, or another reason for an engineer to look. A flagged design never passes."""

    @property
    def verdict(self) -> Verdict | None:
        """None if nothing was checked or flagged."""
        if any(check.passed is False for check in self.checks):
            return "fail"
        if self.flags or any(check.passed is None for check in self.checks):
            return "review"
        return "pass" if self.checks else None


def at_least(key: str, name: str, value: float | None, least: float, kind: str) -> Check:
    if value is None:
        return Check(key, None, Message("{} is not known", name))
    words = "{} is {:" + kind + "}, and must be at least {:" + kind + "}"
    return Check(key, bool(value >= least * (1 - 1e-9)), Message(words, name, value, least))


def at_most(key: str, name: str, value: float | None, most: float, kind: str) -> Check:
    if value is None:
        return Check(key, None, Message("{} is not known", name))
    words = "{} is {:" + kind + "}, and may be at most {:" + kind + "}"
    return Check(key, bool(value <= most * (1 + 1e-9)), Message(words, name, value, most))

"""The sheet that a method fills in. Everything is in SI, and a kind is one that `Display` knows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from analysis.findings import Message, Verdict

Cell = float | str | bool | Message | None
"""An infinite blow count is a refusal: it is shown as that word, and is null in JSON."""
Formula = str | Message
Rows = Sequence[Sequence[Cell]]
Columns = Sequence[tuple[str, str, str]]
"""Each column's key for JSON, its label and its kind."""
Mark = tuple[float, str]
"""A value at which a line is drawn across a plot, and the line's name."""

DEPTH = ("depth", "depth", "depth")
LAYER_SPAN = (("top", "top", "depth"), ("bottom", "bottom", "depth"), ("layer", "layer", ""))


class NamedValue(NamedTuple):
    key: str
    """For JSON, which adds the unit."""
    label: str
    value: Cell
    kind: str = ""
    formula: Formula = ""


class CalculationTable(NamedTuple):
    key: str
    title: str
    columns: Columns
    rows: Rows


class CalculationPlot(NamedTuple):
    """Columns of a curve, against its first. A first column named depth runs down the page."""

    title: str
    keys: Sequence[str]
    limit: Mark | None
    table: str = "curve"


class Check(NamedTuple):
    key: str
    passed: bool | None
    message: Message


class Calculation:
    """A method's results and the working behind them, each in the order in which it is shown."""

    def __init__(self) -> None:
        self.results: list[NamedValue] = []
        self.steps: list[NamedValue] = []
        self.tables: list[CalculationTable] = []
        self.curve: CalculationTable | None = None
        self.curve_mark: Mark | None = None
        self.curve_end = math.inf
        """The greatest value of the curve's first column that is plotted."""
        self.curve_is_result = False
        """Values are read from the curve, so the terminal and the sheet both give every row and plot."""
        self.plots: list[CalculationPlot] = []
        self.checks: list[Check] = []
        self.flags: list[Message] = []

    @property
    def verdict(self) -> Verdict | None:
        """The worst outcome of the checks and flags, or None if nothing was checked or flagged."""
        if any(check.passed is False for check in self.checks):
            return "fail"
        if self.flags or any(check.passed is None for check in self.checks):
            return "review"
        return "pass" if self.checks else None

    def result(self, key: str, label: str, value: Cell, kind: str = "", formula: Formula = "") -> None:
        self.results.append(NamedValue(key, label, value, kind, formula))

    def step(self, key: str, label: str, value: Cell, kind: str = "", formula: Formula = "") -> None:
        self.steps.append(NamedValue(key, label, value, kind, formula))

    def add_table(self, key: str, title: str, columns: Columns, rows: Rows) -> None:
        self.tables.append(CalculationTable(key, title, columns, rows))

    def set_curve(self, title: str, columns: Columns, rows: Rows, mark: Mark | None = None) -> None:
        """Set the points that the plots draw. `mark` is a place in the first column."""
        self.curve, self.curve_mark = CalculationTable("curve", title, columns, rows), mark

    def add_plot(
        self,
        title: str,
        keys: Sequence[str],
        limit: float | None = None,
        name: str = "",
        table: str = "curve",
    ) -> None:
        """Plot these columns of the curve or of a table, with a line called `name` at any `limit`."""
        self.plots.append(CalculationPlot(title, keys, None if limit is None else (limit, name), table))

    def flag(self, *messages: Message | None) -> None:
        """Add reasons for an engineer to look, skipping None and repeats. A flagged design never passes."""
        self.flags = list(dict.fromkeys(filter(None, [*self.flags, *messages])))

    def check_at_least(self, key: str, name: str, value: float, least: float | None, kind: str) -> None:
        """Check a value against a lower limit, if there is one."""
        if least is not None:
            words = "{} is {:" + kind + "}, and must be at least {:" + kind + "}"
            message = Message(words, name, value, least)
            self.checks.append(Check(key, bool(value >= least * (1 - 1e-9)), message))

    def check_at_most(self, key: str, name: str, value: float | None, most: float | None, kind: str) -> None:
        """Check a value against an upper limit, if there is one."""
        if value is None:
            self.checks.append(Check(key, None, Message("{} is not known", name)))
        elif most is not None:
            message = Message("{} is {:" + kind + "}, and may be at most {:" + kind + "}", name, value, most)
            self.checks.append(Check(key, bool(value <= most * (1 + 1e-9)), message))

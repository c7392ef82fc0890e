"""What readers return. Values keep the file's units, which are named and never guessed."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Column:
    unit: str
    values: list[float]
    """NaN where the file has no reading."""
    label: str
    """What the file calls it."""


@dataclass(slots=True)
class Series:
    """Rows that share one set of columns."""

    times: list[float]
    """Seconds: since 1970 if the hole is `dated`."""
    columns: dict[str, Column]
    """By channel name."""


@dataclass(slots=True)
class Hole:
    id: str
    series: list[Series]
    dated: bool


@dataclass(slots=True)
class RigLog:
    holes: list[Hole]
    warnings: list[str] = field(default_factory=list)


@dataclass(slots=True)
class GaugeLog:
    time: Column
    columns: dict[str, Column]
    """By channel name."""
    warnings: list[str] = field(default_factory=list)


@dataclass(slots=True)
class DrivenLog:
    id: str
    records: list[dict[str, Column]]
    """Each by channel name, with a row for each increment of depth."""
    facts: dict[str, str]
    """Quantities as text."""
    hammer: str


@dataclass(slots=True)
class DrivingLog:
    piles: list[DrivenLog]
    warnings: list[str] = field(default_factory=list)


Log = RigLog | GaugeLog | DrivingLog

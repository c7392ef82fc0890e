"""What readers return. Values keep the file's units, which are named and never guessed."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
LAPSES = ("restarts", "unmetered")
"""Columns of our own exports: times so far that the logger restarted, and that grout went uncounted."""


@dataclass(slots=True)
class LogColumn:
    unit: str
    values: Floats
    """NaN where the file has no reading."""
    label: str
    """What the file calls it."""
    wiring: dict[str, Any] | None = None
    """In place of a unit: the entry of the job's [channels] that scales these raw values."""


@dataclass(slots=True)
class PileMetadata:
    """What a file says of a pile besides its readings."""

    settings: dict[str, Any] = field(default_factory=dict)
    """By the dotted keys of a job."""
    findings: list[dict[str, Any]] = field(default_factory=list)
    """Those that the readings alone would not show again, as in the JSON results."""
    notes: list[str] = field(default_factory=list)


@dataclass(slots=True)
class LogSeries:
    """Rows that share one set of columns."""

    times: Floats
    """Seconds: since 1970 if the hole is `dated`."""
    columns: dict[str, LogColumn]
    """By channel name."""
    lapses: dict[str, Floats] = field(default_factory=dict)
    """By the names in LAPSES."""


@dataclass(slots=True)
class HoleLog:
    id: str
    """Empty where the file gives none."""
    series: list[LogSeries]
    dated: bool
    metadata: PileMetadata = field(default_factory=PileMetadata)


@dataclass(slots=True)
class RigLog:
    holes: list[HoleLog]
    warnings: list[str] = field(default_factory=list)
    whole_shift: bool = False
    """Its one hole is every pile of a shift, not yet told apart."""
    by_depth: bool = False
    """A row is written at each step of depth, so a pause is no gap."""


@dataclass(slots=True)
class GaugeLog:
    time: LogColumn
    columns: dict[str, LogColumn]
    """By channel name."""
    warnings: list[str] = field(default_factory=list)
    pile: str = ""


@dataclass(slots=True)
class DrivenPileLog:
    id: str
    records: list[dict[str, LogColumn]]
    """Each by channel name, with a row for each increment of depth."""
    facts: dict[str, str]
    """Quantities as text."""
    hammer: str
    metadata: PileMetadata = field(default_factory=PileMetadata)


@dataclass(slots=True)
class DrivingLog:
    piles: list[DrivenPileLog]
    warnings: list[str] = field(default_factory=list)
    units: str = ""
    """The system that the file is in, where its columns no longer show it."""


Log = RigLog | GaugeLog | DrivingLog

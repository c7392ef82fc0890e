"""What the pipeline gives out, besides a rig's samples, actions and jobs."""

from typing import NamedTuple, TypeAlias

from analysis.acip.samples import Samples
from analysis.driving.blow_record import Waveform
from analysis.driving.log import LogRow
from analysis.driving.vibratory import Vibration
from analysis.findings import Finding
from daq.config.job import Job
from daq.storage.corrections import Correction
from daq.storage.entries import Action, DiskProblem


class LinkStatus(NamedTuple):
    source: int
    down: str | None = None
    """The reason, while it is down."""
    garbled: str | None = None
    """What is wrong, while bytes arrive and nothing decodes."""
    rejected: int = 0
    lost: int = 0


class BlowEvent(NamedTuple):
    time: float
    wall: float | None
    serial: int
    waveform: Waveform
    whole: bool = True
    """If not, more of its samples may come, and it will be given again."""


class CountedBlow(NamedTuple):
    """A blow on a pile that has no gauges."""

    time: float
    wall: float | None


class DepthEvent(NamedTuple):
    time: float
    depth: float | None


class VibrationEvent(NamedTuple):
    time: float
    wall: float | None
    vibration: Vibration


class LogRowEvent(NamedTuple):
    time: float
    wall: float | None
    row: LogRow


class UnusableSignals(NamedTuple):
    problem: str


class DiskStatus(NamedTuple):
    problem: DiskProblem | None
    """None once it is over."""


class IntegrityProblem(NamedTuple):
    """A break in the session's hash chain."""

    words: str
    altered: bool
    """Or else lost to damage."""


class InputDoubt(NamedTuple):
    """Input that could be read in two ways, with the key that settles it."""

    words: str


Measurement: TypeAlias = Samples | BlowEvent | CountedBlow | VibrationEvent | LogRowEvent
Event: TypeAlias = (
    Measurement
    | DepthEvent
    | UnusableSignals
    | Action
    | LinkStatus
    | DiskStatus
    | IntegrityProblem
    | Correction
    | Finding
    | InputDoubt
    | Job
)

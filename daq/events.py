"""What the pipeline gives out, besides a rig's samples, actions and jobs."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from analysis.acip.sample import Sample
from analysis.driving.log import Row
from analysis.findings import Finding
from daq.corrections import Correction
from daq.entries import Action
from daq.job.job import Job

if TYPE_CHECKING:
    from analysis.driving.strike import Signals
    from analysis.driving.vibratory import Vibration


class LinkStatus(NamedTuple):
    source: int
    down: str | None = None
    """The reason, while it is down."""
    garbled: str | None = None
    """What is wrong, while bytes arrive and nothing decodes."""
    rejected: int = 0
    lost: int = 0


class Struck(NamedTuple):
    time: float
    wall: float | None
    serial: int
    signals: "Signals"
    whole: bool = True
    """If not, more of its samples may come, and it will be given again."""


class Penetration(NamedTuple):
    time: float
    depth: float | None


class Vibrated(NamedTuple):
    time: float
    wall: float | None
    vibration: "Vibration"


class Logged(NamedTuple):
    time: float
    wall: float | None
    row: Row


class Unusable(NamedTuple):
    problem: str


class DiskStatus(NamedTuple):
    problem: str
    """Empty once it is over."""


class Flaw(NamedTuple):
    """In the record itself."""

    words: str
    altered: bool
    """Or else lost to damage."""


Measured: TypeAlias = Sample | Struck | Vibrated | Logged
Event: TypeAlias = (
    Measured | Penetration | Unusable | Action | LinkStatus | DiskStatus | Flaw | Correction | Finding | Job
)

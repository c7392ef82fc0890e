"""A rig's samples, as columns."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.acip.arrays import Floats, Mask, held, steps
from analysis.acip.sample import Sample


@dataclass(frozen=True, slots=True, eq=False)
class Samples:
    """The fields of `Sample`, and each sample's number in its recording. NaN is unknown."""

    time: Floats
    depth: Floats
    rotation: Floats
    grout_volume: Floats
    kdk_pressure: Floats
    crowd_pressure: Floats
    crowd_force: Floats
    grout_pressure: Floats
    tilt_x: Floats
    tilt_y: Floats
    faults: NDArray[np.object_]
    restarts: Floats
    unmetered: Floats
    wall: Floats
    number: NDArray[np.int64]
    origin: NDArray[np.object_]
    """Whatever the caller wants to find again, such as the stored entry that a sample came from."""

    @classmethod
    def of(cls, rows: Sequence[Sample], first_number: int = 0, origins: Sequence[object] = ()) -> "Samples":
        columns: dict[str, Any] = {
            name: np.fromiter(column, object, len(rows)) if name == "faults" else np.array(column, float)
            for name, column in zip(Sample._fields, list(zip(*rows, strict=True)) or _NONE, strict=True)
        }
        origin = np.fromiter(origins or [None] * len(rows), object, len(rows))
        return cls(**columns, number=np.arange(first_number, first_number + len(rows)), origin=origin)

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | Mask) -> "Samples":
        return Samples(*[column[rows] for column in _columns_of(self)])

    def __add__(self, later: "Samples") -> "Samples":
        return Samples(*map(np.concatenate, zip(_columns_of(self), _columns_of(later), strict=True)))

    @property
    def flowing(self) -> Mask:
        """Whether the grout meter counted on the way to each sample."""
        return steps(held(self.grout_volume)) > 0

    @property
    def turning(self) -> Mask:
        """Whether the auger turned on the way to each sample."""
        return steps(held(self.rotation)) > 0

    @property
    def load(self) -> Floats:
        """How hard the rig works: KDK pressure, or the crowd on a rig that lacks it."""
        columns = (self.kdk_pressure, self.crowd_pressure, self.crowd_force)
        return next((column for column in columns if not np.isnan(column).all()), self.kdk_pressure)

    @property
    def resumed(self) -> Mask:
        """Whether samples were left out before each one, because the auger was out of the hole."""
        return steps(self.number.astype(float)) > 1


_columns_of = attrgetter(*(field.name for field in fields(Samples)))
_NONE = [()] * len(Sample._fields)

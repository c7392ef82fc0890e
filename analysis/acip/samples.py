"""A rig's calibrated samples, as columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Floats, Mask, held, steps

NO_READING = "no reading"
FROZEN = "is frozen: check the sensor"
_CHANNEL_WORDS = {"kdk_pressure": "KDK pressure", "tilt_x": "Tilt X", "tilt_y": "Tilt Y"}
_LOADS = ("kdk_pressure", "crowd_pressure", "crowd_force")


def channel_words(channel: str) -> str:
    """Return a channel's name as it starts a sentence."""
    return _CHANNEL_WORDS.get(channel) or channel.replace("_", " ").capitalize()


class Sample(NamedTuple):
    """One row of `Samples`."""

    time: float
    depth: float = nan
    readings: Mapping[str, float] = {}
    faults: tuple[tuple[str, str], ...] = ()

    def reading(self, channel: str) -> float:
        """Return a channel's value in SI, which is NaN if it is unknown or not measured."""
        return self.readings.get(channel, nan)


def _channel(name: str) -> Any:
    return property(lambda samples: samples.column(name))


@dataclass(slots=True, eq=False)
class Samples:
    """In SI. NaN is unknown. Nothing changes them once they are made."""

    time: Floats
    depth: Floats
    faults: NDArray[np.object_]
    """For each sample, a tuple of the channels that cannot be trusted, each with the reason."""
    restarts: Floats
    """Restarts of the logger so far. Its counters miss whatever moves meanwhile."""
    unmetered: Floats
    """Times so far that grout may have flowed without being counted."""
    wall: Floats
    """Seconds since 1970, for display only."""
    number: NDArray[np.int64]
    """Each sample's place in its recording."""
    origin: NDArray[np.object_]
    """Whatever the caller wants to find again, such as the stored entry that a sample came from."""
    readings: dict[str, Floats]
    """The other channels that the rig has. Rotation and grout volume are totals so far."""

    rotation, grout_volume = _channel("rotation"), _channel("grout_volume")
    grout_pressure, tilt_x, tilt_y = _channel("grout_pressure"), _channel("tilt_x"), _channel("tilt_y")

    @classmethod
    def of(cls, time: ArrayLike, depth: ArrayLike, **readings: ArrayLike) -> "Samples":
        """Return samples that have no fault, no restart and no date."""
        count = np.size(time)
        faults, zeros = np.empty(count, object), np.zeros(count)
        faults.fill(())
        rest = (faults, zeros, zeros, zeros + nan, np.arange(count), np.empty(count, object))
        columns = {name: np.asarray(column, float) for name, column in readings.items()}
        return cls(np.asarray(time, float), np.asarray(depth, float), *rest, columns)

    def column(self, channel: str) -> Floats:
        """Return a channel's values, which are all NaN if the rig lacks it."""
        column = self.depth if channel == "depth" else self.readings.get(channel)
        return np.full(len(self.time), nan) if column is None else column

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | Mask) -> "Samples":
        own: list[Any] = [column[rows] for column in _own_columns(self)]
        own.append({name: column[rows] for name, column in self.readings.items()})
        return Samples(*own)

    def __add__(self, later: "Samples") -> "Samples":
        return joined(self, later)

    @property
    def last(self) -> Sample:
        """The latest sample."""
        readings = {name: float(column[-1]) for name, column in self.readings.items()}
        return Sample(float(self.time[-1]), float(self.depth[-1]), readings, self.faults[-1])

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
        columns = (self.readings[name] for name in _LOADS if name in self.readings)
        return next((column for column in columns if not np.isnan(column).all()), self.column(_LOADS[0]))

    @property
    def resumed(self) -> Mask:
        """Whether samples were left out before each one, because the auger was out of the hole."""
        return steps(self.number.astype(float)) > 1


_own_columns = attrgetter("time", "depth", "faults", "restarts", "unmetered", "wall", "number", "origin")


def joined(*parts: Samples) -> Samples:
    """Return the samples of all `parts`, one after another."""
    own: list[Any] = list(map(np.concatenate, zip(*map(_own_columns, parts), strict=True)))
    names = dict.fromkeys(name for part in parts for name in part.readings)
    own.append({name: np.concatenate([part.column(name) for part in parts]) for name in names})
    return Samples(*own)

"""One moment of a rig, calibrated."""

from math import nan
from typing import NamedTuple

NO_READING = "no reading"
FROZEN = "is frozen: check the sensor"
_CHANNEL_WORDS = {"kdk_pressure": "KDK pressure", "tilt_x": "Tilt X", "tilt_y": "Tilt Y"}


def channel_words(channel: str) -> str:
    """Return a channel's name as it starts a sentence."""
    return _CHANNEL_WORDS.get(channel) or channel.replace("_", " ").capitalize()


class Sample(NamedTuple):
    """NaN is a value that is unknown or that the rig does not measure."""

    time: float
    depth: float = nan
    rotation: float = nan
    """Turns so far."""
    grout_volume: float = nan
    """Volume so far."""
    kdk_pressure: float = nan
    crowd_pressure: float = nan
    crowd_force: float = nan
    grout_pressure: float = nan
    tilt_x: float = nan
    tilt_y: float = nan
    faults: tuple[tuple[str, str], ...] = ()
    """Each channel that cannot be trusted now, with the reason."""
    restarts: int = 0
    """Restarts of the logger so far. Its counters miss whatever moves meanwhile."""
    unmetered: int = 0
    """Times so far that grout may have flowed without being counted."""
    wall: float | None = None
    """Seconds since 1970, for display only."""

"""The columns of increments, for screens and print alike."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

from daq.quantities.display import Display


class Column(NamedTuple):
    title: str
    kind: str
    value: Callable[[Any], float | None]
    needs: tuple[str, ...] = ()
    """The channels without which it is absent."""

    def heading(self, display: Display, between: str = " ") -> str:
        return f"{self.title}{between}{display.unit(self.kind).name}".rstrip()

    def cell(self, display: Display, row: object) -> str:
        return display.number(self.value(row), self.kind)


RATE = Column("rate", "speed", attrgetter("penetration_rate"))
ROTATION = Column("turn", "rpm", attrgetter("rotation_speed"), ("rotation",))
TURNS = Column("t/pitch", "index", attrgetter("turns_per_pitch"), ("rotation",))
KDK = Column("KDK", "hydraulic", attrgetter("kdk_pressure"), ("kdk_pressure",))
TORQUE = Column("torque", "torque", attrgetter("torque"), ("kdk_pressure",))
CROWD = Column("crowd", "hydraulic", attrgetter("crowd_pressure"), ("crowd_pressure",))
CROWD_FORCE = Column("crowd", "force", attrgetter("crowd_force"), ("crowd_force",))
EFFORT = Column("effort", "index", attrgetter("effort"), ("kdk_pressure",))
GROUT_PRESSURE = Column("grout", "pressure", attrgetter("grout_pressure"), ("grout_pressure",))
GROUT_FACTOR = Column("factor", "factor", attrgetter("grout_factor"), ("grout_volume",))
IN_HAND = Column("in hand", "length", attrgetter("head_in_hand"), ("grout_volume",))
DIAMETER = Column("built", "diameter", attrgetter("diameter"), ("grout_volume",))

"""SI values in the reader's units."""

import math
from string import Formatter
from typing import Any, Literal, NamedTuple

from analysis.findings import Finding, Message
from daq.quantities.units import FOOT, GRAVITY, INCH, POUND_FORCE, PSI, US_GALLON

System = Literal["si", "us"]
UNKNOWN = "--"


class Unit(NamedTuple):
    name: str
    size: float
    decimals: int


_KIP = 1e3 * POUND_FORCE
_UNITS = {
    "length": (Unit("m", 1, 1), Unit("ft", FOOT, 1)),
    "depth": (Unit("m", 1, 2), Unit("ft", FOOT, 1)),
    "penetration": (Unit("m", 1, 2), Unit("ft", FOOT, 2)),
    "diameter": (Unit("mm", 1e-3, 0), Unit("in", INCH, 1)),
    "section": (Unit("cm²", 1e-4, 0), Unit("in²", INCH**2, 1)),
    "displacement": (Unit("mm", 1e-3, 1), Unit("in", INCH, 2)),
    "speed": (Unit("m/min", 1 / 60, 1), Unit("ft/min", FOOT / 60, 1)),
    "velocity": (Unit("m/s", 1, 2), Unit("ft/s", FOOT, 1)),
    "volume": (Unit("m³", 1, 2), Unit("yd³", 27 * FOOT**3, 2)),
    "flow": (Unit("L/min", 1e-3 / 60, 0), Unit("gpm", US_GALLON / 60, 0)),
    "pressure": (Unit("bar", 1e5, 1), Unit("psi", PSI, 0)),
    "hydraulic": (Unit("bar", 1e5, 0), Unit("psi", PSI, 0)),
    "stress": (Unit("MPa", 1e6, 1), Unit("ksi", 1e3 * PSI, 1)),
    "movement": (Unit("mm", 1e-3, 2), Unit("in", INCH, 3)),
    "soil_stress": (Unit("kPa", 1e3, 0), Unit("tsf", 2 * _KIP / FOOT**2, 2)),
    "rock_stress": (Unit("MPa", 1e6, 2), Unit("tsf", 2 * _KIP / FOOT**2, 1)),
    "modulus": (Unit("GPa", 1e9, 2), Unit("ksi", 1e3 * PSI, 0)),
    "unit_weight": (Unit("kN/m³", 1e3, 1), Unit("pcf", POUND_FORCE / FOOT**3, 0)),
    "subgrade": (Unit("MN/m³", 1e6, 1), Unit("pci", PSI / INCH, 0)),
    "stiffness": (Unit("MN·m²", 1e6, 1), Unit("kip·ft²", _KIP * FOOT**2, 0)),
    "steel_area": (Unit("mm²", 1e-6, 0), Unit("in²", INCH**2, 1)),
    "friction_angle": (Unit("°", math.pi / 180, 1),) * 2,
    "force": (Unit("kN", 1e3, 0), Unit("kips", _KIP, 0)),
    "line_load": (Unit("kN/m", 1e3, 0), Unit("kip/ft", _KIP / FOOT, 1)),
    "energy": (Unit("kJ", 1e3, 1), Unit("kip·ft", _KIP * FOOT, 1)),
    "torque": (Unit("kN·m", 1e3, 0), Unit("kip·ft", _KIP * FOOT, 0)),
    "wave_speed": (Unit("m/s", 1, 0), Unit("ft/s", FOOT, 0)),
    "blows": (Unit("/0.25 m", 4, 0), Unit("/ft", 1 / FOOT, 0)),
    "blow_rate": (Unit("bpm", 1 / 60, 0),) * 2,
    "frequency": (Unit("Hz", 1, 1),) * 2,
    "percent": (Unit("%", 0.01, 0),) * 2,
    "ms": (Unit("ms", 1e-3, 1),) * 2,
    "blow": (Unit("blow", 1, 0),) * 2,
    "rpm": (Unit("rpm", 1 / 60, 0),) * 2,
    "tilt": (Unit("%", 0.01, 1),) * 2,
    "angle": (Unit("°", math.pi / 180, 2),) * 2,
    "strain": (Unit("µε", 1e-6, 0),) * 2,
    "acceleration": (Unit("g", GRAVITY, 1),) * 2,
    "turns": (Unit("turns", 1, 1),) * 2,
    "seconds": (Unit("s", 1, 1),) * 2,
    "batch": (Unit("L", 1e-3, 0), Unit("gal", US_GALLON, 1)),
    "count": (Unit("", 1, 0),) * 2,
    "factor": (Unit("", 1, 2),) * 2,
    "index": (Unit("", 1, 1),) * 2,
    "blow_count": (Unit("per m", 1, 0), Unit("per ft", 1 / FOOT, 0)),
    "least_blows": (Unit("per m", 1, 0), Unit("per ft", 1 / FOOT, 0)),
    "density": (Unit("kg/m³", 1, 0), Unit("pcf", POUND_FORCE / GRAVITY / FOOT**3, 0)),
    "spring": (Unit("kN/mm", 1e6, 0), Unit("kips/in", _KIP / INCH, 0)),
    "smith_damping": (Unit("s/m", 1, 2), Unit("s/ft", 1 / FOOT, 3)),
}


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


class Display(Formatter):
    def __init__(self, system: System = "si") -> None:
        self.system = system

    def unit(self, kind: str) -> Unit:
        return _UNITS[kind][self.system == "us"]

    def number(self, value: float | None, kind: str) -> str:
        if value is None or value != value:
            return UNKNOWN
        unit = self.unit(kind)
        return f"{value / unit.size:z.{unit.decimals}f}"

    def quantity(self, value: float | None, kind: str) -> str:
        number = self.number(value, kind)
        return number if number == UNKNOWN else f"{number} {self.unit(kind).name}".rstrip()

    def message(self, message: Message) -> str:
        return self.format(message.template, *message.values)

    def place(self, finding: Finding) -> str:
        if finding.top is None:
            return ""
        top, bottom = self.number(finding.top, "length"), self.quantity(finding.bottom, "length")
        return f"at {bottom}" if bottom.startswith(f"{top} ") else f"{top}–{bottom}"

    def headline(self, finding: Finding) -> str:
        """For example, LOW GROUT 6.0–7.8 m."""
        return f"{finding.code.heading} {self.place(finding)}".rstrip()

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "duration":
            return duration(value)
        if format_spec == "countdown":
            return "{}:{:02}".format(*divmod(max(int(value), 0), 60))
        return self.quantity(value, format_spec) if format_spec in _UNITS else format(value, format_spec)

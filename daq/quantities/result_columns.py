"""The one table of result columns. JSON, exports, screens and reports all read it."""

from collections.abc import Callable
from math import isfinite
from operator import attrgetter, itemgetter
from typing import Any, Literal

from daq.quantities.channels import RIG_CHANNELS
from daq.quantities.display import Display
from daq.quantities.units import KEY_UNITS

Json = dict[str, Any]
PileKind = Literal["acip", "driven"]


class ResultColumn:
    __slots__ = ("key", "kind", "name", "needs", "size", "title", "unit", "value")

    def __init__(
        self,
        name: str,
        unit: str = "",
        kind: str = "factor",
        title: str = "",
        source: str | Callable[[Any], Any] = "",
        needs: str = "depth",
    ) -> None:
        """`unit` is one of `KEY_UNITS`, and ends its key. `Display` shows it as `kind`, under `title`.

        `source` is the attribute or the function that gives it in SI, by default the attribute of its name.
        `needs` is the rig's channel without which it is absent.
        """
        self.name, self.unit, self.kind, self.title, self.needs = name, unit, kind, title, needs
        self.key, self.size = (f"{name}_{unit}", KEY_UNITS[unit].size) if unit else (name, 1.0)
        self.value: Callable[[Any], Any] = source if callable(source) else attrgetter(source or name)

    def heading(self, display: Display, between: str = " ") -> str:
        return f"{self.title}{between}{display.unit(self.kind).name}".rstrip()

    def cell(self, display: Display, row: object) -> str:
        return display.number(self.value(row), self.kind)


Columns = dict[str, ResultColumn]


def scaled(value: float | None, size: float = 1.0) -> float | None:
    """Return `value` in units of `size`, to six decimals, or None if it is unknown."""
    return round(value / size * 1e6) / 1e6 if value is not None and isfinite(value) else None


def figures(row: object, columns: Columns) -> Json:
    """Return each column's value for `row`, by its key and in that key's unit."""
    found = {}
    for column in columns.values():
        value = column.value(row)
        if isinstance(value, float):  # `scaled`, written out because it runs for every cell
            value = round(value / column.size * 1e6) / 1e6 if isfinite(value) else None
        found[column.key] = value
    return found


def _table(*rows: tuple[Any, ...]) -> Columns:
    """Return the columns by their names. Of two with one name, the second goes by its key."""
    table: Columns = {}
    for row in rows:
        column = ResultColumn(*row)
        table[column.key if column.name in table else column.name] = column
    return table


def _plain(unit: str, *names: str) -> list[tuple[str, str]]:
    return [(name, unit) for name in names]


def _from(source: str | Callable[[Any], Any], name: str, unit: str = "") -> tuple[Any, ...]:
    """A column that no screen shows."""
    return name, unit, "", "", source


FINDING = _table(_from("code.value", "code"), ("severity",), *_plain("m", "top", "bottom"))
INCREMENT = _table(
    *_plain("m", "top", "bottom"),
    ("penetration_rate", "m_s", "speed", "rate"),
    ("rotation", "rpm", "rpm", "turn", "rotation_speed", "rotation"),
    ("turns_per_pitch", "", "index", "t/pitch", "", "rotation"),
    ("kdk_pressure", "kPa", "hydraulic", "KDK", "", "kdk_pressure"),
    ("torque", "kNm", "torque", "torque", "", "kdk_pressure"),
    *(
        (name, each.unit, each.shown, each.logged_as, lambda row, name=name: row.means.get(name), name)
        for name, each in RIG_CHANNELS.items()
        if each.logged_as
    ),
    ("tilt", "pct", "tilt", "tilt", "", "tilt_x"),
    ("installation_effort", "", "index", "effort", "effort", "kdk_pressure"),
    ("cumulative_effort", "m"),
    ("grout_pressure", "kPa", "pressure", "grout", "", "grout_pressure"),
    ("grout", "m3", "batch", "fed", "grout_volume", "grout_volume"),
    ("grout_factor", "", "factor", "factor", "", "grout_volume"),
    ("diameter", "m", "diameter", "built", "", "grout_volume"),
    ("in_hand", "m", "length", "in hand", "head_in_hand", "grout_volume"),
)
ACIP_PILE = _table(
    ("grout", "m3", "volume", "grout", "grout_volume"),
    ("grout_factor", "", "factor", "factor"),
    *_plain("m", "initial_head", "grout_return", "inferred_return"),
    ("redrills",),
    _from("plan.feed", "feed"),
    ("least_in_hand", "m"),
    ("at_refusal",),
    ("ground_shift", "m"),
    _from("plan.cutoff_depth", "cutoff_depth", "m"),
    _from(lambda pile: pile.plan.elevation(0), "ground_elevation", "m"),
    _from(lambda pile: pile.plan.elevation(pile.plan.cutoff_depth), "cutoff_elevation", "m"),
    _from(lambda pile: pile.plan.elevation(pile.depth), "tip_elevation", "m"),
)
ESTIMATE = _table(
    _from("bearing.capacity.total", "capacity", "kN"),
    _from("bearing.capacity.credited", "at_least", "kN"),
    *(_from(f"bearing.capacity.{part}", part, "kN") for part in ("shaft", "base", "socket")),
    _from("plan.criteria.capacity", "required", "kN"),
    _from("bearing.socket", "socket", "m"),
    _from(lambda pile: pile.bearing.hard and pile.bearing.hard.boring, "boring_top", "m"),
    _from(lambda pile: pile.bearing.hard and pile.bearing.hard.found, "found_top", "m"),
)

BLOW_FIGURES = _table(
    *((name, "kN", "force", name.upper(), f"result.{name}") for name in ("rmx", "rsp", "rtl", "fmx")),
    ("cubic", "kN", "force", "cubic", "result.cubic.improved"),
    *((name, "MPa", "stress", name.upper(), f"result.{name}") for name in ("csx", "csi", "csb")),
    ("tsx", "MPa", "stress", "TSX", "tension.stress"),
    ("vmx", "m_s", "velocity", "VMX", "result.vmx"),
    ("wave_speed", "m_s", "wave_speed", "c", "result.wave_speed"),
    *((name, "mm", "displacement", name.upper(), f"result.{name}") for name in ("dmx", "dfn")),
    ("bta", "pct", "percent", "BTA", "integrity.bta"),
    ("transfer_ratio", "pct", "percent", "transfer"),
    ("emx", "kJ", "energy", "EMX", "result.emx"),
    ("rate", "bpm", "blow_rate", "rate"),
    ("stroke", "m", "depth", "stroke"),
)
"""Those of a blow that the driving log sums up for each of its rows."""
LOG_ROW = _table(
    ("depth", "m", "penetration", "depth"),
    ("length", "m"),
    ("blows",),
    ("flagged",),
    ("blows", "per_m", "blows", "count", "blows_per_metre"),
    ("set", "mm", "displacement", "set"),
    ("capacity", "kN", "force", "capacity"),
    *(
        (name + ending, each.unit, each.kind, each.title, lambda row, name=name, n=n: row.spread(name)[n])
        for name, each in BLOW_FIGURES.items()
        for n, ending in enumerate(("", "_max", "_min"))
    ),
)
DRIVEN_PILE = _table(
    _from("plan.ground_level", "ground_elevation", "m"),
    _from(lambda pile: pile.plan.elevation(pile.depth), "tip_elevation", "m"),
    _from("plan.cutoff_level", "cutoff_elevation", "m"),
    _from("plan.criteria.method", "method"),
    _from("plan.criteria.capacity", "required", "kN"),
    *(_from(f"plan.criteria.{name}", name) for name in ("resistance_factor", "safety_factor")),
)
MATCH = _table(
    *_plain("kN", "capacity", "low", "high", "shaft", "toe", "davisson"),
    _from(lambda match: 100 * match.quality, "quality"),
    *_plain("", "poor", "lower_bound", "case_damping", "soil_law", "rate_effect", "damage_evidence"),
    *_plain("MPa", "tension", "compression"),
    ("wave_speed", "m_s"),
    *_plain("mm", "computed_set", "measured_set", "shaft_quake", "toe_quake", "toe_gap"),
    *_plain("s_m", "shaft_damping", "toe_damping"),
    ("plug_mass", "kg"),
)
MATCHED_DAMAGE = _table(
    *(
        _from(itemgetter(n), *each)
        for n, each in enumerate((("impedance", "pct"), ("top", "m"), ("bottom", "m")))
    )
)
RIGID_BODY = _table(*_plain("kN", "at_stop", "mean_deceleration", "one_return"))
BREAK = _table(("kind",), _from("after", "after_blow"), ("depth", "m"), _from("seconds", "duration", "s"))
RESTRIKE = _table(
    _from("after", "after_blow"),
    _from("seconds", "wait", "s"),
    *_plain("kN", "end_of_driving", "restrike"),
    _from("ratio", "set_up"),
)
VIBRATION = _table(
    ("frequency", "Hz", "frequency", "Frequency"),
    ("force", "kN", "force", "Force"),
    ("amplitude", "mm", "displacement", "Amplitude"),
    ("resistance", "kN", "force", "Resistance"),
    ("stiffness", "kN_cm3"),
    ("misfit", "pct"),
)

PILE_TOTALS: dict[PileKind, Columns] = {
    "acip": _table(
        ("diameter", "m", "diameter", "diameter", "plan.diameter"),
        ("depth", "m", "depth", "depth"),
        ("grout", "m3", "volume", "grout", "grout_volume"),
        ("grout_factor", "", "factor", "factor"),
        ("lowest_factor", "", "factor", "lowest"),
        ("nominal_volume", "m3"),
        ("drilling_time", "s"),
        ("grout_wait", "s"),
    ),
    "driven": _table(
        ("depth", "m", "penetration", "depth", "greatest_depth"),
        ("blow_count", "", "count", "blows"),
        ("last_rmx", "kN", "force", "last RMX"),
    ),
}
"""What a list of piles knows of each. It shows those that have a title."""
DEPTH_LOGS: dict[PileKind, Columns] = {
    "acip": {
        "depth": ResultColumn("depth", source=lambda increment: (increment.top + increment.bottom) / 2),
        "grout factor": INCREMENT["grout_factor"],
        "effort": INCREMENT["installation_effort"],
        "KDK pressure": INCREMENT["kdk_pressure"],
        "penetration rate": INCREMENT["penetration_rate"],
    },
    "driven": {"depth": LOG_ROW["depth"], "blow count": LOG_ROW["blows_per_m"]}
    | {LOG_ROW[name].title: LOG_ROW[name] for name in ("rmx", "csx", "emx")},
}
"""What the office overlays for neighbouring piles, by its caption."""

"""The one table of channels. Jobs, import, calibration, export and the screens all read it."""

from typing import Literal, NamedTuple

SensorKind = Literal["plain", "depth", "turns", "turn rate", "volume", "flow", "pressure", "tilt"]


class Channel(NamedTuple):
    quantity: str
    """What a job's unit must measure: a key of `units.KINDS`."""
    shown: str = ""
    """What a screen shows it as: a kind that `Display` knows."""
    unit: str = ""
    """In results and exports: a key of `units.KEY_UNITS`."""
    sensor: SensorKind = "plain"
    """Which checks its readings get."""
    names: str = ""
    """What else loggers call it, between commas."""
    logged_as: str = ""
    """If given, each increment has its mean while drilling, under this heading."""
    summed_into: str = ""
    """For a rate, the total that it is integrated into."""
    diggs: tuple[str, str] | None = None
    """Its DIGGS dictionary#code while drilling and while grouting. With none, it gets a code of our own."""


ORDERING = {
    "sequence": Channel(""),
    "time": Channel(
        "time", "seconds", names="t, elapsed, elapsed time, timestamp, date time, clock, zeit, temps"
    ),
}
# A bare "flow", "volume" or "pressure" may be of water or of oil, so it is no channel's name.
RIG_CHANNELS = {
    "depth": Channel("length", "penetration", "m", "depth", diggs=("mwd#depth", "gr_inj#depth"),
        names="penetration, tip depth, auger depth, drill depth, measured depth, tiefe, profondeur"),
    "rotation_speed": Channel("rotation speed", "turns", "rpm", "turn rate", summed_into="rotation",
        names="rpm, rotation, rotation rate, rotary speed, auger speed, auger rpm, rsp, drehzahl"),
    "rotation": Channel("rotation", "turns", "turns", "turns", "turns, revolutions, rotations"),
    "grout_volume": Channel("volume", "batch", "m3", "volume", diggs=("#grout_volume", "gr_inj#grout_volume"),
        names="grout, concrete, concrete volume, grout vol, pumped volume, total grout"),
    "grout_flow": Channel("flow", "batch", sensor="flow", summed_into="grout_volume",
        names="grout, concrete, concrete flow, grout rate, grout flow rate"),
    "kdk_pressure": Channel("pressure", "hydraulic", "kPa", "pressure",
        "kdk, torque pressure, rotary pressure, rotation pressure, turntable pressure, tq",
        diggs=("mwd#hydraulic_torque_pressure", "gr_inj#rotary_pressure")),
    "crowd_pressure": Channel("pressure", "hydraulic", "kPa", "pressure",
        "crowd, thrust, thrust pressure, pulldown pressure, pull down, tp", "crowd",
        diggs=("mwd#hydraulic_crowd_pressure", "gr_inj#crowd_pressure")),
    "crowd_force": Channel("force", "force", "kN", "plain", "crowd, thrust, thrust force, pull down", "crowd",
        diggs=("mwd#crowd_downward_thrust", "gr_inj#thrust")),
    "grout_pressure": Channel("pressure", "pressure", "kPa", "pressure",
        "grout, concrete, concrete pressure, grout press, grout p",
        diggs=("#grout_pressure", "gr_inj#grout_pressure")),
    "tilt_x": Channel("tilt", "angle", "deg", "tilt", "inclination x, incl x, x tilt, x inclination"),
    "tilt_y": Channel("tilt", "angle", "deg", "tilt", "inclination y, incl y, y tilt, y inclination"),
}  # fmt: skip

_ACCELEROMETER = "accel{0}, acc{0}, acceleration{0}, accelerometer{0}"
GAUGE_CHANNELS = {
    **{
        f"strain_{n}": Channel("strain", "strain", "microstrain", names="strain" * (n == 1))
        for n in range(1, 5)
    },
    **{
        f"accel_{n}": Channel("acceleration", "acceleration", "g", names=_ACCELEROMETER.format(n) + more)
        for n, more in enumerate((", " + _ACCELEROMETER.format(""), "", "", ""), 1)
    },
    "force": Channel("force", "force", names="f"),
    "velocity": Channel("speed", "velocity", names="v, vel"),
}

LOGGED = {
    **dict.fromkeys(("rmx", "fmx"), Channel("force", unit="kN")),
    "emx": Channel("energy", unit="kJ"),
    "stroke": Channel("length", unit="m"),
    "rate": Channel("blow rate", unit="bpm", names="blow rate, bpm"),
    **dict.fromkeys(("csx", "csi", "csb", "tsx"), Channel("pressure", unit="MPa")),
}
"""What a driving log may give for each of its rows, as a mean, a greatest and a least value."""
SPREAD_ENDINGS = ("", "_max", "_min")
LOG_CHANNELS = {
    "depth": RIG_CHANNELS["depth"],
    "advance": Channel("length", names="penetration increment, length"),
    "blows": Channel("count", names="blow count, number of blows"),
    **{
        name + end: each._replace(names="") if end else each
        for name, each in LOGGED.items()
        for end in SPREAD_ENDINGS
    },
}
CHANNELS = ORDERING | RIG_CHANNELS | GAUGE_CHANNELS | LOG_CHANNELS


def sample_column(channel: str) -> str:
    """Return the column of a rig's samples that this channel fills."""
    return CHANNELS[channel].summed_into or channel

"""The one table of channels. Jobs, import, calibration, export and the screens all read it."""

from math import inf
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
    bounds: tuple[float, float] = (-inf, inf)
    """In SI. No true reading lies outside them."""
    usual: float = inf
    """In SI. Beyond it, a number such as 9999 or 32767 is taken for a device's error code."""


ORDERING = {
    "sequence": Channel(""),
    "time": Channel("time", "seconds", names="t, elapsed, elapsed time, timestamp, time stamp, date time, "
        "date and time, time of day, local time, ts, clock, x axis, x value, zeit, uhrzeit, temps, "
        "seconds, epoch"),
}  # fmt: skip
# A bare "flow", "volume" or "pressure" may be of water or of oil, so it is no channel's name.
RIG_CHANNELS = {
    "depth": Channel("length", "penetration", "m", "depth", diggs=("mwd#depth", "gr_inj#depth"),
        names="penetration, tip depth, toe depth, auger depth, drill depth, measured depth, pile depth, "
        "tiefe, profondeur, to, depth to, to depth, end depth, penetration depth, depth below ground, "
        "embedment, depth driven, driven depth, depth in ground, pen, length in ground, length driven, "
        "embedded length, ft, feet", bounds=(-500, 500)),
    "rotation_speed": Channel("rotation speed", "turns", "rpm", "turn rate", summed_into="rotation",
        names="rpm, rotation, rotation rate, rotary speed, auger speed, auger rpm, auger rotation, rsp, "
        "drehzahl", usual=5),
    "rotation": Channel("rotation", "turns", "turns", "turns", "turns, revolutions, rotations"),
    "grout_volume": Channel("volume", "batch", "m3", "volume", diggs=("#grout_volume", "gr_inj#grout_volume"),
        names="grout, concrete, concrete volume, grout vol, concrete vol, pumped volume, volume pumped, "
        "total grout, grout total, total concrete, total grout volume, cumulative grout, cum grout, "
        "cumulative grout volume, cumulative volume, grout pumped, betonmenge"),
    "grout_flow": Channel("flow", "batch", sensor="flow", summed_into="grout_volume",
        names="grout, concrete, concrete flow, grout rate, grout flow rate, concrete flow rate, pump rate"),
    "kdk_pressure": Channel("pressure", "hydraulic", "kPa", "pressure",
        "kdk, torque pressure, rotary pressure, rotation pressure, turntable pressure, tq",
        diggs=("mwd#hydraulic_torque_pressure", "gr_inj#rotary_pressure"), bounds=(-5e6, 1e8), usual=5e7),
    "crowd_pressure": Channel("pressure", "hydraulic", "kPa", "pressure",
        "crowd, thrust, thrust pressure, pulldown pressure, pull down, tp", "crowd",
        diggs=("mwd#hydraulic_crowd_pressure", "gr_inj#crowd_pressure"), bounds=(-1e8, 1e8), usual=5e7),
    "crowd_force": Channel("force", "force", "kN", "plain", "crowd, thrust, thrust force, pull down", "crowd",
        diggs=("mwd#crowd_downward_thrust", "gr_inj#thrust"), bounds=(-1e7, 1e7), usual=2e6),
    "grout_pressure": Channel("pressure", "pressure", "kPa", "pressure",
        "grout, concrete, concrete pressure, grout press, grout p, grout line pressure",
        diggs=("#grout_pressure", "gr_inj#grout_pressure"), bounds=(-5e5, 3.5e7), usual=6e6),
    "tilt_x": Channel("tilt", "angle", "deg", "tilt", "inclination x, incl x, x tilt, x inclination",
        bounds=(-1.05, 1.05)),
    "tilt_y": Channel("tilt", "angle", "deg", "tilt", "inclination y, incl y, y tilt, y inclination",
        bounds=(-1.05, 1.05)),
}  # fmt: skip


def _gauges(kind: str, channel: Channel, *names: str) -> dict[str, Channel]:
    """Return four gauges of a kind. The first may go without its number, or by a side of the pile."""
    numbers = (("1", "", "left"), ("2", "right"), ("3",), ("4",))
    return {
        f"{kind}_{own[0]}": channel._replace(
            names=", ".join(
                name + number for name in (kind, *names) for number in own if len(name + number) > 1
            )
        )
        for own in numbers
    }


_STRAIN = Channel("strain", "strain", "microstrain", bounds=(-0.03, 0.03), usual=0.005)
_ACCELERATION = Channel("acceleration", "acceleration", "g", bounds=(-2e5, 2e5), usual=5e4)
GAUGE_CHANNELS = {
    **_gauges("strain", _STRAIN, "s", "e", "ε", "sg", "str", "strain gauge", "strain gage"),
    **_gauges("accel", _ACCELERATION, "a", "acc", "acceleration", "accelerometer"),
    "force": Channel("force", "force", names="f", bounds=(-5e8, 5e8)),
    "velocity": Channel("speed", "velocity", names="v, vel", bounds=(-50, 50)),
}

LOGGED = {
    **dict.fromkeys(("rmx", "fmx"), Channel("force", unit="kN", bounds=(0, 5e8), usual=5e6)),
    "emx": Channel("energy", unit="kJ", bounds=(0, 1e7), usual=5e5),
    "stroke": Channel("length", unit="m", bounds=(0, 5),
        names="stk, hammer stroke, ram stroke, stroke height, drop, drop height, hammer drop, fall"),
    "rate": Channel("blow rate", unit="bpm", names="blow rate, bpm, blows, hammer rate", bounds=(0, 6)),
    **dict.fromkeys(("csx", "csi", "csb", "tsx"),
        Channel("pressure", unit="MPa", bounds=(-2e9, 2e9), usual=9e8)),
}  # fmt: skip
"""What a driving log may give for each of its rows, as a mean, a greatest and a least value."""
SPREAD_ENDINGS = ("", "_max", "_min")
_COUNTS = "blow count, blowcounts, number of blows, no of blows, no blows, hammer blows, blow, count, n, "
_COUNTS += "schläge, schlagzahl"
LOG_CHANNELS = {
    "depth": RIG_CHANNELS["depth"],
    "advance": Channel("length", names="penetration increment, length, increment, interval"),
    "blows": Channel("count", bounds=(0, 1e5), usual=2000,
        names=f"{_COUNTS}, blows per increment, blows per interval, blows increment, incremental blows"),
    "blows_per_length": Channel("blows per length", bounds=(0, 1e5), usual=8000,
        names=f"{_COUNTS}, blows, bpf, bpi, blc, blow rate, driving resistance, penetration resistance, "
        "resistance"),
    **{
        name + end: each._replace(names="") if end else each
        for name, each in LOGGED.items()
        for end in SPREAD_ENDINGS
    },
}  # fmt: skip
CHANNELS = ORDERING | RIG_CHANNELS | GAUGE_CHANNELS | LOG_CHANNELS

TABLE_COLUMNS = {
    "date": ("text", "day, datum"),
    "pile": ("text", "pile id, pile no, pile nr, pile number, pile name, pile ref, pile mark, hole, hole id, "
        "borehole, borehole id, location id"),
    "group": ("text", "bent, pier, abutment, footing, pile cap, cap, pile group, structure"),
    "faults": ("text", ""),
    "z": ("length", ""),
    "depth_from": ("length", "from, from depth, start depth, top"),
    "depth_to": ("length", "bottom, base, end"),
    "elevation": ("length", "tip elevation, toe elevation, tip elev, tip el, elev, el, "
        "toe level, tip level, rl"),
    "elevation_from": ("length", "from elevation, start elevation"),
    "ground_level": ("length", "mudline elevation, seabed level, grade elevation, platform level"),
    "total_blows": ("number", "cumulative blows, cum blows, blows cumulative, blows total, total, "
        "running total, cumulative blow count, total blow count, accumulated blows, cumulative, "
        "total number of blows, blow number, blow no, bn, bl, blow counter, blows to date, "
        "blows so far"),
    "set": ("set", "set per blow, penetration per blow, average set"),
    "set_of_ten": ("length", "set per 10 blows, penetration per 10 blows, set for 10 blows, 10 blow set"),
    "grout_per_row": ("volume", "grout volume per row, volume per row, incremental volume, "
        "incremental grout, incremental grout volume, grout increment, volume increment, "
        "grout per increment, delta volume, δv"),
    "strokes": ("number", "pump strokes, stroke count, pump count, total strokes"),
}  # fmt: skip
"""The kinds and other names of what a table may hold besides channels. Channels are worked out from them."""


_READ = "measured actual recorded observed logged field current mean"
_OF_THE_TIP = f"{_READ} pile tip auger tool bit hole drill drilling driving driven total below ground grade "
_OF_THE_TIP += "surface mudline seabed bgl gl depth"
QUALIFIERS = {
    "time": "log sample run record logger device unix utc local since from elapsed total",
    "pile": "test id no name ref reference mark designation label tag code identifier",
    "group": "no id name",
    "depth": f"{_OF_THE_TIP} bottom base",
    "depth_from": f"{_OF_THE_TIP} top",
    "elevation": f"{_READ} pile tip auger to reduced",
    "elevation_from": f"{_READ} pile tip auger",
    "ground_level": "existing original surface",
    "grout_volume": f"{_READ} total volume pumped placed take injected",
    "grout_per_row": f"{_READ} grout volume pumped placed",
    "grout_flow": f"{_READ} flow rate pump",
    "grout_pressure": f"{_READ} pressure line pump injection",
    "kdk_pressure": f"{_READ} hydraulic pressure",
    "rotation_speed": f"{_READ} auger speed",
    **dict.fromkeys(("blows", "blows_per_length"), f"{_READ} pile hammer no count increment"),
    "total_blows": f"{_READ} pile hammer no count",
    "set": f"{_READ} pile",
    "stroke": f"{_READ} hammer ram",
}
"""Words that may stand beside a column's name, in any order, and leave its meaning as it is."""


def sample_column(channel: str) -> str:
    """Return the column of a rig's samples that this channel fills."""
    return CHANNELS[channel].summed_into or channel

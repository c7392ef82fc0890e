"""Quantities as people write them, into SI.

The field's own spellings are in a table, which settles what pint would read otherwise (g, lb, %)
and keeps pint's half second of loading off the way to the first recorded byte.
"""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

INCH, FOOT, US_GALLON = 0.0254, 0.3048, 3.785411784e-3
GRAVITY = 9.80665
POUND_FORCE = 0.45359237 * GRAVITY
PSI = POUND_FORCE / INCH**2

_LENGTH = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "ft": FOOT, "feet": FOOT, "'": FOOT, "in": INCH, '"': INCH}
_TIME = {"s": 1.0, "sec": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0}
_TIME |= {
    "secs": 1.0,
    "second": 1.0,
    "seconds": 1.0,
    "mins": 60.0,
    "minutes": 60.0,
    "hr": 3600.0,
    "hrs": 3600.0,
}
_LENGTH_WORDS = {"foot": FOOT, "lf": FOOT, "inch": INCH, "inches": INCH, "metre": 1.0, "meter": 1.0}
_LENGTH_WORDS |= {"metres": 1.0, "meters": 1.0}
_VOLUME = {"m3": 1.0, "l": 1e-3, "gal": US_GALLON, "gal[us]": US_GALLON, "ft3": FOOT**3, "yd3": 27 * FOOT**3}
_VOLUME |= dict.fromkeys(("cy", "cuyd", "cuyds", "cubicyards", "yds3"), _VOLUME["yd3"])
_VOLUME |= dict.fromkeys(("cf", "cft", "cuft", "cubicfeet"), FOOT**3)
_VOLUME |= dict.fromkeys(("cum", "cbm", "cubicmetres", "cubicmeters"), 1.0)
_VOLUME |= dict.fromkeys(("lt", "ltr", "ltrs", "litre", "litres", "liter", "liters", "dm3"), 1e-3)
_VOLUME |= dict.fromkeys(("gals", "gallons", "usgal"), US_GALLON) | {
    "impgal": 4.54609e-3,
    "ukgal": 4.54609e-3,
}
_FORCE = {"n": 1.0, "kn": 1e3, "mn": 1e6, "lb": POUND_FORCE, "lbf": POUND_FORCE, "kip": 1e3 * POUND_FORCE}
_FORCE |= {"kips": _FORCE["kip"], "klbf": _FORCE["kip"]}
_LOADS = _FORCE | {"lbs": POUND_FORCE} | dict.fromkeys(("t", "tf", "tonf", "tonne", "tonnes"), 1e3 * GRAVITY)
_LOADS |= dict.fromkeys(("shortton", "shorttons", "uston", "ustons"), 2e3 * POUND_FORCE)
_LOADS |= dict.fromkeys(("longton", "longtons"), 2240 * POUND_FORCE)
TONS = dict.fromkeys(("ton", "tons"), 2e3 * POUND_FORCE)  # only in design: a logger's ton may be metric
_SOIL_PRESSURE = {"psf": PSI / 144, "ksf": 1e3 * PSI / 144, "tsf": 2e3 * PSI / 144, "kn/m2": 1e3}
_PRESSURE = {"pa": 1.0, "kpa": 1e3, "mpa": 1e6, "gpa": 1e9, "bar": 1e5, "psi": PSI, "ksi": 1e3 * PSI}
_PRESSURE |= {"psig": PSI, "barg": 1e5, "bars": 1e5, "mbar": 100.0, "n/mm2": 1e6}
_PRESSURE |= {"lb/in2": PSI, "lbs/in2": PSI}
_PRESSURE |= dict.fromkeys(("kg/cm2", "kgf/cm2"), 1e4 * GRAVITY)


def _per(upper: dict[str, float], lower: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{b}": x / y for a, x in upper.items() for b, y in lower.items()}


# For each kind: its SI unit for pint (None where pint cannot tell kinds apart), an example, and spellings.
KINDS: dict[str, tuple[str | None, str, dict[str, float]]] = {
    "length": ("m", "457 mm", _LENGTH | _LENGTH_WORDS),
    "area": ("m^2", "140 cm^2", {f"{name}2": size**2 for name, size in _LENGTH.items()}),
    "volume": ("m^3", "14 L", _VOLUME),
    "time": ("s", "5 min", _TIME),
    "speed": ("m/s", "6 m/min", _per(_LENGTH, _TIME) | {"fpm": FOOT / 60, "fps": FOOT}),
    "flow": ("m^3/s", "540 L/min", _per(_VOLUME, _TIME) | {"gpm": US_GALLON / 60, "lpm": 1e-3 / 60}
             | {"cfm": FOOT**3 / 60, "l/m": 1e-3 / 60, "cyh": _VOLUME["yd3"] / 3600}),
    "force": ("N", "20 kN", _LOADS),
    "load": ("N", "900 kN", _LOADS | TONS),
    "pressure": ("Pa", "400 bar", _PRESSURE | {"kpsi": 1e3 * PSI}),
    "stress": ("Pa", "150 kPa", _PRESSURE | _SOIL_PRESSURE),
    "moment": ("N*m", "1800 kN*m", {name: _FORCE[force] * _LENGTH[arm] for force in _FORCE for arm in _LENGTH
               for by in ("*", ".", "-", "") for name in (force + by + arm, arm + (by or "*") + force)}),
    "flexural stiffness": ("N*m^2", "2500 MN*m^2", {f"{force}{by}{arm}2": _FORCE[force] * _LENGTH[arm] ** 2
                           for force in _FORCE for arm in _LENGTH for by in ("*", ".", "-", "")}),
    "subgrade modulus": ("N/m^3", "25 MN/m^3", {"mn/m3": 1e6, "kn/m3": 1e3, "pci": PSI / INCH}),
    "friction angle": (None, "34 deg", dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180)),
    "energy": ("J", "60 kJ", {"j": 1.0, "kj": 1e3, "1000lbf.ft": 1e3 * POUND_FORCE * FOOT}
               | {"k-ft": 1e3 * POUND_FORCE * FOOT, "ft-lbs": POUND_FORCE * FOOT, "tm": 1e3 * GRAVITY}
               | {name: _FORCE[force] * _LENGTH[arm] for force in _FORCE for arm in ("m", "ft")
                  for by in ("*", ".", "-", "") for name in (force + by + arm, arm + by + force)}),
    "blow rate": (None, "45 bpm", {"bpm": 1 / 60, "hz": 1.0}
                  | {count + per + minute: 1 / 60 for count in ("", "1", "b", "bl", "blows")
                     for per in ("/", "per") for minute in ("min", "minute")}),
    "blows per length": (None, "20 blows/ft", {"bpf": 1 / FOOT, "bpi": 1 / INCH}),
    "set": ("m", "5 mm", _LENGTH | _LENGTH_WORDS),
    "share": (None, "80 %", {"%": 0.01, "percent": 0.01}),
    "count": (None, "1 blow", dict.fromkeys(("blow", "blows"), 1.0)),
    "unit weight": ("N/m^3", "19 kN/m^3", {"kn/m3": 1e3, "pcf": POUND_FORCE / FOOT**3}
                    | _per(_FORCE, {"ft3": FOOT**3})),
    "density": ("kg/m^3", "7850 kg/m^3", {"kg/m3": 1.0, "kn/m3": 1e3 / GRAVITY, "pcf": 0.45359237 / FOOT**3}),
    "damping": ("N*s/m", "87.6 kN*s/m", {"kn*s/m": 1e3, "kns/m": 1e3}),
    "torque per pressure": ("N*m/Pa", "0.6 kN*m/bar", {"kn*m/bar": 0.01, "knm/bar": 0.01}),
    "acceleration": ("m/s^2", "0.05 g", dict.fromkeys(("g", "gs"), GRAVITY) | {"m/s2": 1.0}),
    "strain": (None, "0.1 microstrain", dict.fromkeys(("microstrain", "uε", "ue", "um/m", "uin/in"), 1e-6)
               | {"ustrain": 1e-6, "microstrains": 1e-6, "strain": 1.0, "m/m": 1.0, "mm/m": 1e-3}),
    "voltage": (None, "1 V", {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "uv": 1e-6}),
    "loop current": (None, "4 mA", {"ma": 1.0, "ua": 1e-3, "a": 1e3}),  # in mA
    "tilt": (None, "2 %", dict.fromkeys(("deg", "dega", "degree", "degrees", "°"), math.pi / 180)
             | {"%": 0.01, "percent": 0.01, "rad": 1.0, "mrad": 1e-3, "mm/m": 1e-3}),
    "rotation": (None, "0.25 turn",
                 dict.fromkeys(("turn", "turns", "rev", "revs", "revolution", "revolutions"), 1.0)
                 | {"deg": 1 / 360, "°": 1 / 360, "rad": 1 / math.tau}),
    "rotation speed": (None, "20 rpm", dict.fromkeys(("rpm", "rev/min", "turn/min", "r/min", "1/min"), 1 / 60)
                       | dict.fromkeys(("u/min", "tr/min", "revs/min", "min-1"), 1 / 60)
                       | {"hz": 1.0, "rev/s": 1.0, "turn/s": 1.0, "rad/s": 1 / math.tau, "deg/s": 1 / 360}),
    "spring stiffness": ("N/m", "1000 kN/mm", _per(_FORCE, _LENGTH)),
    "Smith damping": ("s/m", "0.16 s/m", _per({"s": 1.0, "sec": 1.0}, _LENGTH)),
    "blow count": (None, "400 blows/m", _per({"blows": 1.0}, _LENGTH)),
}  # fmt: skip

ELECTRICAL = ("voltage", "loop current")
SI_UNITS = {"length": "m", "rotation": "turn", "rotation speed": "turn/s", "volume": "m^3", "flow": "m^3/s"}
SI_UNITS |= {"pressure": "Pa", "force": "N", "tilt": "rad", "time": "s", "energy": "J", "blow rate": "Hz"}
SI_UNITS |= {"count": "blow", "strain": "strain", "acceleration": "m/s^2", "speed": "m/s"}
SI_UNITS |= {"blows per length": "blows/m", "set": "m"}


class KeyUnit(NamedTuple):
    size: float
    """In SI."""
    si: str
    us: str = ""
    us_size: float = 0.0
    """A spreadsheet's heading in each system, and the US unit in SI. With none, both use the first."""


_KIP = _FORCE["kip"]
KEY_UNITS = {
    "kN_cm3": KeyUnit(1e9, "kN/cm3", "kips/in3", _KIP / INCH**3),
    "per_m": KeyUnit(1, "1/m", "1/ft", 1 / FOOT),
    "m_s": KeyUnit(1, "m/s", "ft/s", FOOT),
    "s_m": KeyUnit(1, "s/m", "s/ft", 1 / FOOT),
    "m": KeyUnit(1, "m", "ft", FOOT),
    "mm": KeyUnit(1e-3, "mm", "in", INCH),
    "m3": KeyUnit(1, "m3", "yd3", _VOLUME["yd3"]),
    "kPa": KeyUnit(1e3, "kPa", "psi", PSI),
    "MPa": KeyUnit(1e6, "MPa", "ksi", 1e3 * PSI),
    "kN": KeyUnit(1e3, "kN", "kips", _KIP),
    "kNm": KeyUnit(1e3, "kN*m", "kip*ft", _KIP * FOOT),
    "kJ": KeyUnit(1e3, "kJ", "kip*ft", _KIP * FOOT),
    "kg": KeyUnit(1, "kg", "lb", 0.45359237),
    "pct": KeyUnit(0.01, "%"),
    **{
        unit: KeyUnit(size, unit)
        for unit, size in (("s", 1), ("ms", 1e-3), ("Hz", 1), ("turns", 1), ("g", GRAVITY))
    },
    **{unit: KeyUnit(1 / 60, unit) for unit in ("rpm", "bpm")},
    "deg": KeyUnit(math.pi / 180, "deg"),
    "microstrain": KeyUnit(1e-6, "microstrain"),
}
"""The units that end the keys of results, as in depth_m. Of two that end alike, the longer is first."""

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})(?:\s*/\s*([1-9]\d*))?\s*(.*)")
_FEET_AND_INCHES = re.compile(
    r"(-?)(\d+) ?(?:ft\.?|feet|')[ -]*(\d+(?:[.,]\d+)?)?[ -]?(?:(\d+)/([1-9]\d*))? ?"
    r"(?:in\.?|inch|inches|\"|'')?",
    re.IGNORECASE,
)
_PER_LENGTH = re.compile(
    r"(?:blows?|bls?|b|no|n|1)?(?:/|per|(?:for)?each|this)(?:(\d*[.,]?\d+)(?:/([1-9]\d*))?)?(?:linea[lr])?"
    r"(\D+?)(?:(?:of)?penetration|driven)?"
)
_PER_BLOW = re.compile(r"(.+?)(?:/|per)([1-9]\d*)?bl(?:ows?)?")
_DATUM = re.compile(r"(?<=[mt]),?(bgl|bgs|bsf|bml|aod|od|msl|rl|cd|lat|navd(88)?|ngvd(29)?|below\w+)$")
_MIXED_FRACTION = re.compile(r"^(\d+)[ -](\d+)/([1-9]\d*)")
_PRIMES = str.maketrans("−′’″”", "-''\"\"")
# Names with small powers. pint evaluates what it is given, and 9^9^9 would never end.
_TERM = r"[^\W\d]+(?:\^-?\d)?"
_UNIT_EXPRESSION = re.compile(rf"{_TERM}(?:\s*[*/ ]\s*{_TERM}){{0,4}}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def _plain(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).strip().replace("μ", "u").replace("·", "*").replace("**", "^")


@lru_cache(maxsize=1024)
def spelled_size(unit: str, kind: str) -> float | None:
    """One `unit` in SI, if it is among the field's own spellings."""
    word = re.sub(r"[\s^]|(?<=bar|psi)\(g\)", "", _plain(unit).lower())
    if kind == "set" and (per := _PER_BLOW.fullmatch(word)):
        return (spelled_size(per[1], "length") or 0) / int(per[2] or 1) or None
    if kind == "blows per length" and (per := _PER_LENGTH.fullmatch(word)):
        length = float((per[1] or "1").replace(",", ".")) * (spelled_size(per[3], "length") or 0)
        return int(per[2] or 1) / length if length else None
    spellings = KINDS[kind][2] if kind in KINDS else {}
    bare = word.replace(".", "")
    return spellings.get(word) or spellings.get(_DATUM.sub("", bare) if kind == "length" else bare)


def unit_size(unit: str, kind: str) -> float:
    """One `unit` in SI. Raises ValueError."""
    si, example, _ = KINDS[kind]
    plain = _plain(unit)
    if not plain:
        raise ValueError(f'it has no unit. Write a {kind} such as "{example}"')
    if size := spelled_size(unit, kind):
        return size
    if kind == "force" and plain.lower() in TONS:
        raise ValueError('a ton may be short, long or metric. Write "short ton", "long ton" or "tonne"')
    plain = re.sub(r"(?<=[a-zA-Z])(\d)\b", r"^\1", plain).replace("-", "*") if "^-" not in plain else plain
    if si and _UNIT_EXPRESSION.fullmatch(plain):
        from pint.errors import PintError

        try:
            return float(_registry().Quantity(1.0, plain).to(si).magnitude)
        except (PintError, ValueError, TypeError):
            pass
    raise ValueError(f'"{unit[:40]}" is not a unit of {kind}. Write it like "{example}"')


def parse_quantity(text: object, kind: str) -> float:
    """Text such as "18 in", in SI. Raises ValueError."""
    if not isinstance(text, str):
        raise ValueError(f'it needs a unit, in quotes. Write a {kind} such as "{KINDS[kind][1]}"')
    return _parse_text(text, kind)


@lru_cache(maxsize=1 << 14)  # a schedule repeats its values, and each is checked more than once
def _parse_text(text: str, kind: str) -> float:
    text, example = " ".join(text.translate(_PRIMES).replace("''", '"').split()), KINDS[kind][1]
    if kind == "length" and (mixed := _FEET_AND_INCHES.fullmatch(text)):
        inches = float((mixed[3] or "0").replace(",", ".")) + int(mixed[4] or 0) / int(mixed[5] or 1)
        return (int(mixed[2]) * FOOT + inches * INCH) * (-1 if mixed[1] else 1)
    if kind == "tilt" and (ratio := re.fullmatch(r"1 ?(?::|in) ?([1-9]\d*)", text)):
        return 1 / int(ratio[1])
    text = _MIXED_FRACTION.sub(lambda part: f"{int(part[1]) * int(part[3]) + int(part[2])}/{part[3]}", text)
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise ValueError(f'"{text[:40]}" is not a {kind}. Write it like "{example}"')
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", match[1]):
        raise ValueError(
            f'the comma in "{text}" could mark thousands or decimals. Leave it out, or use a point'
        )
    value = float(match[1].replace(",", ".")) / float(match[2] or 1) * unit_size(match[3], kind)
    if value and not 1e-15 < abs(value) < 1e15:
        raise ValueError(f'"{text[:40]}" is out of range')
    return value


def parse_rake(text: object) -> float:
    """Return a pile's rake as run over rise, from "1:6", "6V:1H", "9.5 deg" or "17 %". Raises ValueError."""
    words = str(text).strip().lower()
    # A spreadsheet takes 1:6 for a time, and saves it as 01:06:00.
    if ratio := re.fullmatch(r"(\d+(?:\.\d+)?) ?[hv]? ?(?::|in|/) ?(\d+(?:\.\d+)?) ?[hv]?(?::00)?", words):
        run, rise = sorted(map(float, ratio.groups()))  # no pile lies flatter than it stands
        return run / rise if run else 0.0
    if words in ("0", "0.0", "none", "plumb", "vertical"):
        return 0.0
    try:
        size = parse_quantity(text, "tilt")
    except ValueError:
        raise ValueError(f'"{str(text)[:40]}" is not a rake. Write it like "1:6" or "9.5 deg"') from None
    is_slope = words.endswith(("%", "percent", "mm/m"))
    if not 0 <= size <= (1 if is_slope else math.pi / 4 + 1e-9):
        raise ValueError("a rake is from 0 to 45 deg, measured from plumb")
    return size if is_slope else math.tan(size)

"""A driving log with no signals, and the checks of it against itself."""

from collections.abc import Iterator
from math import nan
from pathlib import Path

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.driving.formulas import diesel_stroke
from daq.config.job import Job
from daq.importers.metadata import PileJobs, wiring_for
from daq.processing.recording import Content, LogColumns, Recording
from daq.quantities.channels import LOG_CHANNELS, LOGGED, SPREAD_ENDINGS
from daq.quantities.units import FOOT, GRAVITY, parse_quantity, unit_size
from drivers.errors import InputError
from drivers.files.logs import DrivenPileLog, DrivingLog, LogColumn

_ROW_TIME = 2.0  # s; the file has no times, so replay takes the rows at this pace
_Columns = dict[str, Floats]


def from_driving_log(log: DrivingLog, path: Path, job: Job | None) -> Recording:
    warnings, contents, jobs = list(log.warnings), list[Content](), PileJobs(job, str(path))
    clock = 0.0
    for pile in log.piles:
        given = jobs.document(pile.metadata)
        records = [_in_si(columns, path, warnings) for columns in pile.records]
        channels = [channel for channel in LOG_CHANNELS if any(channel in values for values in records)]
        name = jobs.name_for(pile.id)
        units = {"units": log.units or ("us" if pile.records[0]["depth"].unit == "ft" else "si")}
        tables = {"pile": given.get("pile", {}) | {"kind": "driven"}} | wiring_for(channels)
        contents.append(jobs.job(units | given | tables, name))
        for values in records:
            blank = np.full(len(values["depth"]), nan)
            clocks = clock + _ROW_TIME * np.arange(1, len(blank) + 1)
            contents.append(
                LogColumns(clocks, {c: values.get(c, blank) for c in channels}, blank, blank, blank)
            )
            warnings += _inconsistencies(values, diesel="diesel" in pile.hammer)
            clock = clocks[-1]
        warnings += _material_warnings(pile)
        contents += jobs.remarks(pile.metadata, clock)
    return Recording(str(path), jobs.first, lambda: iter(contents), warnings)


def _in_si(columns: dict[str, LogColumn], path: Path, warnings: list[str]) -> _Columns:
    values = {}
    for channel, column in columns.items():
        try:
            is_count = channel in ("blows", "number")
            values[channel] = column.values * (
                1 if is_count else unit_size(column.unit, LOG_CHANNELS[channel].quantity)
            )
        except ValueError as error:
            if channel == "depth":
                raise InputError(f"{path}: {column.label}: {error}") from error
            warnings.append(f"Column {column.label!r} was not used: {error}")
    return values


def _inconsistencies(values: _Columns, *, diesel: bool) -> Iterator[str]:
    blows, depths, blank = values["blows"], values["depth"], values["depth"] * nan
    numbers = values.get("number", np.nancumsum(blows))

    def say(words: str, wrong: Mask) -> list[str]:
        at = [f"{number:.0f}" for number in numbers[wrong]]
        more = f" and {len(at) - 8} more" if len(at) > 8 else ""
        return [f"{words} at blow{'s' * (len(at) > 1)} {', '.join(at[:8])}{more}"] if at else []

    yield from say("The blow count is blank", np.isnan(blows))
    for name in LOGGED:
        if name in values and f"{name}_max" in values:
            mean, most, least = (values.get(name + ending, blank) for ending in SPREAD_ENDINGS)
            yield from say(f"Average {name.upper()} is blank", np.isnan(mean))
            yield from say(f"Average {name.upper()} exceeds the maximum", mean > most)
            yield from say(f"Average {name.upper()} is under the minimum", mean < least)
    words = "The penetration increment disagrees with the tip locations"
    yield from say(words, np.abs(np.diff(depths, prepend=nan) - values.get("advance", blank)) > 0.005)
    yield from say(
        "The blow number disagrees with the count", np.abs(np.diff(numbers, prepend=nan) - blows) > 0
    )
    if diesel:
        by_rate = np.array([diesel_stroke(rate) if rate > 0 else nan for rate in values.get("rate", blank)])
        wrong = np.abs(by_rate - values.get("stroke", blank)) > FOOT
        yield from say("The stroke is over a foot from what the blow rate gives", wrong)


def _material_warnings(pile: DrivenPileLog) -> list[str]:
    kinds = {"elasticModulus": "pressure", "waveSpeed": "speed", "pileUnitWeight": "unit weight"}
    try:
        modulus, speed, weight = (parse_quantity(pile.facts[name], kind) for name, kind in kinds.items())
        ratio = weight / (modulus / speed**2 * GRAVITY)
    except (KeyError, ValueError, ZeroDivisionError):
        return []
    words = f"The unit weight, {pile.facts['pileUnitWeight']}, is {ratio:.4g} times gE/c²"
    return [f"{words}: its unit is wrong"] if not 0.5 < ratio < 2 else []

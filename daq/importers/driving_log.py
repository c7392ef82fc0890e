"""A driving log with no signals, and the checks of it against itself."""

from collections.abc import Iterator
from itertools import accumulate
from math import isnan, nan
from pathlib import Path

from analysis.driving.formulas import diesel_stroke
from analysis.driving.log import Spread
from analysis.naming import free_id
from daq.config.files import job_from
from daq.config.job import Job
from daq.config.wiring import LOG_CHANNELS, LOGGED, SPREAD_ENDINGS
from daq.importers.metadata import document_for, remarks
from daq.importers.sentences import sentence, wiring_for
from daq.processing.recording import Recording, job_entry
from daq.quantities.units import FOOT, GRAVITY, parse_quantity, unit_size
from daq.storage.entries import Entry
from drivers.errors import InputError
from drivers.files.logs import DrivenPileLog, DrivingLog, LogColumn

_ROW_TIME = 2.0  # s; the file has no times, so replay takes the rows at this pace
_Values = dict[str, list[float]]


def from_driving_log(log: DrivingLog, path: Path, job: Job | None) -> Recording:
    warnings, entries, jobs = list(log.warnings), list[Entry](), list[Job]()
    ids, rows = set[str](), 0
    for pile in log.piles:
        given = document_for(pile.metadata, job)
        records = [_in_si(columns, path, warnings) for columns in pile.records]
        kinds = {c: kind for c, kind in LOG_CHANNELS.items() if any(c in values for values in records)}
        name = given.get("pile", {}).get("id", pile.id) if len(log.piles) == 1 else pile.id
        ids.add(name := free_id(str(name)[:70], ids))
        units = {"units": "us" if pile.records[0]["depth"].unit == "ft" else "si"}
        tables = {"pile": given.get("pile", {}) | {"id": name, "kind": "driven"}} | wiring_for(kinds)
        jobs.append(job_from(units | given | tables, str(path)))
        entries.append(job_entry(jobs[-1], len(entries) * _ROW_TIME))
        for values in records:
            for row in range(len(values["depth"])):
                line = sentence(rows := rows + 1, (values[c][row] if c in values else None for c in kinds))
                entries.append(Entry("bytes", len(entries) * _ROW_TIME, line, 0))
            warnings += _inconsistencies(values, diesel="diesel" in pile.hammer)
        warnings += _material_warnings(pile)
        entries += remarks(pile.metadata, entries[-1].clock)
    return Recording(str(path), jobs[0], lambda: iter(entries), warnings)


def _in_si(columns: dict[str, LogColumn], path: Path, warnings: list[str]) -> _Values:
    values = {}
    for channel, column in columns.items():
        try:
            size = 1.0 if channel in ("blows", "number") else unit_size(column.unit, LOG_CHANNELS[channel])
        except ValueError as error:
            if channel == "depth":
                raise InputError(f"{path}: {column.label}: {error}") from error
            warnings.append(f"Column {column.label!r} was not used: {error}")
        else:
            values[channel] = [value * size for value in column.values]
    return values


def _inconsistencies(values: _Values, *, diesel: bool) -> Iterator[str]:
    totals = list(accumulate(0 if isnan(count) else count for count in values["blows"]))
    numbers, depths = values.get("number", totals), values["depth"]

    def column(channel: str) -> list[float]:
        return values.get(channel, [nan] * len(depths))

    def say(words: str, wrong: list[bool]) -> list[str]:
        at = [f"{number:.0f}" for number, is_wrong in zip(numbers, wrong, strict=True) if is_wrong]
        more = f" and {len(at) - 8} more" if len(at) > 8 else ""
        return [f"{words} at blow{'s' * (len(at) > 1)} {', '.join(at[:8])}{more}"] if at else []

    yield from say("The blow count is blank", [isnan(count) for count in values["blows"]])
    for name in LOGGED:
        if name in values and f"{name}_max" in values:
            rows = [Spread(*row) for row in zip(*(column(name + end) for end in SPREAD_ENDINGS), strict=True)]
            words = f"Average {name.upper()}"
            yield from say(f"{words} is blank", [row.mean != row.mean for row in rows])
            yield from say(f"{words} exceeds the maximum", [(r.mean or 0) > (r.most or 0) for r in rows])
            yield from say(f"{words} is under the minimum", [(r.mean or 0) < (r.least or 0) for r in rows])
    steps = zip([nan, *depths], depths, column("advance"), strict=False)
    words = "The penetration increment disagrees with the tip locations"
    yield from say(words, [abs(bottom - top - advance) > 0.005 for top, bottom, advance in steps])
    counts = zip([nan, *numbers], numbers, values["blows"], strict=False)
    yield from say(
        "The blow number disagrees with the count", [abs(b - a - count) > 0 for a, b, count in counts]
    )
    if diesel:
        strokes = zip(column("stroke"), column("rate"), strict=True)
        wrong = [rate > 0 and abs(diesel_stroke(rate) - stroke) > FOOT for stroke, rate in strokes]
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

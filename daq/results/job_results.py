"""The results of many files as one job's, in the form that `analyze` prints."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from daq.processing.recording import Progress
from daq.quantities.result_columns import Json, scaled
from daq.results.folder import JobFolder
from daq.results.job_summary import JobSummary
from daq.results.pile_json import SI, amendments_json, pile_json, record_json, timestamp
from daq.results.production import Quantity, quantities, rig_days
from daq.results.recording_results import RecordingResults
from daq.results.register import JobRegister, RegisterFilter, RegisterRow, register_of
from drivers.errors import InputError

_NO_FILTER = RegisterFilter()


class JobResults(NamedTuple):
    register: JobRegister
    json: Json


def read_register(
    folder: JobFolder, wanted: RegisterFilter = _NO_FILTER, progress: Progress | None = None
) -> JobRegister:
    """Return the register, from the index. Raises InputError if no file could be read."""
    return _register(folder.summary(progress), wanted)


def _register(job: JobSummary, wanted: RegisterFilter) -> JobRegister:
    if job.unread and not job.piles:
        raise InputError("\n".join(job.unread))
    return register_of(job).only(wanted)


def _json_of(results: RecordingResults, *, match: bool, scheduler: str | None) -> Json:
    if match or scheduler:
        results.match(scheduler)
    return results.as_json() | {"recorded_ids": [pile.recorded_id for pile in results.monitor.piles()]}


def read_results(
    folder: JobFolder,
    wanted: RegisterFilter = _NO_FILTER,
    progress: Progress | None = None,
    *,
    match: bool = False,
    scheduler: str | None = None,
) -> JobResults:
    """Return the keys of one file's results for all the files together, and the register's keys."""
    job, of_file = folder.read(partial(_json_of, match=match, scheduler=scheduler), progress)
    register = _register(job, wanted)
    files = [of_file[file] for file in dict.fromkeys(pile.file for pile in register.piles)]
    stream = Counter(dict.fromkeys(("frames", "rejected", "duplicates", "lost"), 0))
    for each in files:
        stream.update(each["stream"])
    sensors = {tuple(sensor.values()): sensor for each in files for sensor in each["sensors"]}
    json: Json = {
        "stream": dict(stream),
        "warnings": [f"Not read: {why}" for why in job.unread] + register.warnings,
    }
    json |= {"notes": [], "changes": [], "sensors": list(sensors.values()), "records": [], "piles": []}
    places = {file: each["recorded_ids"] for file, each in of_file.items() if each}
    for built in register.built:
        pile, own = built.pile, of_file[built.pile.file]
        place = places[pile.file].index(pile.recorded_id)
        json["piles"].append(own["piles"][place] | pile_json(pile))
        in_job = {"rig": pile.rig or None, "file": pile.file, "account": built.account}
        json["records"].append(record_json(pile) | in_job)
        for key in ("notes", "changes"):
            json[key] += [each for each in own[key] if each["pile"] == pile.id]
    return JobResults(register, json | register_json(register))


def register_json(register: JobRegister) -> Json:
    return {
        "register": [_row(row) for row in register.rows],
        "quantities": [_quantity(each) for each in quantities(register.built)],
        "times": [
            {"day": each.day or None, "rig": each.rig or None, "piles": each.piles}
            | {f"{name}_s": scaled(getattr(each, name)) for name in each._fields[3:]}
            for each in rig_days(register.built)
        ],
        "observations": [
            {"pile": built.pile.id, "code": each.code, "message": SI.message(each.detail)}
            for built in register.built
            for each in built.observations
        ],
    }


def _quantity(each: Quantity) -> Json:
    return {
        "day": each.day or None,
        "rig": each.rig or None,
        "kind": each.kind,
        "diameter_m": scaled(each.diameter),
        "account": each.account,
        "piles": each.piles,
        "length_m": scaled(each.length),
        "grout_m3": scaled(each.grout),
        "unmeasured": each.unmeasured,
    }


def _row(row: RegisterRow) -> Json:
    last, (x, y) = row.last, row.position or (None, None)
    return {
        "pile": row.id,
        "status": row.status,
        "verdict": last and last.verdict,
        "rig": (last and last.rig) or None,
        "date": (row.built[-1].day or None) if last else None,
        "started": timestamp(last.started) if last else None,
        "times_built": len(row.built),
        "replaced_by": row.replaced_by,
        "unlisted": row.unlisted,
        "depth_m": scaled(last.depth) if last else None,
        "grout_m3": scaled(last.totals.get("grout")) if last else None,
        "x_m": scaled(x),
        "y_m": scaled(y),
    } | (amendments_json(last) if last else {})

"""From a test pile's matched blow to the job by which its ungauged neighbours are judged."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from analysis.driving.blow_record import BlowRecord
from analysis.driving.calibration import CalibrationError, calibrated_model
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import damage_of
from analysis.driving.wave_equation.inputs import Cushion, SmithHammer, SmithModel, SmithPile, SmithSection
from daq.config.driven import DrivenTables
from daq.config.files import load_job, parse_job
from daq.config.job import DrivenJob
from daq.config.table import nearest
from daq.config.toml import load_text
from daq.processing.batch_matching import match_all
from daq.quantities.display import Display
from daq.results.pile import PileResult
from daq.results.recording_results import RecordingResults
from daq.storage.output import replacing
from drivers.errors import InputError

_HELMET = 0.15  # of the ram's weight, where the job gives none
_RESTITUTION = 0.8
_DIESEL_CREDIT = 1.15  # of the test blow's stroke, beyond which a longer one earns nothing
_TRIED = 10  # blows from the end of driving
_KEPT_OF_PILE = ("kind", "description", "material", "log_interval", "ground_level", "cutoff_level", "rake")
_DROPPED_CRITERIA = ("low_end", "min_bta", "max_compression", "max_tension", "restrike_blows")


class ChosenBlow(NamedTuple):
    pile: str | None = None
    blow: int | None = None
    stroke: float | None = None
    set_per_blow: float | None = None


class Calibration(NamedTuple):
    pile: PileResult[DrivenRecord]
    model: SmithModel
    source: str
    """The blow that it rests on, in words."""


def calibrate_on(results: RecordingResults, name: str, choice: ChosenBlow) -> Calibration:
    """Return the wave equation of the chosen blow, or else of the last sound one. Raises InputError."""
    piles = [pile for pile in results.monitor.piles() if pile.kind == "driven" and pile.record.blows]
    chosen = [pile for pile in piles if choice.pile in (None, pile.id)]
    if len(chosen) != 1:
        known = nearest(choice.pile or "", [pile.id for pile in piles])
        raise InputError(
            f"{name}: " + (f"say which pile, with --pile. {known}" if piles else "holds no gauged pile")
        )
    pile, record = chosen[0], chosen[0].record
    if doubts := results.monitor.doubts or list(results.monitor.integrity_warnings):
        raise InputError(f"{name}: cannot be relied on. {doubts[0]}")
    if damage_of(record):
        raise InputError(f"{name}: pile {pile.id} shows damage, so it cannot stand for sound piles")
    number, blow = _test_blow(record, choice.blow, name)
    match, tables = blow.fitting_match, pile.job.tables
    assert match and isinstance(tables, DrivenTables)
    stroke = choice.stroke or blow.stroke or tables.hammer.stroke
    if not (tables.hammer.ram_weight and stroke):
        raise InputError(
            f"{name}: its job needs [hammer] ram_weight, and the stroke. Give those with --job or --stroke"
        )
    ram, own = tables.hammer.ram_weight, blow.setup.pile
    hammer = SmithHammer(
        ram, stroke, 0.7, Cushion(1e9, _RESTITUTION), tables.hammer.helmet_weight or _HELMET * ram
    )
    hammer = replace(
        hammer,
        max_stroke=min(stroke * _DIESEL_CREDIT, 5.0) if tables.hammer.kind == "open-end-diesel" else None,
    )
    sections = (
        SmithSection(s.above_toe, s.area, s.modulus or own.modulus, s.density or own.density)
        for s in tables.pile.sections
        if s.above_toe < own.length
    )
    shaft = SmithPile(own.length, own.area, own.modulus, own.density, tuple(sections))
    capacity = match.low if record.plan.criteria.low_end else match.capacity
    set_per_blow = choice.set_per_blow or max(blow.result.dfn or 0.0, 0.0)
    try:
        model = calibrated_model(shaft, hammer, blow.result, match, capacity, set_per_blow)
    except CalibrationError as error:
        raise InputError(f"{name}: blow {number}: {error}") from error
    figures = (capacity, match.low, match.high, set_per_blow, blow.result.emx)
    words = f"{pile.id[:40]}, blow {number} of {Path(name).name[:40]}: "
    words += Display(pile.job.units).format(
        "{:force} ({:force} to {:force}) at {:displacement} and {:energy}", *figures
    )
    words += f", seal {pile.seal}" * bool(pile.seal) + ", synthetic" * pile.job.synthetic
    return Calibration(pile, model, words[:200])


def _test_blow(record: DrivenRecord, number: int | None, name: str) -> tuple[int, BlowRecord]:
    """The graph is for the end of driving, so a restrike's blows are not taken unless they are asked for."""
    end = next((each.after for each in record.breaks if each.kind == "restrike"), len(record.blows))
    if number and number > len(record.blows):
        raise InputError(f"{name}: pile {record.id} has {len(record.blows)} blows, not {number}")
    for each in [number] if number else range(end, max(end - _TRIED, 0), -1):
        blow = record.blows[each - 1]
        match_all([blow])
        if blow.fitting_match and blow.result.dfn is not None and not (blow.result.faulty or blow.excluded):
            return each, blow
    which = f"blow {number} lacks" if number else "each of the last blows lacks"
    raise InputError(f"{name}: {which} sound signals or a good match")


def write_into_job(calibration: Calibration, path: Path) -> DrivenJob:
    """Return the job at `path`, with the calibration in it. One that exists keeps all else."""
    if path.exists() and load_job(path).kind != "driven":
        raise InputError(f"{path}: is not a job for driven piles")
    document = tomlkit.parse(
        load_text(path) if path.exists() else tomlkit.dumps(_production_job(calibration))
    )
    criteria = document.setdefault("criteria", tomlkit.table())
    criteria["method"] = "wave-equation"
    criteria.pop("low_end", None)
    document["wave_equation"] = _tables(calibration)
    job = parse_job(text := document.as_string(), str(path))
    assert isinstance(job, DrivenJob)
    ram = job.plan.hammer.ram_weight
    if ram and abs(ram / calibration.model.hammer.ram_weight - 1) > 0.02:
        raise InputError(
            f"{path}: [hammer] ram_weight: it is not the test pile's hammer, so the graph is not for it"
        )
    with replacing(path) as fresh:
        fresh.write_text(text, "utf-8")
    return job


def bearing_graph_document(job: DrivenJob) -> dict[str, Any]:
    """Return the design file of a job's bearing graph, with the inspector's chart if it has a capacity."""
    tables, capacity = dict(job.document["wave_equation"]), job.plan.criteria.capacity
    title = f"Calibrated on test pile {tables.pop('test_pile').partition(':')[0]}"
    required = {"required_resistance": f"{capacity / 1e3:.6g} kN"} if capacity else {}
    return {"method": "bearing-graph", "units": job.units, "title": title} | tables | required


def _production_job(calibration: Calibration) -> dict[str, Any]:
    """Return the test pile's job, for counting blows by key."""
    test = calibration.pile.job.document
    job: dict[str, Any] = {
        key: test[key] for key in ("units", "synthetic", "project", "hammer") if key in test
    }
    job["pile"] = {key: value for key, value in test["pile"].items() if key in _KEPT_OF_PILE}
    job["criteria"] = {
        key: value for key, value in test.get("criteria", {}).items() if key not in _DROPPED_CRITERIA
    }
    if job.get("hammer", {}).get("kind") != "open-end-diesel":
        job["hammer"] = job.get("hammer", {}) | {"stroke": f"{calibration.model.hammer.stroke:.4g} m"}
    return job | {"counter": {}}


def _tables(calibration: Calibration) -> dict[str, Any]:
    hammer, pile, soil = calibration.model.hammer, calibration.model.pile, calibration.model.soil

    def material(part: SmithPile | SmithSection) -> dict[str, str]:
        return {
            "area": f"{part.area * 1e4:.5g} cm^2",
            "modulus": f"{part.modulus / 1e9:.5g} GPa",
            "density": f"{part.density:.5g} kg/m^3",
        }

    sections = [{"above_toe": f"{each.above_toe:.5g} m"} | material(each) for each in pile.sections]
    return {
        "test_pile": calibration.source,
        "pile": {"length": f"{pile.length:.5g} m"}
        | material(pile)
        | ({"sections": sections} if sections else {}),
        "hammer": {
            "ram_weight": f"{hammer.ram_weight / 1e3:.5g} kN",
            "stroke": f"{hammer.stroke:.4g} m",
            "max_stroke": f"{hammer.longest_stroke:.4g} m",
            "efficiency": round(hammer.efficiency, 4),
            "cushion_stiffness": f"{hammer.cushion.stiffness / 1e6:.5g} kN/mm",
            "restitution": hammer.cushion.restitution,
            "helmet_weight": f"{hammer.helmet_weight / 1e3:.4g} kN",
        },
        "soil": {
            "shaft_share": round(soil.shaft_share, 3),
            "shaft_quake": f"{soil.shaft_quake * 1e3:.3g} mm",
            "toe_quake": f"{soil.toe_quake * 1e3:.3g} mm",
            "shaft_damping": f"{soil.shaft_damping:.4g} s/m",
            "toe_damping": f"{soil.toe_damping:.4g} s/m",
            "distribution": list(soil.distribution),
        },
    }

"""Piles as DIGGS 3. The mapping is in docs/export.md."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.acip.record import AcipRecord
from analysis.acip.sample import Sample
from daq.config.acip import DesignTable
from daq.config.wiring import LOGGED
from daq.importers.metadata import METADATA_KEYS
from daq.quantities.display import System
from daq.results.export.dataset import Dataset
from daq.results.export.diggs_document import DiggsColumn, DiggsDocument, numbers
from daq.results.pile import PileResult
from daq.results.pile_json import SI, Json
from daq.storage.output import replacing
from drivers.errors import InputError
from drivers.files.logs import LAPSES
from drivers.files.xml import Element

if TYPE_CHECKING:
    from analysis.driving.record import DrivenRecord

# For a sample's field: its dictionary#code while drilling and while grouting, its unit, and that in SI.
_SERIES = {
    "depth": ("mwd#depth", "gr_inj#depth", "m", 1.0),
    "rotation": ("#rotation", "#rotation", "rad", 1 / math.tau),
    "kdk_pressure": ("mwd#hydraulic_torque_pressure", "gr_inj#rotary_pressure", "kPa", 1e3),
    "crowd_pressure": ("mwd#hydraulic_crowd_pressure", "gr_inj#crowd_pressure", "kPa", 1e3),
    "crowd_force": ("mwd#crowd_downward_thrust", "gr_inj#thrust", "kN", 1e3),
    "grout_volume": ("#grout_volume", "gr_inj#grout_volume", "m3", 1.0),
    "grout_pressure": ("#grout_pressure", "gr_inj#grout_pressure", "kPa", 1e3),
    "tilt_x": ("#tilt_x", "#tilt_x", "dega", math.pi / 180),
    "tilt_y": ("#tilt_y", "#tilt_y", "dega", math.pi / 180),
}
_LOG_UNITS = {"force": ("kN", 1e3), "pressure": ("MPa", 1e6), "energy": ("kN.m", 1e3), "length": ("m", 1.0)}
_LOG_UNITS |= {"blow rate": ("1/min", 1 / 60)}
_IN_DICTIONARY = ("rmx", "csx", "tsx", "emx", "stroke")  # its blow rate must be whole, and a mean is not
_OF_THE_DATA = ("data_gap", "sensor_fault", "not_judged")


def write_diggs(dataset: Dataset, out: Path, system: System, tables: Sequence[str]) -> list[Path]:
    """Always whole, and in SI."""
    if not dataset.piles:
        raise InputError(f"{dataset.recording.name}: holds no pile to export")
    document = DiggsDocument(
        dataset.results.monitor.job.tables.project.name or Path(dataset.recording.name).stem
    )
    for pile, json in zip(dataset.piles, dataset.json["piles"], strict=True):
        is_cast = isinstance(pile.record, AcipRecord)
        notes = [note.text for note in pile.notes] + [SI.message(what) for what in pile.changes]
        place = pile.job.schedule.positions.get(pile.id)
        tag = "Borehole" if is_cast else "Sounding"
        hole, depths = document.hole(tag, pile.id, place, pile.depth or 0.0, notes, _facts(pile, json))
        if isinstance(pile.record, AcipRecord):
            span = pile.record.span.samples
            _cast(document, hole, pile.record, dataset.samples[span.start : span.stop])
        elif pile.record.log():
            _driven(document, hole, depths, pile.record)
        else:
            raise InputError(
                f"{dataset.recording.name}: DIGGS has no record of vibratory driving. Use csv or xlsx"
            )
    with replacing(out) as fresh:
        fresh.write_bytes(document.as_bytes())
    return [out]


def _facts(pile: PileResult, json: Json) -> dict[str, Any]:
    """The keys of the job as they stood for this pile, and its results."""
    facts: dict[str, Any] = {}
    for name in METADATA_KEYS:
        part = pile.job.document.get(name)
        facts |= (
            {f"{name}.{key}": value for key, value in part.items()}
            if isinstance(part, dict)
            else {name: part}
        )
    planned = (
        row
        for row in pile.job.document.get("schedule", {}).get("piles", ())
        if str(row["id"]).strip() == pile.id
    )
    for key, value in next(planned, {}).items():
        if key not in ("id", "x", "y"):
            facts[f"{'pile' if key in DesignTable.known_keys() else 'criteria'}.{key}"] = value
    if isinstance(pile.record, AcipRecord):
        plan = pile.record.plan
        facts["rig.stroke_volume"], facts["rig.depth_step"] = (
            f"{plan.rig.stroke} m^3",
            f"{plan.rig.depth_step} m",
        )
        facts["criteria.max_gap"] = f"{plan.criteria.max_gap} s"
        facts["criteria.max_bridged_gap"] = f"{plan.criteria.max_bridged_gap} s"
        facts["pile.cutoff_depth"] = f"{plan.cutoff_depth} m" if plan.cutoff_depth else None
        facts["pile.cutoff_level"] = facts["rig.section_length"] = None  # the depths are the tip's already
        facts["ground_shift_m"] = pile.record.ground_shift or None
        facts["grout_returns_s"] = [time - pile.record.span.began for time in pile.record.span.grout_returns]
        if "criteria.target_grout_factor" in facts:
            facts["criteria.target_grout_factor"] = plan.target_grout_factor
    findings = json["findings"]
    metadata = [f for f in findings if pile.kind == "driven" or f["code"] in _OF_THE_DATA]
    facts |= {"pile.id": None, "started": pile.record.started, "verdict": pile.verdict, "seal": pile.seal}
    facts |= {"findings": metadata, "other_findings": [f for f in findings if f not in metadata]}
    return {key: value for key, value in facts.items() if value is not None and value != []}


def _cast(document: DiggsDocument, hole: Element, record: AcipRecord, samples: Sequence[Sample]) -> None:
    began = samples[0].time
    lapses = [name for name in LAPSES if getattr(samples[0], name) != getattr(samples[-1], name)]
    drilled = sum(sample.time - began <= record.drilling_time + 1e-6 for sample in samples)
    if not record.grout_volume:
        drilled = len(samples)

    def series(parent: Element, part: Sequence[Sample], *, grouting: bool) -> None:
        times = document.add(parent, "timeDomain/TimeIntervalList*", unit="second")
        document.add(times, "timeIntervalList", numbers(round(sample.time - began, 3) for sample in part))
        columns = []
        for field, (*codes, unit, size) in _SERIES.items():
            if field in record.plan.rig.fitted:
                dictionary, code = str(codes[grouting]).split("#")
                columns.append(
                    DiggsColumn(dictionary, code, unit, [getattr(sample, field) / size for sample in part])
                )
        columns += [DiggsColumn("", name, "", [getattr(sample, name) for sample in part]) for name in lapses]
        document.table(document.add(parent, "results"), columns)

    drilling = document.work("measurement/MeasurementWhileDrilling*", hole)
    series(document.add(drilling, "outcome/MWDResult*"), samples[:drilled], grouting=False)
    if samples[drilled:]:
        activity = document.work("constructionActivity/LinearGroutingActivity*", hole)
        document.add(activity, "groutingType", "Compaction")  # the nearest that the schema allows
        path = "continuousGrouting/ContinuousGrouting*/groutingTimeSeries/GroutingTimeSeries*"
        series(document.add(activity, path), samples[drilled:], grouting=True)
        document.add(activity, "totalGroutVolumeActivity", numbers([record.grout_volume]), uom="m3")


def _driven(document: DiggsDocument, hole: Element, depths: Element, record: "DrivenRecord") -> None:
    rows = record.log()
    columns = [
        DiggsColumn("pil", "blow_count", "", [row.blows for row in rows]),
        DiggsColumn("pil", "pen_increment", "m", [row.length for row in rows]),
    ]
    for name, kind in LOGGED.items():
        unit, size = _LOG_UNITS[kind]
        stem = {"stroke": "stk", "rate": "bpm"}.get(name, name)
        for place, ending in enumerate(("avg", "max", "min")):
            values = [None if (v := row.spread(name)[place]) is None else v / size for row in rows]
            if any(value is not None for value in values):
                columns.append(
                    DiggsColumn("pil" * (name in _IN_DICTIONARY), f"{stem}_{ending}", unit, values)
                )
    activity = document.work("constructionActivity/PileDrivingActivity*", hole)
    tester = document.add(activity, "pdaRecord/PDARecord*")
    tips = document.add(
        tester, "pileTipLocation/MultiPointLocation*", srsName=document.link(depths), srsDimension="1"
    )
    document.add(tips, "gml:posList", numbers(row.depth for row in rows))
    document.table(document.add(tester, "pdaRecordResults"), columns)

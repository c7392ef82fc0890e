"""Piles as DIGGS 3. The mapping is in docs/export.md."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from analysis.acip.record import AcipRecord
from analysis.acip.samples import Samples
from analysis.driving.record import DrivenRecord
from analysis.findings import Code
from daq.config.acip import DesignTable
from daq.importers.metadata import METADATA_KEYS
from daq.quantities.channels import LOGGED, RIG_CHANNELS, Channel
from daq.quantities.display import System
from daq.quantities.result_columns import Json
from daq.quantities.units import KEY_UNITS
from daq.results.export.dataset import Dataset, ExportSource
from daq.results.export.diggs_document import DiggsColumn, DiggsDocument, numbers
from daq.results.pile import PileResult
from daq.results.pile_json import SI, pile_json
from daq.storage.output import replacing
from drivers.errors import InputError
from drivers.files.logs import LAPSES
from drivers.files.xml import Element

# For a unit of ours that DIGGS spells otherwise or lacks: the one that it has, and that in SI.
_UNITS = {
    "turns": ("rad", 1 / math.tau),
    "deg": ("dega", math.pi / 180),
    "kJ": ("kN.m", 1e3),
    "bpm": ("1/min", 1 / 60),
}
_IN_DICTIONARY = ("rmx", "csx", "tsx", "emx", "stroke")  # its blow rate must be whole, and a mean is not
_OF_THE_DATA = (Code.DATA_GAP, Code.SENSOR_FAULT, Code.NOT_JUDGED)


def _unit(channel: Channel) -> tuple[str, float]:
    return _UNITS.get(channel.unit) or (channel.unit, KEY_UNITS[channel.unit].size)


def write_diggs(dataset: ExportSource, out: Path, system: System, tables: Sequence[str]) -> list[Path]:
    """Always whole, and in SI."""
    document = None
    for part, piles in dataset.parts():
        for pile in piles:
            document = document or DiggsDocument(pile.job.tables.project.name or Path(dataset.name).stem)
            _add_pile(document, part, pile)
    if document is None:
        raise InputError(f"{dataset.name}: holds no pile to export")
    with replacing(out) as fresh:
        fresh.write_bytes(document.as_bytes())
    return [out]


def _add_pile(document: DiggsDocument, dataset: Dataset, pile: PileResult[Any]) -> None:
    is_cast = pile.kind == "acip"
    notes = [note.text for note in pile.notes] + [SI.message(what) for what in pile.changes]
    notes += [f"{each.status.capitalize()} by {each.by}. Reason: {each.reason}" for each in pile.decisions]
    place = pile.job.schedule.positions.get(pile.listed_as)
    tag = "Borehole" if is_cast else "Sounding"
    hole, depths = document.hole(tag, pile.id, place, pile.depth or 0.0, notes, _facts(pile, pile_json(pile)))
    if is_cast:
        span = pile.record.span.samples
        _cast(document, hole, pile.record, dataset.samples[span.start : span.stop])
    elif pile.record.log():
        _driven(document, hole, depths, pile.record)
    else:
        raise InputError(f"{dataset.name}: DIGGS has no record of vibratory driving. Use csv or xlsx")


def _facts(pile: PileResult[Any], json: Json) -> dict[str, Any]:
    """The keys of the job as they stood for this pile, and its results."""
    facts: dict[str, Any] = {}
    for name in METADATA_KEYS:
        part = pile.job.document.get(name)
        facts |= (
            {f"{name}.{key}": value for key, value in part.items()}
            if isinstance(part, dict)
            else {name: part}
        )
    for key, value in pile.own_keys.items():
        if key not in ("id", "x", "y"):
            facts[f"{'pile' if key in DesignTable.known_keys() else 'criteria'}.{key}"] = value
    if isinstance(pile.record, AcipRecord):
        plan = pile.record.plan
        facts["rig.stroke_volume"] = f"{plan.rig.stroke} m^3"
        facts["rig.depth_step"] = f"{plan.rig.depth_step} m"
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
    facts |= {"pile.id": None, "started": pile.started, "verdict": pile.verdict, "seal": pile.seal}
    facts["decision"] = json.get("decision")
    facts |= {"findings": metadata, "other_findings": [f for f in findings if f not in metadata]}
    return {key: value for key, value in facts.items() if value is not None and value != []}


def _cast(document: DiggsDocument, hole: Element, record: AcipRecord, samples: Samples) -> None:
    elapsed = samples.time - samples.time[0]
    lapses = [name for name in LAPSES if np.ptp(getattr(samples, name))]
    drilled = int((elapsed <= record.drilling_time + 1e-6).sum()) if record.grout_volume else len(samples)

    def series(parent: Element, part: Samples, *, grouting: bool) -> None:
        times = document.add(parent, "timeDomain/TimeIntervalList*", unit="second")
        document.add(times, "timeIntervalList", numbers((part.time - samples.time[0]).round(3).tolist()))
        columns = []
        for name, channel in RIG_CHANNELS.items():
            if name in record.plan.rig.fitted:
                dictionary, code = (channel.diggs[grouting] if channel.diggs else f"#{name}").split("#")
                unit, size = _unit(channel)
                columns.append(DiggsColumn(dictionary, code, unit, (part.column(name) / size).tolist()))
        columns += [DiggsColumn("", name, "", getattr(part, name).tolist()) for name in lapses]
        document.table(document.add(parent, "results"), columns)

    drilling = document.work("measurement/MeasurementWhileDrilling*", hole)
    series(document.add(drilling, "outcome/MWDResult*"), samples[:drilled], grouting=False)
    if samples[drilled:]:
        activity = document.work("constructionActivity/LinearGroutingActivity*", hole)
        document.add(activity, "groutingType", "Compaction")  # the nearest that the schema allows
        path = "continuousGrouting/ContinuousGrouting*/groutingTimeSeries/GroutingTimeSeries*"
        series(document.add(activity, path), samples[drilled:], grouting=True)
        document.add(activity, "totalGroutVolumeActivity", numbers([record.grout_volume]), uom="m3")


def _driven(document: DiggsDocument, hole: Element, depths: Element, record: DrivenRecord) -> None:
    rows = record.log()
    columns = [
        DiggsColumn("pil", "blow_count", "", [row.blows for row in rows]),
        DiggsColumn("pil", "pen_increment", "m", [row.length for row in rows]),
    ]
    for name, channel in LOGGED.items():
        unit, size = _unit(channel)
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

"""A pile's results as JSON. The keys of its figures, and their units, are in `result_columns`."""

from dataclasses import asdict
from datetime import UTC, datetime

import numpy as np

from analysis.acip.record import AcipRecord
from analysis.driving.acceptance import advise
from analysis.driving.blow_record import BlowRecord
from analysis.driving.count_criteria import final_blows, final_capacity
from analysis.driving.match_result import Match
from analysis.driving.progress import final_rows, met_by_estimate_only, set_ups
from analysis.driving.record import DrivenRecord
from daq.quantities import result_columns as columns
from daq.quantities.display import Display
from daq.quantities.result_columns import Json, figures, scaled
from daq.results.pile import PileSummary

SI = Display()


def timestamp(wall: float | None) -> str | None:
    try:
        return None if wall is None else datetime.fromtimestamp(wall, UTC).isoformat(timespec="seconds")
    except (OSError, OverflowError, ValueError):
        return None


def pile_json(pile: PileSummary) -> Json:
    findings = [
        figures(each, columns.FINDING) | {"message": SI.message(each.detail)} for each in pile.findings
    ]
    common = {"id": pile.id, "kind": pile.kind, "depth_m": scaled(pile.depth), "verdict": pile.verdict}
    return common | {"findings": findings} | amendments_json(pile)


def amendments_json(pile: PileSummary) -> Json:
    """Return what stands beside the verdict. A pile that nobody has ruled on has neither key."""
    found: Json = {"loosened_from": pile.loosened_from} if pile.loosened_from else {}
    if decision := pile.decision:
        found["decision"] = asdict(decision) | {"at": timestamp(decision.at)}
    return found


def record_json(pile: PileSummary) -> Json:
    """Apart from the pile's results, which are the same however and whenever the bytes were recorded."""
    started, duration = timestamp(pile.started), scaled(pile.duration)
    return {
        "pile": pile.id,
        "started": started,
        "duration_s": duration,
        "seal": pile.seal,
        "unlisted": pile.unlisted,
    }


def acip_json(record: AcipRecord) -> Json:
    estimate = None
    if bearing := record.bearing:
        remarks = [bearing.hard and bearing.hard.remark, *bearing.capacity.flags, *bearing.capacity.gaps]
        estimate = figures(record, columns.ESTIMATE) | {
            "remarks": [SI.message(each) for each in remarks if each]
        }
    return figures(record, columns.ACIP_PILE) | {
        "remarks": [SI.message(remark) for remark in record.remarks],
        "estimate": estimate,
        "increments": [figures(each, columns.INCREMENT) for each in record.increments],
    }


def driven_json(record: DrivenRecord, *, matches: bool) -> Json:
    rows = final_rows(record)
    final, capacity = final_blows(rows, record.plan), final_capacity(rows, record.plan)
    return figures(record, columns.DRIVEN_PILE) | {
        "final_set_mm": scaled(final and final.set, 1e-3),
        "final_capacity_kN": scaled(capacity, 1e3),
        "fuel_settings": [{"after_blow": after, "setting": words} for after, words in record.fuel_settings],
        "instruction": advise(record).action.lower(),
        "best_estimate_only": met_by_estimate_only(record),
        "blow_count": record.blow_count,
        "log": [figures(each, columns.LOG_ROW) for each in record.log()],
        "breaks": [figures(each, columns.BREAK) for each in record.breaks],
        "restrikes": [figures(each, columns.RESTRIKE) for each in set_ups(record)],
        "blows": [
            _blow(blow, depth, matches) for blow, depth in zip(record.blows, record.depths, strict=True)
        ],
        "vibration": [figures(each, columns.VIBRATION) for each in record.vibrations],
    }


def _blow(blow: BlowRecord, depth: float | None, matches: bool) -> Json:
    result, match = blow.result, blow.match if matches else None
    own = figures(blow, columns.BLOW_FIGURES)
    cubic = {"approximate_kN": scaled(result.cubic.approximate, 1e3), "capacity_kN": own.pop("cubic_kN")}
    return own | {
        "depth_m": scaled(depth),
        "tension_depth_m": scaled(blow.tension.depth),
        "damage_depth_m": scaled(blow.integrity.depth),
        "wave_tsx_MPa": scaled(result.tsx, 1e6),
        "wave_bta_pct": scaled(result.bta, 0.01),
        "case_damping": blow.setup.pile.case_damping,
        "flags": list(result.flags),
        "advice": result.advice,
        "excluded": blow.excluded,
        "gauges_off": sorted(blow.setup.off),
        "cubic": cubic | {"elastic_kN": scaled(result.cubic.elastic, 1e3), "in_range": blow.cubic_in_range},
        "match": match and _match(match, blow.setup.pile.length),
        "rigid_body": figures(result.rigid, columns.RIGID_BODY),
    }


def _match(match: Match, length: float) -> Json:
    friction = np.frombuffer(match.friction, "<f4").astype(float)
    return figures(match, columns.MATCH) | {
        "damage": match.damage and figures(match.damage, columns.MATCHED_DAMAGE),
        "segment_m": scaled(length / len(friction)),
        "friction_kN": (friction / 1e3).round(2).tolist(),
    }

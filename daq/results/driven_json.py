"""A driven pile's results, as JSON."""

import numpy as np

from analysis.driving.acceptance import advise
from analysis.driving.blow_record import QUANTITIES, BlowRecord
from analysis.driving.log import LogRow
from analysis.driving.match_result import Match
from analysis.driving.progress import set_ups
from analysis.driving.record import DrivenRecord
from analysis.driving.vibratory import Vibration
from daq.results.pile_json import Json, scaled

UNITS = {
    **dict.fromkeys(("rmx", "rsp", "rtl", "fmx", "cubic"), ("kN", 1e3)),
    **dict.fromkeys(("csx", "csi", "csb", "tsx"), ("MPa", 1e6)),
    **dict.fromkeys(("vmx", "wave_speed"), ("m_s", 1.0)),
    **dict.fromkeys(("dmx", "dfn"), ("mm", 1e-3)),
    **dict.fromkeys(("bta", "transfer_ratio"), ("pct", 0.01)),
    "emx": ("kJ", 1e3),
    "rate": ("bpm", 1 / 60),
    "stroke": ("m", 1.0),
}


def driven_json(record: DrivenRecord) -> Json:
    return {
        "instruction": advise(record).action.lower(),
        "blow_count": record.blow_count,
        "log": [_row(row) for row in record.log()],
        "breaks": [
            {
                "kind": b.kind,
                "after_blow": b.after,
                "depth_m": scaled(b.depth),
                "duration_s": scaled(b.seconds),
            }
            for b in record.breaks
        ],
        "restrikes": [
            {
                "after_blow": s.after,
                "wait_s": scaled(s.seconds),
                "end_of_driving_kN": scaled(s.end_of_driving, 1e3),
                "restrike_kN": scaled(s.restrike, 1e3),
                "set_up": scaled(s.ratio),
            }
            for s in set_ups(record)
        ],
        "blows": [_blow(blow, depth) for blow, depth in zip(record.blows, record.depths, strict=True)],
        "vibration": [_vibration(vibration) for vibration in record.vibrations],
    }


def _row(row: LogRow) -> Json:
    figures = {
        f"{name}{ending}_{unit}": scaled(value, size)
        for name, (unit, size) in UNITS.items()
        for ending, value in zip(("", "_max", "_min"), row.spread(name), strict=True)
    }
    return {
        "depth_m": scaled(row.depth),
        "length_m": scaled(row.length),
        "blows": row.blows,
        "flagged": row.flagged,
        "blows_per_m": scaled(row.blows_per_metre),
        "set_mm": scaled(row.set, 1e-3),
    } | figures


def _blow(blow: BlowRecord, depth: float | None) -> Json:
    result, cubic = blow.result, blow.result.cubic
    figures = {
        f"{n}_{unit}": scaled(QUANTITIES[n](blow), size) for n, (unit, size) in UNITS.items() if n != "cubic"
    }
    return figures | {
        "depth_m": scaled(depth),
        "tension_depth_m": scaled(result.tension_depth),
        "damage_depth_m": scaled(result.damage_depth),
        "case_damping": blow.setup.pile.case_damping,
        "flags": list(result.flags),
        "advice": result.advice,
        "excluded": blow.excluded,
        "gauges_off": sorted(blow.setup.off),
        "cubic": {
            "approximate_kN": scaled(cubic.approximate, 1e3),
            "capacity_kN": scaled(cubic.improved, 1e3),
            "in_range": cubic.in_range,
        },
        "match": _match(blow.match, blow.setup.pile.length) if blow.match else None,
        "rigid_body": {f"{name}_kN": scaled(value, 1e3) for name, value in result.rigid._asdict().items()},
    }


def _match(match: Match, length: float) -> Json:
    friction = np.frombuffer(match.friction, "<f4").tolist()
    forces = {name: getattr(match, name) for name in ("capacity", "low", "high", "shaft", "toe", "davisson")}
    small = ("computed_set", "measured_set", "shaft_quake", "toe_quake", "toe_gap")
    damage = match.damage and {
        "impedance_pct": scaled(match.damage[0], 0.01),
        "top_m": scaled(match.damage[1]),
        "bottom_m": scaled(match.damage[2]),
    }
    return {
        **{f"{name}_kN": scaled(value, 1e3) for name, value in forces.items()},
        "quality": scaled(match.quality, 0.01),
        "poor": match.poor,
        "lower_bound": match.lower_bound,
        "case_damping": scaled(match.case_damping),
        **{f"{name}_mm": scaled(getattr(match, name), 1e-3) for name in small},
        "shaft_damping_s_m": scaled(match.shaft_damping),
        "toe_damping_s_m": scaled(match.toe_damping),
        "plug_mass_kg": scaled(match.plug_mass),
        "damage": damage,
        "segment_m": scaled(length / len(friction)),
        "friction_kN": [round(force / 1e3, 2) for force in friction],
    }


def _vibration(vibration: Vibration) -> Json:
    return {
        "frequency_Hz": scaled(vibration.frequency),
        "force_kN": scaled(vibration.force, 1e3),
        "amplitude_mm": scaled(vibration.amplitude, 1e-3),
        "resistance_kN": scaled(vibration.resistance, 1e3),
        "stiffness_kN_cm3": scaled(vibration.stiffness, 1e9),
        "misfit_pct": scaled(vibration.misfit, 0.01),
    }

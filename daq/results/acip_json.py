"""An ACIP pile's results, as JSON."""

from analysis.acip.bearing import Bearing
from analysis.acip.plan import AcipPlan
from analysis.acip.record import AcipRecord, Increment
from daq.results.pile_json import SI, Json, scaled

_COARSE = 0.05  # of an increment's volume, in one stroke


def acip_json(record: AcipRecord) -> Json:
    return {
        "grout_m3": scaled(record.grout_volume),
        "grout_factor": scaled(record.grout_factor),
        "initial_head_m": scaled(record.initial_head),
        "grout_return_m": scaled(record.grout_return),
        "inferred_return_m": scaled(record.inferred_return),
        "redrills": record.redrills,
        "feed": record.plan.feed,
        "least_in_hand_m": scaled(record.least_in_hand),
        "at_refusal": record.at_refusal,
        "ground_shift_m": scaled(record.ground_shift),
        "cutoff_depth_m": scaled(record.plan.cutoff_depth),
        "ground_elevation_m": scaled(record.plan.elevation(0)),
        "cutoff_elevation_m": scaled(record.plan.elevation(record.plan.cutoff_depth)),
        "tip_elevation_m": scaled(record.plan.elevation(record.depth)),
        "remarks": [SI.message(remark) for remark in record.remarks],
        "estimate": record.bearing and _estimate(record.bearing, record.plan),
        "increments": [_increment(increment) for increment in record.increments],
    }


def _estimate(bearing: Bearing, plan: AcipPlan) -> Json:
    capacity, hard = bearing.capacity, bearing.hard
    remarks = [*([hard.remark] if hard and hard.remark else []), *capacity.flags, *capacity.gaps]
    return {
        "capacity_kN": scaled(capacity.total, 1e3),
        "at_least_kN": scaled(capacity.credited, 1e3),
        **{f"{part}_kN": scaled(getattr(capacity, part), 1e3) for part in ("shaft", "base", "socket")},
        "required_kN": scaled(plan.criteria.capacity, 1e3),
        "socket_m": scaled(bearing.socket),
        "boring_top_m": scaled(hard.boring) if hard else None,
        "found_top_m": scaled(hard.found) if hard else None,
        "remarks": [SI.message(remark) for remark in remarks],
    }


def _increment(increment: Increment) -> Json:
    return {
        "top_m": scaled(increment.top),
        "bottom_m": scaled(increment.bottom),
        "penetration_rate_m_s": scaled(increment.penetration_rate),
        "rotation_rpm": scaled(increment.rotation_speed, 1 / 60),
        "turns_per_pitch": scaled(increment.turns_per_pitch),
        "kdk_pressure_kPa": scaled(increment.kdk_pressure, 1e3),
        "torque_kNm": scaled(increment.torque, 1e3),
        "crowd_pressure_kPa": scaled(increment.crowd_pressure, 1e3),
        "crowd_force_kN": scaled(increment.crowd_force, 1e3),
        "tilt_pct": scaled(increment.tilt, 0.01),
        "installation_effort": scaled(increment.effort),
        "cumulative_effort_m": scaled(increment.cumulative_effort),
        "grout_pressure_kPa": scaled(increment.grout_pressure, 1e3),
        "grout_m3": scaled(increment.grout_volume),
        "grout_factor": scaled(increment.grout_factor),
        "diameter_m": scaled(increment.diameter),
        "in_hand_m": scaled(increment.head_in_hand),
    }


def plan_warnings(plan: AcipPlan) -> list[str]:
    warnings = []
    if plan.feed == "pumped" and (share := plan.stroke_height / plan.criteria.increment) > _COARSE:
        warnings.append(
            f"The grout meter is too coarse for the increment: one stroke is {share:.0%} of its volume. "
            "One increment's factor may be off by that much, so only a larger shortfall is a finding"
        )
    fitted = plan.rig.fitted
    unchecked = {
        "length (no design_depth)": plan.design_depth is None,
        "tilt (no inclinometer)": "tilt_x" not in fitted,
        "turns per pitch (no rotation or auger_pitch)": "rotation" not in fitted or not plan.auger_pitch,
        "grout pressure (no gauge)": "grout_pressure" not in fitted and plan.feed == "pumped",
    }
    if missing := [words for words, is_missing in unchecked.items() if is_missing]:
        warnings.append(f"Not checked: {', '.join(missing)}")
    return warnings

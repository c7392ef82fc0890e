"""What the line's pressure says of the pump: air, a jam, or a counter that has died."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.acip.meter import GroutKnowledge, MeterLog
from analysis.acip.passes import GroutingPass
from analysis.acip.plan import ENTRY_DEPTH, AcipPlan, Rig
from analysis.acip.samples import Samples
from analysis.arrays import Floats, first, last, median, runs, steps

_LEVEL_STROKES = 30  # over which a pile's own level of pressure is taken
_LEAST_LEVEL = 1e5  # Pa; a line with less cannot show a collapse
_AIR_STROKES = 3  # at the least
_DEEPEST_DIP = 0.4  # of the pressure under which a stroke is air
_JAM_WAIT = 4.0  # s
_SLOWEST_FLOW = 0.0015  # m³/s, at which the next stroke is still waited for
_JAM_HISTORY = 60  # samples
_BLIND_LIFT = 0.6  # m lifted at working pressure, with no count, that show the counter to be dead
_WORKING = (0.5, 1.5)  # times the pile's own level
_LEAST_WORKING = 3e5  # Pa, where the pile has no level yet

Stretch = tuple[int, int]
"""A start and a stop among the pile's samples."""


@dataclass(frozen=True, slots=True, eq=False)
class PumpLog:
    meter: MeterLog
    """Without the strokes of air. Nothing is known from where the counter died."""
    credit: Floats
    """What of each step's volume went into the pile, and not into an empty stem."""
    air: list[Stretch]
    jams: list[Stretch]
    counter_died: int | None
    """The sample from which the pump worked and the counter did not."""


def check_pump(samples: Samples, meter: MeterLog, passes: list[GroutingPass], plan: AcipPlan) -> PumpLog:
    """Return the meter's count, as far as the pressure bears it out."""
    volume, known = meter.volume.copy(), meter.known.copy()
    pumped_feed = plan.feed == "pumped"
    if pumped_feed:
        volume[: passes[0].start + 1 if passes else None] = 0  # fluid on the way down
    in_stem = steps(np.minimum(volume.cumsum(), plan.rig.stem_volume)) * pumped_feed
    strokes = np.flatnonzero(
        (volume > 0) & (in_stem == 0) & (known == GroutKnowledge.PLACE) & (samples.depth > 0)
    )
    strokes, peaks = _peaks(samples.grout_pressure, strokes)

    air = _air(samples.time, volume, strokes, peaks, plan) if passes else []
    for start, stop in air:
        volume[start:stop] = 0
    credit = (volume - in_stem).clip(min=0)
    if pumped_feed and passes and len(peaks):
        credit[: _primed(strokes, peaks, passes[0], plan)] = 0

    died = _counter_died(samples, meter, median(peaks), plan) if pumped_feed and plan.measures_grout else None
    if died is not None:
        known[died + 1 :] = GroutKnowledge.NOTHING
    jams = [jam for jam in _jams(samples, meter, passes, plan) if died is None or jam[1] <= died]
    return PumpLog(MeterLog(volume, known, meter.counted_to), credit, air, jams, died)


def _peaks(pressure: Floats, strokes: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Return the strokes that have a pressure, and the greatest (Pa) since the stroke before each."""
    if not len(strokes):
        return strokes, np.zeros(0)
    peaks = np.fmax.reduceat(pressure[: strokes[-1] + 1], np.concatenate((strokes[:1], strokes[:-1] + 1)))
    return strokes[~np.isnan(peaks)], peaks[~np.isnan(peaks)]


def _upper_quartile(values: Floats) -> Floats:
    """Along the last axis. A piston's dips do not pull it down, nor a plug's spike up."""
    return np.sort(values)[..., (values.shape[-1] - 1) * 3 // 4]


def _primed(strokes: np.ndarray, peaks: Floats, first_pass: GroutingPass, plan: AcipPlan) -> int:
    """Return the sample at which the pressure first came up. Strokes before it only filled the line."""
    level = float(_upper_quartile(peaks[: 2 * _LEVEL_STROKES]))
    up = first(peaks >= plan.criteria.air_pressure_share * level) or 0
    left_toe = first(first_pass.lift > plan.toe_zone)
    if up < _AIR_STROKES or level < _LEAST_LEVEL:
        return 0
    return int(strokes[up]) if left_toe is None else min(int(strokes[up]), first_pass.start + left_toe)


def _air(time: Floats, volume: Floats, strokes: np.ndarray, peaks: Floats, plan: AcipPlan) -> list[Stretch]:
    """Return where the counter went on counting while the pressure stayed far under its level just before."""
    share = plan.criteria.air_pressure_share
    if len(peaks) <= _AIR_STROKES or peaks.min() >= share * peaks.max():
        return []
    opening = np.full(_LEVEL_STROKES, median(peaks[:_LEVEL_STROKES]))
    level = _upper_quartile(sliding_window_view(np.concatenate((opening, peaks[:-1])), _LEVEL_STROKES))
    collapses = (sliding_window_view(peaks, _AIR_STROKES).max(axis=1) < share * level[: 1 - _AIR_STROKES]) & (
        level[: 1 - _AIR_STROKES] >= _LEAST_LEVEL
    )
    collapses[: first(peaks >= share * level)] = False  # the pressure must have come up before it can fall
    waits = time[strokes] - time[np.concatenate((strokes[:1] - 1, strokes[:-1]))]
    pumped_for = waits.clip(max=2 * median(waits)).cumsum()  # a clock that stops with the pump
    found: list[Stretch] = []
    at = 0
    while (begins := first(collapses[at:])) is not None:
        begins += at
        back = first(peaks[begins:] >= share * level[begins])
        at = len(peaks) if back is None else begins + back
        if pumped_for[at - 1] - pumped_for[begins - 1] < plan.criteria.air_time:
            continue
        only_dips = median(peaks[begins:at]) > share * _DEEPEST_DIP * level[begins]
        if not (only_dips and _beats_with_sampling(volume, strokes[begins:at], plan.rig)):
            found.append((int(strokes[begins]), int(strokes[at - 1]) + 1))
    return found


def _beats_with_sampling(volume: Floats, strokes: np.ndarray, rig: Rig) -> bool:
    """Whether these strokes came in time with the samples, so that each could catch the same changeover."""
    pumping = np.flatnonzero(volume)
    counts = np.rint(volume / rig.stroke) if rig.stroke else np.zeros(len(volume))
    # A smooth flow also rises by one step a sample, and has no changeover.
    is_counter = rig.counts_strokes or np.ptp(counts[pumping[0] + 1 : pumping[-1]]) > 0
    usual = median(counts[strokes])
    slips = np.count_nonzero(counts[strokes] != usual) + np.count_nonzero(np.diff(strokes) > 1)
    return bool(is_counter and 1 <= usual <= 2 and slips <= 2)


def _counter_died(samples: Samples, meter: MeterLog, level: float, plan: AcipPlan) -> int | None:
    """Return the last sample that the counter saw, if the lift then went on at working pressure."""
    depth, pressure = samples.depth, samples.grout_pressure
    since = max(last(meter.maybe_flowing) or 0, int(depth.argmax()))
    if depth[since] <= max(plan.criteria.max_inferred_return, plan.cutoff_depth):
        return None  # here a crew may stop the pump, and a shut line holds its pressure
    low, high = (_LEAST_WORKING, np.inf) if np.isnan(level) else (share * level for share in _WORKING)
    lift = -steps(np.minimum.accumulate(depth[since:]).clip(min=ENTRY_DEPTH))
    working = float(lift[(pressure[since:] >= low) & (pressure[since:] <= high)].sum())
    return since if working > max(_BLIND_LIFT + 2 * plan.stroke_height, 0.6 * lift.sum()) else None


def _jams(samples: Samples, meter: MeterLog, passes: list[GroutingPass], plan: AcipPlan) -> list[Stretch]:
    """Return where the pressure rose and nothing flowed, from the moment at which that became a jam."""
    time, pressure, criteria = samples.time, samples.grout_pressure, plan.criteria
    wait = max(_JAM_WAIT, plan.rig.stroke / _SLOWEST_FLOW)
    left_toe = first(passes[0].lift > plan.toe_zone) if passes else None
    plug_out = len(time) if left_toe is None else passes[0].start + left_toe
    jams = []
    for start, stop in runs(~meter.maybe_flowing & (pressure >= criteria.jam_pressure)):
        if time[stop - 1] - time[start] < wait:
            continue
        history = slice(max(start - _JAM_HISTORY, 0), max(start, 1))
        pumping = pressure[history][meter.volume[history] > 0]
        usual = np.nan_to_num(median(pumping if len(pumping) > 2 * _AIR_STROKES else pressure[history]))
        patience = max(wait, criteria.plug_time) if start < plug_out else wait
        for rose, fell in runs(pressure[start:stop] >= usual + criteria.jam_pressure):
            if (
                late := first(time[start + rose : start + fell] - time[start + rose] >= patience)
            ) is not None:
                jams.append((start + rose + late, start + fell))
    return jams

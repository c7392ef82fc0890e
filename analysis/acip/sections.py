"""A sectional auger: the sensor follows the drive head, which also travels while the tip stands still."""

from typing import NamedTuple

import numpy as np

from analysis.acip.plan import AcipPlan
from analysis.acip.samples import Samples
from analysis.arrays import STILL, Floats, held, runs, steps

_PLAY = 0.4  # m by which the head's travel may differ from a section's length
_UNCOUPLING = 3.0  # s, at the least, for which the head stands before it travels
_CHANGE_TIME = 120.0  # s that a change of section may take
_NUDGE = 0.1  # m; a shorter move does not break a travel


class _HeadTravel(NamedTuple):
    start: int
    end: int
    is_free: bool
    """Nothing turned and nothing flowed, so the head may have been uncoupled."""


def tip_depths(samples: Samples, plan: AcipPlan) -> Floats:
    """Return the depth of the tip (m), from that of the drive head.

    The head adds a section when it has drilled to the end of its stroke, stops, and goes up by a section's
    length without turning. It takes one off by the same travel downward, after a lift. A travel that is
    still going on counts already, so that the cab's depth stands still meanwhile.
    """
    if (section := plan.rig.section_length) is None:
        return samples.depth
    head = held(samples.depth)
    tip, added = samples.depth.copy(), 0
    stroke_began, came_down, stopped_at = np.inf, True, -np.inf
    moves, gaps = _moves(samples, head), samples.time[steps(samples.time) > plan.longest_step]
    for move in moves:
        travel = float(head[move.end] - head[move.start])
        stroke_began = min(stroke_began, float(head[move.start]))
        unfinished = move is moves[-1] and samples.time[-1] - samples.time[move.end] < _UNCOUPLING
        fits = abs(travel) <= section + _PLAY and (unfinished or abs(travel) >= section - _PLAY)
        at_stroke_end = came_down and head[move.start] - stroke_began >= section - _PLAY
        due = at_stroke_end if travel < 0 else added > 0 and not came_down
        plain = move.is_free and fits and samples.time[move.start] - stopped_at >= _UNCOUPLING
        # A gap may hide part of a travel. Missed, it would put every later depth out by a section.
        hidden = ((gaps > samples.time[move.start] - _CHANGE_TIME) & (gaps <= samples.time[move.end])).any()
        if due and (plain or (hidden and abs(travel) > _PLAY)):
            stands_at = head[move.start] + added * section
            change = 1 if travel < 0 else -1
            tip[move.end + 1 :] += change * section
            tip[move.start : None if unfinished else move.end + 1] = stands_at
            added += change
            stroke_began = float(head[move.end])  # it must work this stroke before it can travel again
        came_down, stopped_at = travel > 0, samples.time[move.end]
    return tip


def _moves(samples: Samples, head: Floats) -> list[_HeadTravel]:
    """Return the head's moves in order. A halt does not end a free one that then goes on the same way."""
    change, working = steps(head), samples.turning | samples.flowing
    stretches = sorted([*runs(change > STILL / 4), *runs(change < -STILL / 4)])
    moves: list[_HeadTravel] = []
    for start, stop in stretches:
        travel = head[stop - 1] - head[start - 1]
        if abs(travel) < _NUDGE and not (stop == len(head) and abs(travel) > STILL):
            continue
        before = moves[-1] if moves else None
        same_way = before is not None and (head[before.end] - head[before.start]) * travel > 0
        if before and same_way and before.is_free and not working[before.end : stop].any():
            moves[-1] = before._replace(end=stop - 1)
        else:
            moves.append(_HeadTravel(start - 1, stop - 1, not working[start:stop].any()))
    return moves

"""What the grout meter counted between each two samples, and how well that is known."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.acip.plan import AcipPlan
from analysis.acip.samples import Samples
from analysis.arrays import Floats, Mask, steps


class GroutKnowledge(IntEnum):
    """How much is known of the grout in a length, from least to most."""

    NOTHING = 0
    TOTAL = 1
    PLACE = 2


class MeterLog(NamedTuple):
    """Each array holds the step that leads to each sample."""

    volume: Floats
    known: NDArray[np.int_]
    counted_to: int
    """The last sample whose grout is in. A meter on a port of its own runs a little behind the depth."""

    @property
    def maybe_flowing(self) -> Mask:
        return (self.volume > 0) | (self.known < GroutKnowledge.PLACE)


def read_meter(samples: Samples, away: Mask, plan: AcipPlan, *, ended: bool) -> MeterLog:
    """Return the volume (m³) of each step. `away` marks those in which the auger was out of the hole."""
    count, time = len(samples), samples.time
    known = np.full(count, GroutKnowledge.NOTHING, int)
    read = np.flatnonzero(~np.isnan(samples.grout_volume))
    if not len(read):
        return MeterLog(np.zeros(count), known, count - 1)
    totals = samples.grout_volume
    volume = np.maximum(
        steps(totals if len(read) == count else np.interp(np.arange(count), read, totals[read])), 0
    )
    lapsed = steps(samples.unmetered[read] + samples.restarts[read]) != 0
    between = np.where(steps(time[read]) > plan.longest_step, GroutKnowledge.TOTAL, GroutKnowledge.PLACE)
    between[lapsed] = GroutKnowledge.NOTHING
    known[read[0] + 1 : read[-1] + 1] = between[1:].repeat(read[1:] - read[:-1])
    behind = time[-1] - time[read[-1]] <= (plan.criteria.max_gap if ended else plan.longest_step)
    if behind:
        known[read[-1] + 1 :] = GroutKnowledge.PLACE
    volume[away], known[away], known[0] = 0, GroutKnowledge.PLACE, GroutKnowledge.PLACE
    return MeterLog(volume, known, int(read[-1]) if behind and not ended else count - 1)

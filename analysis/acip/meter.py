"""What the grout meter counted between each two samples, and how well that is known."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.acip.arrays import Floats, Mask, steps
from analysis.acip.plan import AcipPlan
from analysis.acip.samples import Samples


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
    volume = steps(np.interp(np.arange(count), read, samples.grout_volume[read])).clip(min=0)
    lapsed = (np.diff(samples.unmetered[read]) != 0) | (np.diff(samples.restarts[read]) != 0)
    between = np.where(np.diff(time[read]) > plan.longest_step, GroutKnowledge.TOTAL, GroutKnowledge.PLACE)
    known[read[0] + 1 : read[-1] + 1] = np.repeat(
        np.where(lapsed, GroutKnowledge.NOTHING, between), np.diff(read)
    )
    behind = time[-1] - time[read[-1]] <= (plan.criteria.max_gap if ended else plan.longest_step)
    if behind:
        known[read[-1] + 1 :] = GroutKnowledge.PLACE
    volume[away], known[away], known[0] = 0, GroutKnowledge.PLACE, GroutKnowledge.PLACE
    return MeterLog(volume, known, int(read[-1]) if behind and not ended else count - 1)

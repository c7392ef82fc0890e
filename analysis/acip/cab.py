"""All that the cab shows of a workday at its latest sample."""

from dataclasses import dataclass, replace

from analysis.acip.guidance import Lifting, Phase, advise, between_piles, lifting_of, phase_of
from analysis.acip.plan import AcipPlan
from analysis.acip.rates import Rates, rates_of
from analysis.acip.record import AcipRecord
from analysis.acip.samples import Sample
from analysis.acip.workday import Workday
from analysis.findings import Advice


@dataclass(frozen=True, slots=True)
class CabView:
    phase: Phase
    plan: AcipPlan
    """Of the record, or else of the next pile."""
    record: AcipRecord | None
    """Of the open hole, or else of the pile just finished."""
    is_open: bool
    sample: Sample | None
    """The latest, with the depth of the tip below this pile's ground."""
    rates: Rates
    lifting: Lifting
    advice: Advice

    @property
    def redrill_to(self) -> float | None:
        """The depth (m) that the operator is being sent to."""
        return self.record.redrill_to if self.record and self.is_open else None


def cab_view(day: Workday) -> CabView:
    """Return the open pile, the rates and the instruction, as the verdict's own functions give them."""
    piles, hole, sample = day.piles(), day.open_hole, day.latest
    samples = day.recent_samples
    if hole and not hole.tip_is_out:
        samples = hole.samples
    else:
        samples = replace(samples, depth=samples.depth - piles.ground)
    sample = sample._replace(depth=float(samples.depth[-1])) if sample and len(samples) else sample
    rates = rates_of(samples, hole.plan if hole else day.plan)
    if hole is None:
        record = piles.last.final.record if piles.last else None
        next_plan = day.plan.for_pile(piles.next_id(day.plan))
        phase, plan = (Phase.DONE, record.plan) if record else (Phase.IDLE, next_plan)
        return CabView(
            phase,
            plan,
            record,
            False,
            sample,
            rates,
            Lifting(),
            between_piles(next_plan, record, rates, sample.time if sample else 0.0),
        )
    log, record = hole.present
    lifting = lifting_of(log, hole.plan, rates)
    phase = Phase.REDRILLING if hole.tip_is_out and log.passes else phase_of(log, hole.plan)
    return CabView(
        phase, hole.plan, record, True, sample, rates, lifting, advise(log, record, rates, lifting)
    )

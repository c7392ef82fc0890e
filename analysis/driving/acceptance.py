"""A driven pile against its criteria: the findings, and the one instruction."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from analysis.driving.blow_record import BlowRecord
from analysis.driving.count_criteria import final_capacity, has_stroke, stroke_of
from analysis.driving.progress import DrivingProgress, final_rows, met_by_estimate_only, progress_of
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import (
    damage_of,
    greatest_tension,
    other_wave_speed,
    settled,
    shortening,
    shows_damage,
)
from analysis.findings import Advice, Code, Finding, Message

_RECENT = 10  # blows over which an alarm stands
_BROKEN = 0.6
GATES_IS_ROUGH = (
    "A formula is rough: on 375 published dynamic tests, Gates was within 30 % in only 55 % of them"
)


def findings_of(record: DrivenRecord) -> list[Finding]:
    """Return all that keeps the pile from passing, with failures first."""
    blows = list(record.counted())
    findings = [*_of_damage(record), *_overstresses(record, blows, greatest_tension(record))]
    findings += [*_of_gauges(blows), *_of_criteria(record, progress_of(record))]
    if record.plan.has_depth_channel and (unknown := record.depths.count(None)):
        findings.append(_finding(Code.DATA_GAP, "Depth is unknown for {} blows: check its sensor", unknown))
    return sorted(findings, key=lambda finding: finding.severity != "fail")


def alarms_of(record: DrivenRecord) -> list[Finding]:
    """Return what is wrong in the last ten blows."""
    blows = list(islice(record.counted(), _RECENT))
    findings = [*_overstresses(record, blows, _tension(record, _RECENT)), *_of_gauges(blows)]
    if any(shows_damage(record, blow) for blow in settled(record, _RECENT)) or shortening(record):
        findings[:0] = _of_damage(record)
    if record.plan.has_depth_channel and None in record.depths[-_RECENT:-1]:
        findings.append(_finding(Code.DATA_GAP, "Depth is unknown: check its sensor"))
    return findings


def cautions_of(record: DrivenRecord) -> list[Message]:
    """Return what the engineer should know, though it does not keep the pile from passing."""
    cautions = []
    if record.pile and (speed := other_wave_speed(record)):
        words = "The wave speed measures {:wave_speed}, not the job's {:wave_speed}: check it and the length"
        cautions.append(Message(words, speed, record.pile.wave_speed))
    if met_by_estimate_only(record) and not record.plan.criteria.low_end:
        words = "Only the match's best estimate reaches {:force}. The low end of its interval does not"
        cautions.append(Message(words, record.plan.criteria.capacity or 0))
    if record.plan.criteria.method == "gates":
        cautions.append(Message(GATES_IS_ROUGH))
    return cautions


def _finding(code: Code, words: str, *values: float | str) -> Finding:
    return Finding(code, None, None, Message(words, *values))


def _of_damage(record: DrivenRecord) -> Iterator[Finding]:
    if damage := damage_of(record):
        bta, depth = damage.worst.integrity
        words = "BTA {:percent}, {:length} below the gauges" + ": a break" * ((bta or 0) < _BROKEN)
        yield _finding(Code.DAMAGE if damage.confirmed else Code.POSSIBLE_DAMAGE, words, bta or 0, depth or 0)
    elif lost := shortening(record):
        yield _finding(
            Code.POSSIBLE_DAMAGE, "The toe's echo is {:length} nearer than in the first blows", lost
        )


def _of_gauges(blows: list[BlowRecord]) -> Iterator[Finding]:
    counts = Counter((advice, s.result.flags[0] == "data_gap") for s in blows for advice in s.result.advice)
    for (advice, lost), count in counts.items():
        words = advice.replace("{", "(").replace("}", ")") + " ({} of {} blows)"
        yield _finding(Code.DATA_GAP if lost else Code.SENSOR_FAULT, words, count, len(blows))


def _tension(record: DrivenRecord, count: int) -> float:
    return max((blow.tension.stress or 0.0 for blow in settled(record, count)), default=0.0)


def _overstresses(record: DrivenRecord, blows: list[BlowRecord], tension: float | None) -> Iterator[Finding]:
    criteria = record.plan.criteria
    compression = max((stress or 0.0 for b in blows for stress in (b.result.csx, b.result.csb)), default=0.0)
    for words, measured, names, limit in (
        ("Compression", compression, ("csx", "csb"), criteria.max_compression),
        ("Tension", tension or 0.0, ("tsx",), criteria.max_tension),
    ):
        stresses = [measured]
        stresses += [value or 0.0 for row in record.imported for name in names for value in row.spread(name)]
        if limit and max(stresses) > limit:
            yield _finding(Code.OVERSTRESS, words + " {:stress}, over {:stress}", max(stresses), limit)


def _of_criteria(record: DrivenRecord, progress: DrivingProgress) -> Iterator[Finding]:
    criteria = record.plan.criteria
    if record.vibrations:
        yield _finding(Code.NOT_JUDGED, "Vibratory driving is measured, and not held to criteria")
    elif not criteria.ends_driving:
        yield _finding(Code.NOT_JUDGED, "The job gives no capacity, min_blows, min_depth or refusal_blows")
    elif progress.met:
        return
    elif progress.deep_enough is False:
        depth, least = record.depth or 0, criteria.min_depth or 0
        yield Finding(
            Code.SHORT_PILE, depth, least, Message("Driven to {:length} of {:length}", depth, least)
        )
    elif progress.refusal and criteria.capacity and progress.run < progress.needed:
        yield _finding(Code.REFUSAL, "The pile refused before it showed {:force}", criteria.capacity)
    elif met_by_estimate_only(record):
        yield Finding(Code.NOT_JUDGED, None, None, _lacking(record, progress))
    elif progress.shortfall is not None:
        words = "Capacity {:force} in the last blows, under {:force}"
        yield _finding(Code.LOW_CAPACITY, words, progress.shortfall, criteria.capacity or 0)
    elif (count := progress.in_length) and count.is_whole and count.blows < (criteria.min_blows or 0):
        words = "{} blows in the last {:displacement}, under {}"
        yield _finding(
            Code.LOW_CAPACITY, words, int(count.blows), criteria.min_blows_length, criteria.min_blows or 0
        )
    else:
        yield Finding(Code.NOT_JUDGED, None, None, _lacking(record, progress))


def _lacking(record: DrivenRecord, progress: DrivingProgress) -> Message:
    criteria = record.plan.criteria
    if progress.deep_enough is False:
        return Message("{:length} to minimum depth", (criteria.min_depth or 0) - (record.depth or 0))
    if (
        criteria.method == "match"
        and (last := next(record.counted(), None))
        and last.match
        and not last.fitting_match
    ):
        return Message("The match is poor: check the length and wave speed")
    if met_by_estimate_only(record):
        return Message("Only the best estimate reaches {:force}", criteria.capacity or 0)
    if why := _lacking_in_count(record, progress):
        return why
    if criteria.capacity and progress.run < progress.needed:
        return Message("{} of {} blows at {:force}", progress.run, progress.needed, criteria.capacity)
    if progress.deep_enough is None:
        return Message("Depth is unknown")
    return Message("No refusal yet" if criteria.refusal_blows else "The last blow is flagged")


def _lacking_in_count(record: DrivenRecord, progress: DrivingProgress) -> Message | None:
    """Return what keeps the blow count and the stroke from meeting the criteria, where they are judged."""
    plan, criteria, rows = record.plan, record.plan.criteria, final_rows(record)
    needs_capacity = criteria.capacity and progress.run < progress.needed
    if needs_capacity and not criteria.reads_the_count:
        if record.blows or any(row.spread("rmx").mean is not None for row in rows):
            return None
        return Message('No gauges gave a capacity: set [criteria] method = "gates" or "wave-equation"')
    if not rows or not (
        needs_capacity or progress.in_length or (criteria.refusal_blows and not record.blows)
    ):
        return None
    last, stroke = rows[-1], stroke_of(rows[-1])
    if last.length is None and not last.stated_count:
        return Message("No length is known for the last {} blows: give the depth", last.blows)
    if last.flagged:
        return Message("Some of the last blows are in doubt: mend their count")
    if stroke is None and (needs_capacity or criteria.min_stroke):
        return Message("The stroke is unknown")
    if not has_stroke(stroke, plan):
        return Message("Stroke {:depth}, under {:depth}", stroke or 0, criteria.min_stroke or 0)
    if needs_capacity:
        if (capacity := final_capacity(rows, plan)) is None:
            return Message("The last {} blows show no capacity", criteria.blows)
        return Message("{:force} of {:force}", capacity, criteria.capacity or 0)
    if (count := progress.in_length) and count.at_stroke < (criteria.min_blows or 0):
        words = "{} of {} blows in {:displacement}"
        return Message(words, int(count.at_stroke), criteria.min_blows or 0, criteria.min_blows_length)
    return None


def advise(record: DrivenRecord) -> Advice:
    """Return the inspector's one instruction after the latest blow."""
    if not record.begun:
        return Advice("ok", "READY", Message("waiting for a blow"))
    last, progress = list(islice(record.counted(), 1)), progress_of(record)
    if (damage := damage_of(record)) and damage.confirmed:
        bta, depth = damage.worst.integrity
        return Advice("stop", "STOP: DAMAGE", Message("BTA {:percent} at {:length}", bta or 0, depth or 0))
    if progress.met:
        words = "{} blows at {:force}" + ", by the best estimate only" * met_by_estimate_only(record)
        detail = Message(words, progress.run, record.plan.criteria.capacity or 0)
        by_gauges = progress.run and not record.plan.criteria.reads_the_count
        return Advice("ok", "CRITERIA MET", detail if by_gauges else Message("stop driving"))
    if progress.refusal:
        return Advice("stop", "STOP: REFUSAL", _lacking(record, progress))
    if over := next(_overstresses(record, last, _tension(record, 1)), None):
        return Advice("stop", "REDUCE ENERGY", over.detail)
    if last and last[0].result.faulty:
        return Advice("warn", "CHECK GAUGES", Message("{}", last[0].result.flags[0].replace("_", " ")))
    if not record.plan.criteria.ends_driving:
        return Advice("warn", "NO CRITERIA", Message("the job sets none"))
    if record.plan.counts_blows and not record.plan.has_depth_channel:
        if record.depth is None:
            return Advice("warn", "GIVE DEPTH", Message("no count can be judged without it"))
        if record.open_blows:
            return _before_the_mark(record)
    return Advice("go", "KEEP DRIVING", _lacking(record, progress))


def _before_the_mark(record: DrivenRecord) -> Advice:
    """The pile has not reached its next mark, so it has moved less than that. Only a depth can prove it."""
    trial, mark = record.fork(), record.next_mark or 0.0
    trial.mark(mark)
    progress = progress_of(trial, replace(record.plan.criteria, min_depth=None))
    least = record.plan.criteria.min_depth
    if progress.refusal or (progress.met and (least is None or (record.depth or 0) >= least - 1e-6)):
        return Advice("warn", "COUNT REACHED", Message("stop, and give the depth"))
    return Advice("go", "KEEP DRIVING", Message("to the mark at {:depth}", mark))

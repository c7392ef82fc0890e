"""A driven pile against its criteria: the findings, and the one instruction."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from analysis.driving.blow_record import BlowRecord
from analysis.driving.progress import DrivingProgress, progress_of
from analysis.driving.record import DrivenRecord
from analysis.findings import Advice, Code, Finding, Message

_RECENT = 10  # blows over which an alarm stands
_CONFIRMED = 3  # blows that show damage
_BROKEN = 0.6


def findings_of(record: DrivenRecord) -> list[Finding]:
    """Return all that keeps the pile from passing, with failures first."""
    blows = list(record.counted())
    findings = [*_of_blows(record, blows), *_of_criteria(record, progress_of(record))]
    if record.plan.has_depth_channel and (unknown := record.depths.count(None)):
        findings.append(_finding(Code.DATA_GAP, "Depth is unknown for {} blows: check its sensor", unknown))
    return sorted(findings, key=lambda finding: finding.severity != "fail")


def alarms_of(record: DrivenRecord) -> list[Finding]:
    """Return what is wrong in the last ten blows."""
    findings = list(_of_blows(record, list(islice(record.counted(), _RECENT))))
    if record.plan.has_depth_channel and None in record.depths[-_RECENT:-1]:
        findings.append(_finding(Code.DATA_GAP, "Depth is unknown: check its sensor"))
    return findings


def _finding(code: Code, words: str, *values: float | str) -> Finding:
    return Finding(code, None, None, Message(words, *values))


def _of_blows(record: DrivenRecord, blows: list[BlowRecord]) -> Iterator[Finding]:
    """Yield damage, overstress and gauge faults. `blows` come with the latest first."""
    if damaged := [blow for blow in blows if record.is_damaged(blow)]:
        result = min((blow.result for blow in damaged), key=lambda result: result.bta or 0)
        words = "BTA {:percent}, {:length} below the gauges" + ": a break" * ((result.bta or 0) < _BROKEN)
        code = Code.DAMAGE if _shows_damage(record) else Code.POSSIBLE_DAMAGE
        yield _finding(code, words, result.bta or 0, result.damage_depth or 0)
    yield from _overstresses(record, blows)
    counts = Counter((advice, s.result.flags == ("data_gap",)) for s in blows for advice in s.result.advice)
    for (advice, lost), count in counts.items():
        words = advice.replace("{", "(").replace("}", ")") + " ({} of {} blows)"
        yield _finding(Code.DATA_GAP if lost else Code.SENSOR_FAULT, words, count, len(blows))


def _shows_damage(record: DrivenRecord) -> bool:
    latest = next((s for s in islice(record.counted(), _RECENT) if s.result.bta is not None), None)
    return record.damaged >= _CONFIRMED or (latest is not None and record.is_damaged(latest))


def _overstresses(record: DrivenRecord, blows: list[BlowRecord]) -> Iterator[Finding]:
    criteria = record.plan.criteria
    for words, names, limit in (
        ("Compression", ("csx", "csb"), criteria.max_compression),
        ("Tension", ("tsx",), criteria.max_tension),
    ):
        stresses = [getattr(blow.result, name) or 0.0 for blow in blows for name in names]
        stresses += [value or 0.0 for row in record.imported for name in names for value in row.spread(name)]
        if limit and max(stresses, default=0.0) > limit:
            yield _finding(Code.OVERSTRESS, words + " {:stress}, over {:stress}", max(stresses), limit)


def _of_criteria(record: DrivenRecord, progress: DrivingProgress) -> Iterator[Finding]:
    criteria = record.plan.criteria
    if record.vibrations:
        yield _finding(Code.NOT_JUDGED, "Vibratory driving is measured, and not held to criteria")
    elif not criteria.ends_driving:
        yield _finding(Code.NOT_JUDGED, "The job gives no capacity, min_depth or refusal_blows to judge by")
    elif progress.met:
        return
    elif progress.deep_enough is False:
        depth, least = record.depth or 0, criteria.min_depth or 0
        yield Finding(
            Code.SHORT_PILE, depth, least, Message("Driven to {:length} of {:length}", depth, least)
        )
    elif progress.refusal and criteria.capacity and progress.run < progress.needed:
        yield _finding(Code.REFUSAL, "The pile refused before it showed {:force}", criteria.capacity)
    elif progress.shortfall is not None:
        words = "Capacity {:force} in the last blows, under {:force}"
        yield _finding(Code.LOW_CAPACITY, words, progress.shortfall, criteria.capacity or 0)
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
        and last.match.poor
    ):
        return Message("The match is poor: check the length and wave speed")
    if criteria.capacity and progress.run < progress.needed:
        return Message("{} of {} blows at {:force}", progress.run, progress.needed, criteria.capacity)
    if progress.deep_enough is None:
        return Message("Depth is unknown")
    return Message("No refusal yet" if criteria.refusal_blows else "The last blow is flagged")


def advise(record: DrivenRecord) -> Advice:
    """Return the inspector's one instruction after the latest blow."""
    if not record.begun:
        return Advice("ok", "READY", Message("waiting for a blow"))
    last, progress = list(islice(record.counted(), 1)), progress_of(record)
    if _shows_damage(record):
        result = next(blow for blow in record.counted() if record.is_damaged(blow)).result
        return Advice(
            "stop",
            "STOP: DAMAGE",
            Message("BTA {:percent} at {:length}", result.bta or 0, result.damage_depth or 0),
        )
    if progress.met:
        detail = Message("{} blows at {:force}", progress.run, record.plan.criteria.capacity or 0)
        return Advice("ok", "CRITERIA MET", detail if progress.run else Message("stop driving"))
    if progress.refusal:
        return Advice("stop", "STOP: REFUSAL", _lacking(record, progress))
    if over := next(_overstresses(record, last), None):
        return Advice("stop", "REDUCE ENERGY", over.detail)
    if last and last[0].result.flags:
        return Advice("warn", "CHECK GAUGES", Message("{}", last[0].result.flags[0].replace("_", " ")))
    if not record.plan.criteria.ends_driving:
        return Advice("warn", "NO CRITERIA", Message("the job sets none"))
    return Advice("go", "KEEP DRIVING", _lacking(record, progress))

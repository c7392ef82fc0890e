"""A pile's damage and tension, from its waves, its matches and its earlier blows.

A verdict must not depend on how many blows happen to have been matched, which differs between the screen and
the office. So only the matches of `checked_blows` count here, and whoever gives a verdict matches those.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from analysis.driving.blow_record import BlowRecord
from analysis.driving.record import DrivenRecord

_LAST, _FIRST = 3, 2  # blows
_CONFIRMED = 3  # blows that show damage
_MOST_SUSPECTS = 12  # blows of each kind that are matched because their waves pass a limit
_SHORTENED = 1.05  # the wave speed at the end ÷ that at the start. Driving only ever lowers a true one.
_SPEED_TOLERANCE, _ECHO_TOLERANCE = 0.04, 0.08  # of the job's wave speed, by the match and by the toe's echo


class DamageSigns(NamedTuple):
    worst: BlowRecord
    confirmed: bool


def settled(record: DrivenRecord, count: int) -> list[BlowRecord]:
    """Return the last blows, the latest first, less one whose match is a moment away and may clear it."""
    return list(islice(record.counted(), (waiting := _is_waiting(record)), waiting + count))


def _is_waiting(record: DrivenRecord) -> bool:
    blows = list(islice(record.counted(), 2))
    return len(blows) > 1 and blows[0].awaits_match and blows[1].match is not None


def checked_blows(record: DrivenRecord) -> list[BlowRecord]:
    """Return the blows whose matches decide damage and tension, under any criterion."""
    tense = _over_tension(record, list(record.counted()))
    latest = islice(record.counted(), 1)
    return [*latest, *_last(record), *_echoing(record), *(tense[n] for n in _sample(tense)), *_first(record)]


def _last(record: DrivenRecord) -> list[BlowRecord]:
    """Damage does not heal, so the last blows with sound signals show all that the match can find."""
    return [blow for blow in settled(record, 10) if blow.result.tsx is not None][:_LAST]


def _first(record: DrivenRecord) -> list[BlowRecord]:
    start = record.since("splice")
    early = record.blows[start : start + 10]
    return [blow for blow in early if not blow.excluded and blow.result.tsx is not None][:_FIRST]


def _echoing(record: DrivenRecord) -> list[BlowRecord]:
    suspects = filter(record.is_damaged, islice(record.counted(), _is_waiting(record), None))
    return list(islice(suspects, min(record.damaged, _MOST_SUSPECTS)))


def shows_damage(record: DrivenRecord, blow: BlowRecord) -> bool:
    """Return whether this blow, by its waves and its match together, has a BTA under the job's limit."""
    bta = blow.integrity.bta
    return not blow.excluded and bta is not None and bta < record.plan.criteria.min_bta


def damage_of(record: DrivenRecord) -> DamageSigns | None:
    """Return the blow with the lowest BTA under the limit, and whether the damage is sure, or None."""
    last = _last(record)
    blows = {blow.serial: blow for blow in [*last, *_echoing(record)] if shows_damage(record, blow)}
    if not blows:
        return None
    # The latest blow is enough if its waves show it. The match alone needs the blow before to agree.
    witnesses = last[: 1 if last and record.is_damaged(last[0]) else 2]
    sure = len(blows) >= _CONFIRMED or (bool(witnesses) and all(blow.serial in blows for blow in witnesses))
    return DamageSigns(min(blows.values(), key=lambda blow: blow.integrity.bta or 0), sure)


def shortening(record: DrivenRecord) -> float | None:
    """Return by how much (m) the toe's echo has come nearer since the first blows, or None if it has not."""
    if not record.pile or len(record.blows) - record.since("splice") < _LAST + _FIRST:
        return None
    first, last = (
        [match.wave_speed if (match := blow.good_match) else np.nan for blow in blows]
        for blows in (_first(record), _last(record))
    )
    ratio = float(np.min(last) / np.max(first)) if first and last else np.nan
    return record.pile.length * (1 - 1 / ratio) if ratio > _SHORTENED else None


def _over_tension(record: DrivenRecord, blows: list[BlowRecord]) -> list[BlowRecord]:
    limit = record.plan.criteria.max_tension
    return [blow for blow in blows if (blow.result.tsx or 0) > limit] if limit else []


def _sample(tense: list[BlowRecord]) -> list[int]:
    """The places of the worst blow, and of others spread through the drive."""
    if not tense:
        return []
    spread = np.linspace(0, len(tense) - 1, _MOST_SUSPECTS).round().astype(int).tolist()
    return sorted({*spread, max(range(len(tense)), key=lambda n: tense[n].result.tsx or 0)})


def greatest_tension(record: DrivenRecord) -> float | None:
    """Return the greatest tension (Pa) of all the blows that count, or None if none has any waves.

    Where the waves pass the limit, they are scaled as the matches of the nearest checked blows scale theirs.

    """
    blows, last = list(record.counted()), _last(record)
    tense = _over_tension(record, blows)
    stresses = {blow.serial: blow.result.tsx for blow in blows}
    if sample := _sample(tense):
        shares = [(tense[n].tension.stress or 0) / (tense[n].result.tsx or 1) for n in sample]
        scaled = zip(tense, np.interp(range(len(tense)), sample, shares).tolist(), strict=True)
        stresses |= {blow.serial: (blow.result.tsx or 0) * share for blow, share in scaled}
    stresses |= {blow.serial: blow.tension.stress for blow in last}
    return max((stress for stress in stresses.values() if stress is not None), default=None)


def other_wave_speed(record: DrivenRecord) -> float | None:
    """Return the wave speed (m/s) of the last blows, if all of them disagree with the job's, or else None."""
    speeds = []
    for blow in settled(record, _LAST):
        match = blow.match if blow.match and not (blow.match.poor or blow.match.damage) else None
        speed = match.wave_speed if match else blow.result.wave_speed
        tolerance = _SPEED_TOLERANCE if match else _ECHO_TOLERANCE
        if not speed or abs(speed / blow.setup.pile.wave_speed - 1) <= tolerance:
            return None
        speeds.append(speed)
    return float(np.median(speeds)) if speeds else None

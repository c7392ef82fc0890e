"""What the office has added to a pile, as its results show it: corrections in words, and decisions."""

from collections.abc import Sequence
from typing import Any

from analysis.findings import Finding, Message
from daq.config.schedule import ScheduleTable
from daq.results.pile import Decision
from daq.storage.corrections import DECISION, REGROUPINGS, Correction

_SAME_DEPTH = 0.15  # m


def correction_words(corrections: Sequence[Correction]) -> list[Message]:
    return [_words(each) for each in corrections if each.key != DECISION]


def _words(correction: Correction) -> Message:
    if correction.key in REGROUPINGS:
        return Message(REGROUPINGS[correction.key] + ". Reason: {1}", str(correction.old), correction.reason)
    words = correction.key.removeprefix("channels.").replace(".", " ").replace("_", " ")
    what = "Pile id" if correction.key == "id" else words.capitalize().replace("Kdk", "KDK")
    old = "" if correction.old is None else f" from {correction.old}"
    template = "{} corrected{} to {}" + ", for this pile alone" * bool(correction.pile) + ". Reason: {}"
    return Message(template, what, old, str(correction.new), correction.reason)


def without_effect(
    corrections: Sequence[Correction], schedule: ScheduleTable[Any], pile_id: str
) -> tuple[Message, ...]:
    """Return a remark for each correction of the whole job that the pile's row of the schedule overrules."""
    keys = [each.key.partition(".")[2] for each in corrections if each.is_criterion and not each.pile]
    if not keys or (listed := schedule.ids.spelling(pile_id)) is None:
        return ()
    row = schedule.piles[schedule.places[listed]]
    words = "The schedule gives this pile its own {}, so the correction of the job's does not apply to it"
    overruled = (key for key in dict.fromkeys(keys) if getattr(row, key, None) is not None)
    return tuple(Message(words, key.replace("_", " ")) for key in overruled)


def _was_seen(finding: Finding, seen: Sequence[Sequence[Any]]) -> bool:
    """Return whether the engineer had this finding before them, over no less of the pile."""
    top, bottom = finding.top or 0.0, finding.bottom or 0.0
    return any(
        code == finding.code
        and (was_top or 0.0) - _SAME_DEPTH <= top
        and bottom <= (was_bottom or 0.0) + _SAME_DEPTH
        for code, was_top, was_bottom in seen
    )


def decisions_among(
    corrections: Sequence[Correction], pile_id: str, findings: Sequence[Finding], *, altered: bool
) -> tuple[Decision, ...]:
    """Return the decisions, the oldest first.

    An acceptance covers only the findings that it was made on, and no record that was altered.
    """
    decisions = []
    for each in corrections:
        if each.key == DECISION:
            changed = each.old["id"] != pile_id or not all(
                _was_seen(found, each.old["findings"]) for found in findings
            )
            status, by, at, replaced_by = (each.new[key] for key in ("status", "by", "at", "replaced_by"))
            decisions.append(
                Decision(
                    status, by, each.reason, at, replaced_by, (changed or altered) and status == "accepted"
                )
            )
    return tuple(decisions)

"""Alarms that stay up until someone acknowledges them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from analysis.findings import Finding
from analysis.forking import Forkable


@dataclass(frozen=True, slots=True)
class Alarm:
    number: int
    """0 for one that is read off an ACIP pile's record, which its subject and finding tell apart."""
    subject: str | int
    """The id of a pile, or the number of a source."""
    finding: Finding
    active: bool = True
    """Whether its cause is still there."""
    acknowledged: bool = False
    time: float = 0.0
    """When it was raised, in the time of a rig's samples."""

    @property
    def on_pile(self) -> bool:
        return isinstance(self.subject, str)


def most_pressing_first(alarms: Iterable[Alarm]) -> list[Alarm]:
    """Return the alarms in order: active ones first, then failures, then the newest."""
    return sorted(alarms, key=lambda a: (not a.active, a.finding.severity != "fail", -a.time, -a.number))


class Alarms(Forkable):
    def __init__(self) -> None:
        self.raised = 0
        self._alarms: list[Alarm] = []

    @property
    def latched(self) -> list[Alarm]:
        """Those not yet acknowledged, the most pressing first."""
        return most_pressing_first(alarm for alarm in self._alarms if not alarm.acknowledged)

    def update(self, subject: str | int, findings: list[Finding], time: float = 0.0) -> list[Alarm]:
        """Return the new alarms that `findings` raise. They are all that is now wrong with `subject`."""
        unmatched = list(findings)
        kept = []
        for alarm in self._alarms:
            if alarm.subject == subject and alarm.active:
                # A defect that grows or shrinks is still the same alarm, and is told at its greatest.
                if same := next((f for f in unmatched if _same_defect(f, alarm.finding)), None):
                    unmatched.remove(same)
                    if same != alarm.finding and (same.top or 0) <= (alarm.finding.top or 0):
                        alarm = replace(alarm, finding=same)
                else:
                    alarm = replace(alarm, active=False)
            if alarm.active or not alarm.acknowledged:
                kept.append(alarm)
        new = [Alarm(self.raised + n, subject, finding, time=time) for n, finding in enumerate(unmatched, 1)]
        self.raised += len(new)
        # A fault that comes and goes is one alarm, or they would pile up while nobody acknowledges them.
        self._alarms = [
            alarm
            for alarm in kept
            if alarm.active
            or alarm.subject != subject
            or not any(_same_defect(f, alarm.finding) for f in unmatched)
        ] + new
        return new

    def acknowledge(self, number: int) -> None:
        self._alarms = [replace(a, acknowledged=True) if a.number == number else a for a in self._alarms]


def _same_defect(a: Finding, b: Finding) -> bool:
    if a.code != b.code:
        return False
    if a.top is None or a.bottom is None or b.top is None or b.bottom is None:
        return a.detail.template == b.detail.template
    return a.top <= b.bottom and b.top <= a.bottom

"""Blows whose results and matches are simply stated, so that a rule can be held to its exact limit."""

from dataclasses import MISSING, fields
from types import SimpleNamespace

from analysis.driving.acceptance import advise, findings_of
from analysis.driving.blow_record import BlowRecord
from analysis.driving.blow_result import BlowResult, BlowSetup
from analysis.driving.log import LogRow, Spread
from analysis.driving.match_result import Match
from analysis.driving.pile import DrivenPile
from analysis.driving.plan import DrivingCriteria, DrivingPlan
from analysis.driving.quality import SignalFault
from analysis.driving.record import DrivenRecord

PILE = DrivenPile(20.0, 0.01, 8000 * 5000.0**2, 8000.0)
_SOUND = {"fmx": 2e6, "rmx": 1e6, "csx": 100e6, "csb": 80e6, "tsx": 10e6, "dfn": 0.005, "bta": 1.0}
FLAGGED = {"faults": (SignalFault("dead_channel", "strain_1"),), "tsx": None}


def matched(**figures):
    """A fair match of 1 MN, too loose to overrule an echo."""
    blank = {field.name: 0.0 for field in fields(Match) if field.default is MISSING}
    usual = {"low": 0.9e6, "high": 1.1e6, "shaft": 0.6e6, "toe": 0.4e6, "quality": 0.015, "damage": None}
    return Match(**blank | usual | {"wave_speed": 5000.0, "measured_set": 0.005, "tension": 5e6} | figures)


def driven(*blows, plan=(), **criteria):
    """Each blow is a dict of what differs from a sound one. `mark` and `depth` are given after it."""
    plan = DrivingPlan("P1", PILE, criteria=DrivingCriteria(**criteria), **dict(plan))
    record, setup = DrivenRecord("P1", plan), BlowSetup(PILE)
    for serial, stated in enumerate(blows):
        own = {"match": None, "excluded": False, "interval": 1.5, "mark": None, "depth": ()} | _SOUND | stated
        match, excluded, interval, mark, depth = map(
            own.pop, ("match", "excluded", "interval", "mark", "depth")
        )
        waveform = SimpleNamespace(matches={setup: match} if match else {})
        record.add(
            BlowRecord(
                serial, serial, None, interval, plan.hammer, waveform, setup, BlowResult(**own), excluded
            )
        )
        if mark is not None:
            record.mark(mark)
        if depth != ():
            record.read_depth(depth)
    return record


def row(blows, length=0.25, *, depth=10.0, flagged=0, stated_count=None, **spreads):
    spreads = {name: each if isinstance(each, Spread) else Spread(each) for name, each in spreads.items()}
    return LogRow(depth, length, blows, spreads, flagged, stated_count)


def logged(*rows, plan=(), **criteria):
    record = driven(plan=plan, **criteria)
    for each in rows:
        record.add_row(each)
    return record


def codes(record):
    return [finding.code for finding in findings_of(record)]


def said(findings):
    """Each finding's code, and the figures in its message."""
    return [(finding.code, *finding.detail.values) for finding in findings]


def found(record):
    return said(findings_of(record))


def told(record):
    """The instruction, and the figures under it."""
    advice = advise(record)
    return advice.action, *advice.detail.values


def why(record):
    return advise(record).detail.template

"""The four large numbers of the inspector's screen."""

from typing import NamedTuple

from analysis.driving.blow_record import BlowRecord
from analysis.driving.count_criteria import final_capacity
from analysis.driving.progress import capacity_of, final_rows
from analysis.driving.record import DrivenRecord
from analysis.driving.soundness import shows_damage
from daq.quantities.display import Display


class LargeNumber(NamedTuple):
    title: str
    value: str
    note: str = ""
    bad: bool = False


def capacity(
    record: DrivenRecord, blow: BlowRecord | None, matched: BlowRecord | None, display: Display
) -> LargeNumber:
    """Return the capacity by the job's method, with what is required and the interval of `matched`."""
    criteria, match = record.plan.criteria, matched.match if matched else None
    name, value = "RMX", blow.result.rmx if blow else record.last_rmx
    if criteria.is_matched:
        name = "LOW END" if criteria.low_end else criteria.method.upper()
        value = capacity_of(matched, criteria) if matched else None
    elif criteria.reads_the_count:
        name, value = capacity_by_count(record)
    notes = [f"min {display.number(criteria.capacity, 'force')}"] if criteria.capacity else []
    if match and match.poor:
        notes.insert(0, "✖ poor match")
    elif match:
        low, high = (display.number(end, "force") for end in (match.low, match.high))
        notes.insert(0, "match " * (criteria.method != "match") + f"{low}–{high}" + "+" * match.lower_bound)
    return LargeNumber(
        f"{name} {display.unit('force').name}", display.number(value, "force"), " ".join(notes)
    )


def capacity_by_count(record: DrivenRecord) -> tuple[str, float | None]:
    """Return the method's short name, and the capacity (N) by the last rows whose length is known."""
    known = [row for row in final_rows(record) if row.length is not None or row.stated_count]
    return "GATES" if record.plan.criteria.method == "gates" else "CAPACITY", final_capacity(
        known, record.plan
    )


def stress(
    record: DrivenRecord, blow: BlowRecord | None, matched: BlowRecord | None, display: Display
) -> LargeNumber:
    """Return the stress that is nearest its limit, or with no limits the compression at the gauges."""
    criteria, row = record.plan.criteria, record.imported[-1] if record.imported else None
    values = {name: row.spread(name).most if row else None for name in ("csx", "csb", "tsx")}
    if blow and matched:
        values = {"csx": blow.result.csx, "csb": blow.result.csb, "tsx": matched.tension.stress}
    limits = {"csx": criteria.max_compression, "csb": criteria.max_compression, "tsx": criteria.max_tension}
    shares = {name: (values[name] or 0) / limit if limit else 0 for name, limit in limits.items()}
    name = max(shares, key=lambda name: shares[name])
    over, limit = shares[name] > 1, limits[name]
    note = f"{'✖ ' * over}max {display.number(limit, 'stress')}" if limit else "no limit"
    title = {"csx": "STRESS", "csb": "AT TOE", "tsx": "TENSION"}[name]
    return LargeNumber(
        f"{title} {display.unit('stress').name}", display.number(values[name], "stress"), note, over
    )


def integrity(record: DrivenRecord, matched: BlowRecord | None, display: Display) -> LargeNumber:
    bta, depth = matched.integrity if matched else (None, None)
    damaged = matched is not None and shows_damage(record, matched)
    note = "unknown" if bta is None else "✔ sound"
    if bta is not None and bta < record.plan.criteria.min_bta:
        note = f"✖ {display.quantity(depth, 'length')}"
    return LargeNumber("BTA %", display.number(bta, "percent"), note, damaged)


def blow_count(record: DrivenRecord, blow: BlowRecord | None, display: Display) -> LargeNumber:
    """Return the count over the last row of the log, or until there is one what the blow's set implies."""
    last = record.imported[-1] if record.imported else None
    counted, length = (last.blows, last.length) if last else record.last_closed()
    title, rate = "BLOWS", counted / length if length else None
    if rate is None and blow and (blow.result.dfn or 0) > 1e-4:
        title, rate = "BLOWS ≈", 1 / (blow.result.dfn or 1)
    return LargeNumber(title, display.number(rate, "blows"), display.unit("blows").name)

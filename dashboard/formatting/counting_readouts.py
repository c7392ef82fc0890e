"""The four large numbers of the screen for a pile with no gauges."""

from analysis.driving.count_criteria import has_stroke, stroke_of
from analysis.driving.record import DrivenRecord
from daq.quantities.display import Display
from dashboard.formatting.driving_readouts import LargeNumber, capacity_by_count


def large_numbers(record: DrivenRecord, display: Display) -> list[LargeNumber]:
    """Return the blows in this increment, the stroke, the capacity or else the count, and the depth."""
    plan, criteria, rows = record.plan, record.plan.criteria, record.log()
    closed = [row for row in record.imported if row.blows]
    blows = record.open_blows if plan.counts_blows else rows[-1].blows if rows else 0
    before = closed[-1 if plan.counts_blows else -2 :][:1] if len(closed) > (not plan.counts_blows) else []
    count = LargeNumber("BLOWS", str(blows), "".join(f"before: {row.blows}" for row in before))

    stroke, rate = (stroke_of(rows[-1]), rows[-1].spread("rate").mean) if rows else (None, None)
    is_short = stroke is not None and not has_stroke(stroke, plan)
    note = (
        f"✖ min {display.number(criteria.min_stroke, 'depth')}"
        if is_short
        else display.quantity(rate, "blow_rate")
    )
    ram = LargeNumber(f"STROKE {display.unit('depth').name}", display.number(stroke, "depth"), note, is_short)

    def figure(title: str, value: float | None, least: float | None, kind: str) -> LargeNumber:
        note = f"min {display.number(least, kind)}" if least else ""
        return LargeNumber(f"{title} {display.unit(kind).name}", display.number(value, kind), note)

    if criteria.reads_the_count:
        bearing = figure(*capacity_by_count(record), criteria.capacity, "force")
    else:
        least = criteria.min_blows and criteria.min_blows / criteria.min_blows_length
        bearing = figure("COUNT", closed[-1].blows_per_metre if closed else None, least, "blows")
    return [count, ram, bearing, figure("DEPTH", record.depth, criteria.min_depth, "penetration")]

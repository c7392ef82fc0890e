"""What the web page shows of one row of the register when it is opened, in the reader's units."""

from math import isfinite
from pathlib import Path

from daq.quantities.display import Display
from daq.quantities.result_columns import DEPTH_LOGS, Json
from daq.results.job_totals import JOB_TOTALS
from daq.results.register import BuiltPile, RegisterRow
from dashboard.formatting.remarks import finding_line, remarks_on, verdict_and_decision
from dashboard.formatting.text import date_and_time, printable
from dashboard.reports.common import time_taken
from dashboard.reports.job_blocks import status_words


def row_details(row: RegisterRow, display: Display) -> Json:
    records = [_record(each, display) for each in reversed(row.built)]
    return {"title": printable(row.title), "status": printable(status_words(row)), "records": records}


def _record(built: BuiltPile, display: Display) -> Json:
    pile, length = built.pile, display.unit("length")
    facts = [("rig", pile.rig), ("started", date_and_time(pile.started)), ("took", time_taken(pile.duration))]
    facts += [
        (c.title, display.quantity(pile.totals[c.name], c.kind))
        for c in JOB_TOTALS[pile.kind].values()
        if c.title and (pile.kind == "acip" or pile.totals[c.name] is not None)
    ]
    facts += [("counts as", built.account), ("file", Path(pile.file).name), ("seal", pile.seal or "none")]
    lines: list[tuple[str, str]] = [(finding_line(each, display), each.severity) for each in pile.findings]
    if not lines:
        lines.append(("Not finished.", "review") if pile.under_way else ("No findings.", "pass"))
    lines += [(words, "") for words in remarks_on(pile, display)]
    lines += [
        (printable(f"Across piles: {display.message(each.detail)}"), "review") for each in built.observations
    ]

    def scaled(values: list[float | None], kind: str) -> list[float | None]:
        unit = display.unit(kind)
        return [
            round(v / unit.size, unit.decimals + 1) if v is not None and isfinite(v) else None for v in values
        ]

    logs = [
        {
            "title": f"{name}, {display.unit(column.kind).name}".rstrip(", "),
            "values": scaled(pile.logs[name], column.kind),
        }
        for name, column in DEPTH_LOGS[pile.kind].items()
        if name != "depth" and any(value is not None for value in pile.logs[name])
    ]
    spans = (
        (f.top, f.bottom, f.severity) for f in pile.findings if f.top is not None and f.bottom is not None
    )
    return {
        "verdict": verdict_and_decision(pile),
        "tone": pile.verdict if pile.outcome != "fail" else "fail",
        "facts": [(name, printable(value)) for name, value in facts if value],
        "lines": lines,
        "depths": scaled(pile.logs["depth"], "length"),
        "unit": length.name,
        "logs": logs,
        "bands": [(*scaled([top, bottom], "length"), severity) for top, bottom, severity in spans],
    }

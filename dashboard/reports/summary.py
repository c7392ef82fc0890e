"""The job's summary, with its exceptions first."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import mean

from daq.quantities.display import UNKNOWN, Display
from daq.quantities.result_columns import PILE_TOTALS
from daq.results.pile import PileSummary
from daq.results.register import JobSummary
from dashboard.formatting.pile_plan import RANK, SIGNS, extent, marks_of
from dashboard.formatting.remarks import pile_verdict
from dashboard.formatting.text import MARKS, date_and_time, verdict_words
from dashboard.reports import common
from dashboard.reports.paper import Beside, Block, Facts, Grid, Heading, Lines, Plots, Sheet, Signatures, Tone
from dashboard.reports.plots import Axis, Trace, panel

_LABELLED = 60  # piles on a plan, past which their ids would overlap


def summary_sheet(job: JobSummary, name: str, display: Display) -> Sheet:
    counts = Counter(pile.verdict for pile in job.piles)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in RANK)
    totals = Facts(list(_totals(job, display)))
    blocks: list[Block] = [
        Lines([(common.SYNTHETIC, "review")] * job.synthetic),
        Facts(common.project_facts(job.project), 3),
        Heading("Exceptions"),
        *_exceptions(job, display),
        Beside([[Heading("Totals"), totals], [Heading("Production"), _days(job.piles, display)]]),
        *_progress(job, display),
    ]
    for kind, title in (("acip", "ACIP piles"), ("driven", "Driven piles")):
        if piles := [pile for pile in job.piles if pile.kind == kind]:
            blocks += [Heading(title), _piles(piles, display)]
    if changes := [f"{pile.id}: {display.message(what)}" for pile in job.piles for what in pile.changes]:
        blocks += [Heading("Changes made by hand"), Lines([(line, "") for line in changes])]
    if job.warnings:
        blocks += [Heading("About the data"), Lines([(warning, "quiet") for warning in job.warnings])]
    footer = f"Pilewatch · job summary · {name}" + " · synthetic data" * job.synthetic
    subtitle = f"{len(job.piles)} piles: {tally}"
    return Sheet("Job summary", subtitle, [*blocks, Signatures(["Prepared", "Checked"])], footer=footer)


def _exceptions(job: JobSummary, display: Display) -> Iterator[Block]:
    rows, tones = [], list[Tone]()
    for pile in sorted(job.piles, key=lambda pile: RANK.index(pile.verdict)):
        lines = [f"{display.headline(f)}: {display.message(f.detail)}" for f in pile.findings]
        if lines := ["Not finished"] * pile.under_way + lines:
            rows.append([pile.title, verdict_words(pile.verdict), "\n".join(lines)])
            tones.append(pile.verdict)
    if rows:
        yield Grid(["pile", "verdict", "findings"], rows, tones, "llw")
    doubts = [f"Not read, so its piles are missing here: {why}" for why in job.unread]
    times_recorded = Counter(pile.listed_as for pile in job.piles)
    doubts += [f"{name} is recorded {n} times" for name, n in times_recorded.items() if n > 1]
    if strays := job.planned and [pile.id for pile in job.piles if pile.listed_as not in job.planned]:
        doubts.append(f"Not in the schedule: {', '.join(strays)}")
    yield Lines([(f"{MARKS['review']} {doubt}", "review") for doubt in doubts])
    if not rows and not doubts:
        yield Lines([("None. Every pile passes.", "pass") if job.piles else ("No pile was found.", "review")])


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def _total(piles: Iterable[PileSummary], name: str) -> float | None:
    return _sum(pile.totals.get(name) for pile in piles)


def _totals(job: JobSummary, display: Display) -> Iterator[tuple[str, str]]:
    show, cast = display.quantity, [pile for pile in job.piles if "grout" in pile.totals]
    yield "Length installed", show(_total(job.piles, "depth"), "length")
    if cast:
        whole = [pile for pile in cast if pile.totals["grout_factor"] is not None]
        placed = sum((p.totals["grout_factor"] or 0) * (p.totals["nominal_volume"] or 0) for p in whole)
        factor = show((nominal := _total(whole, "nominal_volume")) and placed / nominal, "factor")
        yield "Grout pumped", show(_total(cast, "grout"), "volume")
        yield "Nominal volume", show(_total(cast, "nominal_volume"), "volume")
        yield "Overall factor", factor + f", of {len(whole)} piles" * (0 < len(whole) < len(cast))
        yield "Drilling, mean", common.time_taken((_total(cast, "drilling_time") or 0) / len(cast))
    if blows := _total(job.piles, "blow_count"):
        yield "Blows", f"{blows:.0f}"
    if times := [pile.duration for pile in job.piles if pile.duration is not None]:
        yield "Time a pile", "{} mean, {} longest".format(*map(common.time_taken, (mean(times), max(times))))


def _days(piles: Sequence[PileSummary], display: Display) -> Grid:
    days: dict[str, list[PileSummary]] = {}
    for pile in piles:
        days.setdefault(date_and_time(pile.started)[:10] or "undated", []).append(pile)
    rows = []
    for day, own in sorted(days.items()):
        length = display.number(_total(own, "depth"), "length")
        grout = display.number(_total(own, "grout"), "volume")
        rows.append([day, str(len(own)), length, grout, common.time_taken(_sum(p.duration for p in own))])
    units = [display.unit(kind).name for kind in ("length", "volume")]
    return Grid(["day", "piles", f"length, {units[0]}", f"grout, {units[1]}", "working"], rows, align="l")


def _progress(job: JobSummary, display: Display) -> Iterator[Block]:
    if not job.planned:
        return
    left, planned = job.to_come, len(job.planned)
    words = f"{planned - len(left)} of {planned} planned piles are installed ({1 - len(left) / planned:.0%})."
    words += f" To come: {', '.join(left[:40])}{', …' * (len(left) > 40)}" if left else ""
    yield Heading("Progress")
    yield Lines([(words.replace("%", " %", 1), "")])
    if marks := marks_of(job):
        traces = []
        for state, sign in SIGNS.items():
            own = [mark for mark in marks if mark.state == state]
            colour = state if state in MARKS else "secondary"
            labels = [mark.id[:12] for mark in own] if len(marks) <= _LABELLED else []
            traces.append(Trace([m.x for m in own], [m.y for m in own], state, colour, "marks", sign, labels))
        across, up = extent(marks, 171 / 80)
        plan = panel(traces, Axis("x", "length", across), Axis("y", "length", up), display, ticks=10)
        yield Plots([plan], 80, 1)


def _piles(piles: Sequence[PileSummary], display: Display) -> Grid:
    columns = [column for column in PILE_TOTALS[piles[0].kind].values() if column.title]
    headings = [column.heading(display, "\n") for column in columns]
    rows = [
        [
            pile.title,
            pile_verdict(pile),
            date_and_time(pile.started) or UNKNOWN,
            common.time_taken(pile.duration),
            *(display.number(pile.totals[column.name], column.kind) for column in columns),
            pile.seal or Path(pile.file).name,
        ]
        for pile in piles
    ]
    tones: list[Tone] = ["" if pile.verdict == "pass" else pile.verdict for pile in piles]
    return Grid(["pile", "verdict", "started", "took", *headings, "seal or file"], rows, tones, "wll")

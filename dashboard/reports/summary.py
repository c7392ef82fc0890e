"""The job's summary, with its exceptions first, and the report of each day."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean

from daq.quantities.display import UNKNOWN, Display
from daq.results.job_totals import JOB_TOTALS
from daq.results.pile import RANK, PileSummary
from daq.results.production import known_sum
from daq.results.register import JobRegister
from dashboard.formatting.remarks import verdict_and_decision
from dashboard.formatting.text import date_and_time
from dashboard.reports import common, job_blocks
from dashboard.reports.paper import Block, Facts, Grid, Heading, Lines, Sheet, Signatures, Together, Tone
from dashboard.reports.site_plan import site_plan

_PLAN_SIZE = 180, 190  # mm, at most


def summary_sheet(register: JobRegister, name: str, display: Display) -> Sheet:
    progress, plan = job_blocks.progress_lines(register), site_plan(register, display, *_PLAN_SIZE)
    blocks: list[Block] = [
        *_head(register),
        *job_blocks.section("Progress", progress),
        Heading("Exceptions"),
        *job_blocks.exceptions(register, display),
        *job_blocks.observations(register, display),
        *(list[Block]([Heading("Site plan"), plan]) if plan else []),
        Together([Heading("Totals of all that was built"), Facts(list(totals(register.piles, display)), 2)]),
        *job_blocks.daily_quantities(register.built, display),
        *job_blocks.rig_times(register.built),
        *_pile_lists(register, display),
        *job_blocks.changes(register, display),
        *job_blocks.about_the_data(register),
    ]
    return _signed("Job summary", register, name, blocks, display)


def daily_sheets(register: JobRegister, name: str, display: Display) -> list[Sheet]:
    """Return a report for each day on which a pile was started."""
    sheets = []
    for day in sorted({each.day for each in register.built}) or [""]:
        built = [each for each in register.built if each.day == day]
        rows = [row for row in register.rows if any(each.day == day for each in row.built)]
        own = replace(register, rows=rows, built=built)
        notes = [f"{pile.id}: {note.text}" for pile in own.piles for note in pile.notes]
        blocks: list[Block] = [
            *_head(own),
            Heading("Exceptions"),
            *job_blocks.exceptions(own, display),
            *job_blocks.observations(own, display),
            *_pile_lists(own, display),
            *job_blocks.daily_quantities(built, display),
            *job_blocks.rig_times(built),
            *job_blocks.section("Notes", notes),
            *job_blocks.changes(own, display),
            *job_blocks.about_the_data(own),
        ]
        title = f"Daily report, {day or 'undated'}" if built else "Daily report"
        sheets.append(_signed(title, own, name, blocks, display))
    return sheets


def project_of(register: JobRegister) -> list[tuple[str, str]]:
    """Return the project's facts. Those of one rig's crew would be wrong for a job with several."""
    rigs = sorted({pile.rig for pile in register.piles} - {""})
    crew = ("rig", "operator", "inspector") if len({p.rig for p in register.job.piles}) > 1 else ("rig",)
    project = {key: value for key, value in register.job.project.items() if key not in crew}
    return common.project_facts(project | {"rigs" if len(rigs) > 1 else "rig": ", ".join(rigs)})


def _head(register: JobRegister) -> list[Block]:
    return [Lines([(common.SYNTHETIC, "review")] * register.job.synthetic), Facts(project_of(register), 3)]


def _signed(title: str, register: JobRegister, name: str, blocks: list[Block], display: Display) -> Sheet:
    # The signatures stay with the quantities that they vouch for, and so never have a page to themselves.
    end = Together([*job_blocks.payment(register.built, display), Signatures(["Prepared", "Checked"])])
    footer = f"Pilewatch · {title.lower()} · {name}" + " · synthetic data" * register.job.synthetic
    is_short = len(register.built) < 60  # measuring a long one would only take time
    return Sheet(title, job_blocks.tally(register), [*blocks, end], None, footer, is_short, least_scale=0.85)


def _total(piles: Iterable[PileSummary], name: str) -> float | None:
    return known_sum(pile.totals.get(name) for pile in piles)


def totals(piles: Sequence[PileSummary], display: Display) -> Iterator[tuple[str, str]]:
    show, cast = display.quantity, [pile for pile in piles if "grout" in pile.totals]
    yield "Length installed", show(_total(piles, "depth"), "length")
    if cast:
        whole = [pile for pile in cast if pile.totals["grout_factor"] is not None]
        placed = sum((p.totals["grout_factor"] or 0) * (p.totals["nominal_volume"] or 0) for p in whole)
        factor = show((nominal := _total(whole, "nominal_volume")) and placed / nominal, "factor")
        yield "Grout pumped", show(_total(cast, "grout"), "volume")
        yield "Nominal volume", show(_total(cast, "nominal_volume"), "volume")
        yield "Overall factor", factor + f", of {len(whole)} piles" * (0 < len(whole) < len(cast))
        yield "Drilling, mean", common.time_taken((_total(cast, "drilling_time") or 0) / len(cast))
    if blows := _total(piles, "blow_count"):
        yield "Blows", f"{blows:.0f}"
    if times := [pile.duration for pile in piles if pile.duration is not None]:
        yield "Time a pile", "{} mean, {} longest".format(*map(common.time_taken, (mean(times), max(times))))


def _pile_lists(register: JobRegister, display: Display) -> Iterator[Block]:
    marks = job_blocks.repeat_marks(register)
    for kind, title in (("acip", "ACIP piles"), ("driven", "Driven piles")):
        if not (piles := [pile for pile in register.piles if pile.kind == kind]):
            continue
        columns = [
            column
            for column in JOB_TOTALS[piles[0].kind].values()
            if column.title and any(pile.totals[column.name] is not None for pile in piles)
        ]
        has_rigs = any(pile.rig for pile in piles)
        rows = [
            [
                pile.title + marks.get(id(pile), ""),
                verdict_and_decision(pile, "\n"),
                *[pile.rig[:16]] * has_rigs,
                date_and_time(pile.started) or UNKNOWN,
                common.time_taken(pile.duration),
                *(display.number(pile.totals[column.name], column.kind) for column in columns),
                pile.seal or Path(pile.file).name,
            ]
            for pile in piles
        ]
        worst = (min(pile.verdict, pile.outcome, key=RANK.index) for pile in piles)
        tones: list[Tone] = ["" if each == "pass" else each for each in worst]
        headings = [
            *["rig"] * has_rigs,
            "started",
            "took",
            *(column.heading(display, "\n") for column in columns),
        ]
        yield Heading(title)
        yield Grid(["pile", "verdict", *headings, "seal or file"], rows, tones, "wll" + "l" * has_rigs)

"""What is built, what is wrong and what is owed, as blocks for print, the web page and the terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence

from daq.quantities.display import UNKNOWN, Display
from daq.quantities.result_columns import PileKind
from daq.results.job_totals import JOB_TOTALS
from daq.results.merging import listing
from daq.results.pile import RANK
from daq.results.production import Quantity, known_sum, quantities, rig_days
from daq.results.register import ACCOUNTS, STATUSES, BuiltPile, JobRegister, RegisterRow
from dashboard.formatting.remarks import decision_lines, verdict_and_decision
from dashboard.formatting.text import MARKS, date_and_time, elapsed
from dashboard.reports.paper import Block, Grid, Heading, Lines, Tone

_ACCOUNT_TONES: dict[str, Tone] = {
    "payable": "",
    "in review": "review",
    "failed": "fail",
    "repeated": "quiet",
}
_REGISTER_FIGURES: tuple[tuple[PileKind, str], ...] = (
    ("acip", "grout"),
    ("driven", "blow_count"),
    ("driven", "final_set"),
)
_PAYMENT = (
    "Payable piles have passed or have been accepted. A repeated pile is one whose id was built again later. "
    "Length is the depth reached."
)
_GROUT = " Grout is all that was pumped below the ground."


def tally(register: JobRegister) -> str:
    counts, count = Counter(pile.verdict for pile in register.piles), len(register.built)
    verdicts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in RANK)
    only = f" (only {register.filter.words})" if register.filter.words else ""
    return f"{count} pile{'s' * (count != 1)}: {verdicts}{only}"


def progress_lines(register: JobRegister) -> list[str]:
    """Return how far the whole job has come. A pile that failed, or awaits review, is not complete."""
    rows, done = [row for row in register.all_rows if row.id in register.job.planned], register.complete
    if not rows:
        return []
    counts, complete = Counter(row.status for row in rows), {row.id for row in done}
    waiting = sum(
        row.id not in complete and row.status not in ("missing", "failed", "under way") for row in rows
    )
    parts = [f"{counts[status]} {status}" for status in STATUSES if counts[status]]
    lines = [
        f"{len(done)} of {len(rows)} planned piles are complete ({100 * len(done) // len(rows)} %). "
        f"The register has {', '.join(parts)}." + f" Awaiting review: {waiting}." * bool(waiting)
    ]
    left = [row.id for row in rows if row.status == "missing"]
    return lines + [f"To come: {listing(left, 40)}"] * bool(left)


def status_words(row: RegisterRow) -> str:
    if row.replaced_by:
        return f"replaced by {row.replaced_by}"
    times = len(row.built)
    return row.status + f", {times} records" * (times > (2 if row.status == "built twice" else 1))


def repeat_marks(register: JobRegister) -> dict[int, str]:
    """Return words such as " (1 of 2)" for each pile whose id has several records, by the pile's identity."""
    repeated = (row.built for row in register.all_rows if len(row.built) > 1)
    return {id(each.pile): f" ({n} of {len(own)})" for own in repeated for n, each in enumerate(own, 1)}


def exceptions(register: JobRegister, display: Display) -> Iterator[Block]:
    rows, tones, marks = [], list[Tone](), repeat_marks(register)
    for pile in sorted(register.piles, key=lambda p: (RANK.index(p.outcome), RANK.index(p.verdict))):
        lines = ["Not finished"] * pile.under_way
        lines += [f"{display.headline(f)}: {display.message(f.detail)}" for f in pile.findings]
        lines += [display.message(what) for what in pile.changes] if pile.loosened_from else []
        if lines := lines + decision_lines(pile):
            rows.append(
                [pile.title + marks.get(id(pile), ""), verdict_and_decision(pile, "\n"), "\n".join(lines)]
            )
            tones.append(min(pile.verdict, pile.outcome, "review", key=RANK.index))
    if rows:
        yield Grid(["pile", "verdict", "findings and decisions"], rows, tones, "llw")
    doubts = [f"Not read, so its piles are missing here: {why}" for why in register.job.unread]
    for row in register.rows:
        if len(row.built) > 1:
            records = (
                f"{date_and_time(each.pile.started) or 'undated'} ({each.account})" for each in row.built
            )
            doubts.append(f"{row.id} is recorded {len(row.built)} times: {', '.join(records)}")
        if row.replaced_by:
            doubts.append(f"{row.id} is replaced by {row.replaced_by}")
    if strays := [pile.id for pile in register.piles if pile.unlisted]:
        doubts.append(f"Not in the schedule: {', '.join(strays)}")
    yield Lines([(f"{MARKS['review']} {doubt}", "review") for doubt in doubts])
    if not rows and not doubts:
        yield Lines(
            [("None. Every pile passes.", "pass") if register.built else ("No pile was found.", "review")]
        )


def observations(register: JobRegister, display: Display) -> Iterator[Block]:
    rows = [
        [each.pile.title, display.message(seen.detail)]
        for each in register.built
        for seen in each.observations
    ]
    if rows:
        yield Heading("Across piles")
        yield Lines([("These come from comparing piles with each other. They change no verdict.", "quiet")])
        yield Grid(["pile", "observation"], rows, align="lw")


def register_grid(register: JobRegister, display: Display) -> Grid:
    """Its first five columns are the pile, its status, its verdict, its rig and its date."""
    columns = [JOB_TOTALS["acip"]["depth"]] + [
        JOB_TOTALS[kind][name]
        for kind, name in _REGISTER_FIGURES
        if any(pile.totals.get(name) is not None for pile in register.piles)
    ]
    rows, tones = [], list[Tone]()
    for row in register.rows:
        cells = [""] * (3 + len(columns))
        if pile := row.last:
            cells = [verdict_and_decision(pile), pile.rig or UNKNOWN, row.built[-1].day or UNKNOWN]
            cells += [display.number(pile.totals.get(column.name), column.kind) for column in columns]
        rows.append([row.title, status_words(row), *cells])
        is_plain = not pile or (row.is_complete and not pile.loosened_from)
        tones.append("fail" if row.status == "failed" else "" if is_plain else "review")
    figures = [column.heading(display, ", ").rstrip(",") for column in columns]
    return Grid(["pile", "status", "verdict", "rig", "date", *figures], rows, tones, "llwll")


def _amounts(found: Sequence[Quantity], display: Display) -> list[str]:
    """Return the count, the length and the grout of these quantities together."""
    count, unmeasured = sum(each.piles for each in found), sum(each.unmeasured for each in found)
    return [
        str(count) + f" ({unmeasured} not measured)" * bool(unmeasured),
        display.number(known_sum(each.length for each in found), "penetration"),
        display.number(known_sum(each.grout for each in found), "volume"),
    ]


def _quantity_grid(found: Sequence[Quantity], display: Display, *, by_day: bool) -> Grid:
    """The kind of pile is named only where there are both, and grout only where some piles are cast."""
    kinds = {each.kind for each in found}
    size, length, volume = (display.unit(kind).name for kind in ("diameter", "length", "volume"))
    words = ["day", "rig"] * by_day + ["counts as"] + ["kind"] * (len(kinds) > 1)
    figures = [f"{'width' if kinds == {'driven'} else 'diameter'}, {size}", "piles", f"length, {length}"]
    headings = words + figures + [f"grout, {volume}"] * ("acip" in kinds)
    rows = [
        [
            *[each.day or "undated", each.rig or UNKNOWN] * by_day,
            each.account,
            *["ACIP" if each.kind == "acip" else each.kind] * (len(kinds) > 1),
            display.number(each.diameter, "diameter"),
            *_amounts([each], display),
        ][: len(headings)]
        for each in found
    ]
    return Grid(headings, rows, [_ACCOUNT_TONES[each.account] for each in found], "l" * len(words))


def payment(built: Sequence[BuiltPile], display: Display) -> list[Block]:
    totals = sorted(quantities(built, by_day=False), key=lambda each: ACCOUNTS.index(each.account))
    grid = _quantity_grid(totals, display, by_day=False)
    if len(due := [each for each in totals if each.account == "payable"]) > 1:
        rows, tones, first = list(grid.rows), list(grid.tones), grid.headings.index("piles")
        in_all = ["payable, in all", *[""] * (first - 1), *_amounts(due, display)]
        rows.insert(len(due), in_all[: len(grid.headings)])
        tones.insert(len(due), "")
        grid = Grid(grid.headings, rows, tones, grid.align)
    note = _PAYMENT + _GROUT * any(each.kind == "acip" for each in totals)
    return [Heading("Quantities for payment"), grid, Lines([(note, "quiet")])]


def daily_quantities(built: Sequence[BuiltPile], display: Display) -> list[Block]:
    return [Heading("Quantities by day and rig"), _quantity_grid(quantities(built), display, by_day=True)]


def rig_times(built: Sequence[BuiltPile]) -> list[Block]:
    days = rig_days(built)
    names = ("drilling", "grouting", "driving", "waiting", "moving")
    shown = [name for name in names if any(getattr(day, name) is not None for day in days)]

    def clock(seconds: float | None) -> str:
        return UNKNOWN if seconds is None else elapsed(round(seconds / 60))

    rows = [
        [day.day or "undated", day.rig or UNKNOWN, str(day.piles), *(clock(getattr(day, n)) for n in shown)]
        for day in days
    ]
    return [
        Heading("Times, in hours and minutes"),
        Grid(["day", "rig", "piles", *shown], rows, align="ll"),
    ] * bool(shown)


def changes(register: JobRegister, display: Display) -> list[Block]:
    piles: dict[str, list[str]] = {}
    for pile in register.piles:
        for what in pile.changes:
            piles.setdefault(display.message(what), []).append(pile.id)
    return section("Changes made by hand", [f"{', '.join(ids)}: {words}" for words, ids in piles.items()])


def about_the_data(register: JobRegister) -> list[Block]:
    return section("About the data", register.warnings, "quiet")


def section(heading: str, lines: Sequence[str], tone: Tone = "") -> list[Block]:
    """Return the lines under their heading, or nothing if there are none."""
    return [Heading(heading), Lines([(line, tone) for line in lines])] if lines else []

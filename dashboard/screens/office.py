"""The engineer's screen: a folder's piles, their plan, and their logs side by side."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import DataTable, OptionList

from analysis.findings import Finding
from daq.playback.feed import Feed
from daq.playback.replay import Replay
from daq.results.folder import JobFolder
from daq.results.job_summary import JobSummary
from daq.results.pile import RANK, PileSummary
from daq.results.recording_results import analyse
from daq.results.register import register_of
from dashboard.formatting import office_list
from dashboard.formatting.pile_plan import PlanMarker, marks_of, neighbours
from dashboard.formatting.remarks import decision_lines, finding_line
from dashboard.formatting.text import COLOURS, MARKS, printable
from dashboard.reports.job_blocks import status_words
from dashboard.reports.records import ReportChoice, print_job
from dashboard.screens import controls
from dashboard.screens.base import BaseScreen
from dashboard.screens.correcting import ask_for_correction, ask_for_decision
from dashboard.screens.dialogs import Ask
from dashboard.screens.printing import print_pile
from dashboard.widgets.keys import Key, bindings, key_row
from dashboard.widgets.line import Line
from dashboard.widgets.plan_view import PlanPicture, PlanView
from dashboard.widgets.plot import Plot, PlotPicture

_OF_THE_LIST = (
    Key("s", "sort", "sort", "Sort by the next column. A click on a heading sorts too"),
    Key("r", "reverse", "reverse", "Reverse the order"),
    Key("slash", "find", "find", "Find by id, status, verdict, date, rig or finding"),
    Key("x", "exceptions", "exceptions", "Show only piles that need a look, or all again"),
    Key("v", "view", "view", "The plan, or the next log"),
    Key("o", "overlay", "over", "Overlay this pile's log in place of the neighbours', or drop it"),
    Key("j", "summary", "summary", "Write the job summary, as a PDF and as a web page"),
)
_OF_THE_PILE = (
    Key("enter", "replay", "replay", "Replay this pile, or, after tab, one of its findings"),
    Key("f", "finding", "finding", "Replay the moment of this pile's first finding"),
    Key("c", "correct", "correct", "Correct an id or a calibration, or join, split or drop this pile"),
    Key("w", "print", "print", "Write this pile's record, as a PDF"),
)
_DECIDE = Key("d", "decide", "decide", "Accept or reject this pile, as its engineer")
_NEIGHBOURS = 2


class OfficeScreen(BaseScreen):
    KEYS = (*_OF_THE_PILE, _DECIDE, *_OF_THE_LIST, *controls.EVERYWHERE)
    BINDINGS = bindings(*KEYS)

    def __init__(self, folder: JobFolder, job: JobSummary, screen_for: Callable[[Feed], BaseScreen]) -> None:
        super().__init__(job.units)
        self._folder, self._screen_for = folder, screen_for
        self._engineer = ""
        self._take(job, "started")
        self._reverse, self._only_exceptions, self._search = False, False, ""
        self._view = 0  # the plan, and then each log
        self._fitted = self._columns
        self._shown: list[PileSummary] = []
        self._overlaid: list[PileSummary] = []
        self._table = DataTable[Text](id="piles", cursor_type="row", cursor_foreground_priority="renderable")

    def _take(self, job: JobSummary, order: str) -> None:
        self._job, self._register, self._columns = job, register_of(job), office_list.columns_for(job)
        self._order = next((n for n, column in enumerate(self._columns) if column.title == order), 0)
        self._entries = {id(each.pile): (row, each) for row in self._register.rows for each in row.built}

    def _needs_a_look(self, pile: PileSummary) -> bool:
        row, built = self._entries[id(pile)]
        return bool(
            pile.verdict != "pass"
            or pile.decision
            or pile.loosened_from
            or built.observations
            or row.status != "built"
        )

    def help_notes(self) -> Sequence[str]:
        return [printable(line) for line in (*self._job.unread, *self._job.warnings)]

    def compose(self) -> ComposeResult:
        yield Line(id="top")
        with Horizontal(id="middle"):
            yield self._table
            with Vertical(id="pictures"):
                yield PlanView(id="plan")
                yield Line(id="log-title")
                yield Plot(id="overlay")
        yield OptionList(id="findings")
        yield key_row(*_OF_THE_LIST, _DECIDE)
        yield key_row(*_OF_THE_PILE, *controls.EVERYWHERE)

    @property
    def _pile(self) -> PileSummary | None:
        return self._shown[self._table.cursor_row] if self._table.cursor_row < len(self._shown) else None

    def draw(self) -> None:
        display, table, was = self.display_units, self._table, self._pile
        piles = [pile for pile in self._job.piles if not self._only_exceptions or self._needs_a_look(pile)]
        piles = office_list.matching(
            piles, self._search, display, lambda pile: self._entries[id(pile)][0].status
        )
        self._shown = office_list.in_order(piles, self._columns[self._order], reverse=self._reverse)
        table.clear(columns=True)
        order, large = self._columns[self._order], self.has_class("-large")
        self._fitted = office_list.fitting(self._columns, order, 106 if large else 44)
        for column in self._fitted:
            heading = column.heading(display) + "↓↑"[self._reverse] * (column is order)
            table.add_column(Text(heading, justify=column.justify), width=column.width)
        for pile in self._shown:
            table.add_row(*(self._cell(pile, column) for column in self._fitted))
        rows = [(pile.file, pile.recorded_id) for pile in self._shown]
        chosen = (was.file, was.recorded_id) if was else ("", "")
        table.move_cursor(row=rows.index(chosen) if chosen in rows else 0)
        self._draw_top()
        self._draw_pile()

    def _cell(self, pile: PileSummary, column: office_list.ListColumn) -> Text:
        words = printable(column.words(pile, self.display_units))
        colour = getattr(self.app.current_theme, COLOURS[pile.verdict]) if column.title == "verdict" else ""
        return Text(words, colour, justify=column.justify, overflow="ellipsis", no_wrap=True)

    def _draw_top(self) -> None:
        job, counts = self._job, Counter(pile.verdict for pile in self._job.piles)
        parts: list[str | tuple[str, str]] = [(printable(self._folder.name)[:16], "bold")]
        parts += [(f"  {MARKS[v]} {counts[v]}", f"bold ${COLOURS[v]}") for v in RANK]
        if job.planned:
            parts.append(f"  {len(job.to_come)} to come")
        if job.unread:
            parts.append((f"  ✖ {len(job.unread)} unread: see ?", "bold $error"))
        if self._search or self._only_exceptions:
            parts.append((f"  showing {len(self._shown)}", "bold $warning"))
        parts.append(f"  by {self._columns[self._order].title}{'  SYNTHETIC' * job.synthetic}")
        self.show_lines("top", Content.assemble(*parts))

    def _draw_pile(self) -> None:
        display, pile = self.display_units, self._pile
        lines, title = [Content("No pile to show.")], ""
        if pile:
            found = [(finding_line(f, display), f"${COLOURS[f.severity]}") for f in pile.findings]
            lines = [Content.styled(*each) for each in found] or [Content("No findings.")]
            row, built = self._entries[id(pile)]
            said = decision_lines(pile) + [f"In the register: {status_words(row)}"] * (
                row.status not in ("built", "failed", "under way")
            )
            said += [f"Across piles: {display.message(each.detail)}" for each in built.observations]
            lines += [Content(printable(words)) for words in said]
            lines += [Content(printable(f"Change: {display.message(what)}")) for what in pile.changes]
            title = f"{pile.title}  {Path(pile.file).name}  {pile.seal or ''}".rstrip()
        findings = self.query_one("#findings", OptionList)
        findings.set_options(lines)
        findings.highlighted, findings.border_title = 0, Content(printable(title))
        self._draw_pictures()

    def _draw_pictures(self) -> None:
        job, pile, large = self._job, self._pile, self.has_class("-large")
        marks, caption = marks_of(job), "plan"
        if not marks:
            caption, across = "no positions: in order built", max(round(len(job.piles) ** 0.5), 1)
            for n, each in enumerate(job.piles):
                marks.append(PlanMarker(each.id, 2 * (n % across), -(n // across), each.verdict))
        plan, title, plot = self.query_one(PlanView), self.query_one("#log-title", Line), self.query_one(Plot)
        plan.display = large or not self._view
        title.display = plot.display = pile is not None and (large or bool(self._view))
        plan.show(PlanPicture(marks, pile.listed_as if pile else "", caption))
        if pile and plot.display:
            kept = [other for other in self._overlaid if other.kind == pile.kind and other is not pile]
            piles, log = [pile, *(kept or neighbours(job, pile, _NEIGHBOURS))], max(self._view - 1, 0)
            title.show(f" {office_list.LOGS[pile.kind][log]} against depth")
            make = partial(office_list.overlay, piles, log)
            plot.show(PlotPicture((piles, log), self.display_units.system, make))

    def on_data_table_row_highlighted(self) -> None:
        self._draw_pile()

    def on_data_table_row_selected(self) -> None:
        self.action_replay()

    def on_data_table_header_selected(self, event: DataTable.HeaderSelected) -> None:
        order = self._columns.index(self._fitted[event.column_index])
        self._reverse, self._order = order == self._order and not self._reverse, order
        self.draw()

    def on_plan_view_picked(self, event: PlanView.Picked) -> None:
        if event.pile in (ids := [pile.listed_as for pile in self._shown]):
            self._table.move_cursor(row=ids.index(event.pile))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.action_finding(event.option_index)

    def action_sort(self) -> None:
        self._order, self._reverse = (self._order + 1) % len(self._columns), False
        self.draw()

    def action_reverse(self) -> None:
        self._reverse = not self._reverse
        self.draw()

    def action_exceptions(self) -> None:
        self._only_exceptions = not self._only_exceptions
        self.draw()

    def action_find(self) -> None:
        def found(words: str | None) -> None:
            self._search = words or ""
            self.draw()

        hint = "Words such as fail, low grout, built twice, a rig or 2026-03. With none, all piles show."
        self.app.push_screen(Ask("FIND", hint, self._search), found)

    def action_view(self) -> None:
        logs, large = len(office_list.LOGS["acip"]), self.has_class("-large")
        self._view = max(self._view, 1) % logs + 1 if large else (self._view + 1) % (logs + 1)
        self._draw_pictures()

    def action_overlay(self) -> None:
        if pile := self._pile:
            others = [other for other in self._overlaid if other is not pile]
            self._overlaid = others if len(others) < len(self._overlaid) else [*others[-2:], pile]
            self._view = self._view or 1
            self._draw_pictures()

    def action_finding(self, number: int = 0) -> None:
        if pile := self._pile:
            self.action_replay(pile.findings[number] if number < len(pile.findings) else None)

    def action_replay(self, finding: Finding | None = None) -> None:
        if not (pile := self._pile):
            return

        def show(replay: Replay) -> None:
            replay.show_finding(pile.recorded_id, finding)
            screen = self._screen_for(replay)
            screen.display_units = self.display_units
            self.app.push_screen(screen)

        self.in_background("Opening", lambda: Replay(self._folder.open(Path(pile.file))), show)

    def action_print(self) -> None:
        def work(pile: PileSummary) -> Path:
            recording, units = self._folder.open(Path(pile.file)), self.display_units.system
            return print_pile(recording, analyse(recording), pile.recorded_id, units, Path())

        if self._pile:
            self.in_background("Printing", partial(work, self._pile), lambda path: self.tell(f"Wrote {path}"))

    def action_summary(self) -> None:
        out = Path(f"{self._folder.path.resolve().stem}-summary.pdf").resolve()
        choice = ReportChoice(summary_only=True, units=self.display_units.system)

        def work() -> None:
            register = register_of(self._folder.summary())
            for path in (out, out.with_suffix(".html")):
                print_job(self._folder, register, path, choice)

        self.in_background("Printing", work, lambda _: self.tell(f"Wrote {out}, and the same as .html"))

    def _read_again(self, words: str) -> None:
        def show(job: JobSummary) -> None:
            self._take(job, self._columns[self._order].title)
            self._overlaid = []
            self.draw()
            self.tell(words)

        self.in_background("Reading again", self._folder.summary, show)

    def action_correct(self) -> None:
        if self._pile:
            ask_for_correction(self, self._pile, self._read_again)

    def action_decide(self) -> None:
        def stored(engineer: str) -> None:
            self._engineer = engineer
            self._read_again("The decision is stored, beside the verdict.")

        if self._pile:
            ask_for_decision(self, self._pile, self._engineer, stored)

"""The end of a driving log, as a table."""

from textual.content import Content

from analysis.driving.record import DrivenRecord
from daq.quantities.display import Display
from dashboard.formatting.blow_words import (
    log_cells,
    log_columns,
    log_headings,
    log_lines,
    logged_quantities,
)
from dashboard.formatting.text import printable
from dashboard.widgets.line import Line

_CELL = 7


class DrivingLogView(Line):
    _back = 0  # rows scrolled up from the end

    def show_log(self, record: DrivenRecord, display: Display) -> None:
        self._shown_log = record, display
        width, height = self.content_size
        spreads = width >= 14 * _CELL
        columns = log_columns(
            logged_quantities(record)[: max(width // _CELL - 4 - 6 * spreads, 1)], spreads=spreads
        )
        lines = list(log_lines(record, display))
        self._back = max(min(self._back, len(lines) - height + 2), 0)
        end = len(lines) - self._back

        def joined(cells: list[str] | tuple[str, ...]) -> str:
            return "".join(
                cell.rjust(max(_CELL, len(title) + 1)) for cell, title in zip(cells, titles, strict=True)
            )

        titles, units = zip(*log_headings(columns, display), strict=True)
        rows = [Content.styled(joined(titles), "bold"), Content.styled(joined(units), "$secondary")]
        rows += [
            Content.styled(f"  ── {printable(line)}", "$accent")
            if isinstance(line, str)
            else Content(joined(log_cells(line, columns, display)))
            for line in lines[max(end - height + 2, 0) : end]
        ]
        self.show(*rows)

    def scroll_rows(self, rows: int) -> None:
        if self.display:
            self._back -= rows
            self.show_log(*self._shown_log)

    def on_mouse_scroll_up(self) -> None:
        self.scroll_rows(-3)

    def on_mouse_scroll_down(self) -> None:
        self.scroll_rows(3)

"""The rarer ways in which loggers write a time, each turned into a date and then hours:minutes:seconds."""

import re
from collections.abc import Callable
from dataclasses import replace

from drivers.files.tables.table import Cell, TableColumn

_DAY, _CLOCK = r"(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4})", r"\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[ap]m)?"
_SECONDS = r"(\d+(?:\.\d+)?)"


def _elapsed(found: re.Match[str]) -> str:
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
    minutes, seconds = divmod(((days * 24 + hours) * 60 + minutes) * 60 + seconds, 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"


_REWRITES: dict[str, str | Callable[[re.Match[str]], str]] = {
    rf"({_DAY}[ T_]|)(\d\d?)\.([0-5]\d)\.([0-5]\d(?:[.,]\d+)?)": r"\1\2:\3:\4",  # 09.58.00
    rf"({_DAY})[ T_-](\d\d)[-_:](\d\d)[-_:](\d\d)(?<![ T_]\d\d:\d\d:\d\d)": r"\1 \2:\3:\4",  # 09-58-00
    r"((?:19|20)\d\d[01]\d[0-3]\d)[ T_-]?([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?Z?)": r"\1 \2:\3:\4",
    r"(.*\d:\d\d:\d\d):(\d{3})": r"\1.\2",  # milliseconds after a colon
    rf"(.*{_CLOCK}) (?!UTC|GMT)[A-Z]{{1,3}}[ST]T?": r"\1",  # a zone's name, such as EST
    rf"(.*?) ?({_CLOCK}),? ({_DAY}|\d{{4}})": r"\1 \3 \2",  # the date or the year comes last
    rf"(\d+) days?,? (\d\d?):(\d\d):{_SECONDS}": _elapsed,
    rf"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:{_SECONDS}S)?": _elapsed,
    rf"()(?:(\d+) ?h ?)?(\d+) ?m(?:in)? ?{_SECONDS} ?s(?:ec)?": _elapsed,
}
_SPELLINGS = {re.compile(pattern, re.IGNORECASE): rewrite for pattern, rewrite in _REWRITES.items()}


def in_usual_spelling(column: TableColumn) -> TableColumn:
    """Return the column itself, unless its first cell is in one of these spellings."""
    first = _text(next((cell for cell in column.cells if cell != ""), ""))
    for spelling, rewrite in _SPELLINGS.items():
        if spelling.fullmatch(first):
            cells = [
                spelling.sub(rewrite, text) if spelling.fullmatch(text) else text
                for text in map(_text, column.cells)
            ]
            return replace(column, cells=cells, numbers=None)
    return column


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell.strip()[:80]

"""Finds the tables in a text file, a workbook or a JSON file, under whatever titles stand above them."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from drivers.errors import InputError
from drivers.files.tables.body import cells_in, text_rows, with_lines, with_rows
from drivers.files.tables.heading_rows import find_headings
from drivers.files.tables.json_tables import is_json, json_tables
from drivers.files.tables.table import TITLE_ROWS, Knows, Settings, Table, check_size
from drivers.files.tables.workbook import is_workbook, sheets_of
from drivers.files.text import MAX_FILE, decode, read_bytes

DELIMITERS = ",;\t|"
_TABLE_NAMES = ("", ".csv", ".tsv", ".txt", ".dat")
_BLANK_SPACE = re.compile(r"(?<=\S) +(?![ (\[]|\d\d?:\d\d|$)")  # and not before a unit or a time of day


def read_tables(path: Path, settings: Settings, knows: Knows, limit: int = MAX_FILE) -> list[Table]:
    """Return each table that has a known heading, that with the most first."""
    data = read_bytes(path, limit)
    if is_workbook(data):
        return _from_workbook(path, data, settings, knows)
    head, text = text_of(path, data, settings)
    if is_json(text):
        return json_tables(head, text, knows)
    lines = text.split("\n")
    table = _from_text(head, lines, knows, DELIMITERS)
    if (table is None or len(table.columns) < 2) and path.suffix.lower() in _TABLE_NAMES:
        spaced = replace(head, delimiter="\t")
        if find_headings([_BLANK_SPACE.split(line[:4096]) for line in lines[:TITLE_ROWS]], knows):
            table = (
                _from_text(spaced, [_BLANK_SPACE.sub("\t", line.strip()) for line in lines], knows, "\t", 2)
                or table
            )
    return [table] if table else []


def text_of(path: Path, data: bytes, settings: Settings) -> tuple[Table, str]:
    """Return a file's text, and an empty table that says how it was read."""
    text, assumed = decode(data, settings.encoding)
    text = text.replace("\0", "").rstrip("\n")  # the padding of fixed-width fields
    check_size(path, max(map(text.count, DELIMITERS)) + text.count("\n"))
    head = Table(str(path), [], [], settings=settings, assumed_code_page=assumed is not None)
    return replace(head, warnings=[assumed] if assumed else []), text


def _from_text(head: Table, lines: list[str], knows: Knows, delimiters: str, least: int = 1) -> Table | None:
    found = []
    for delimiter in (
        each for each in delimiters if each == "," or any(each in line for line in lines[:TITLE_ROWS])
    ):
        top = _top_rows(replace(head, delimiter=delimiter), lines)
        if headings := find_headings([row for _, row in top], knows):
            found.append((headings, top, delimiter))
    if not found:
        return None
    (score, start, stop, columns), top, delimiter = max(found, key=lambda each: each[0].score)
    if score[0] < max(least, 1 + (Path(head.file).suffix.lower() not in _TABLE_NAMES)):
        return None  # any text may hold one known word
    above, end = top[start - 1][0] if start else 0, top[stop - 1][0]
    titles = [row for _, row in top[:start]]
    head = replace(head, columns=columns, header_line=above + 1, delimiter=delimiter, titles=titles)
    return with_lines(head, lines[above:end], lines[end:], end + 1)


def _top_rows(head: Table, lines: list[str]) -> list[tuple[int, list[str]]]:
    """Return the first rows, each with its last line. A heading may wrap inside its quotes."""
    top, rows, at = [line[:16_384] for line in lines[:TITLE_ROWS]], [], 0
    while at < len(top):
        ends = (end for end in range(at + 1, at + 5) if "".join(top[at:end]).count('"') % 2 == 0)
        end = min(next(ends, at + 1), len(top))
        if len(wrapped := list(text_rows(head, top[at:end], at + 1))) != 1:  # it was an inch mark
            end, wrapped = at + 1, [(0, cells_in(top[at], head.delimiter))]
        rows.append((at := end, [str(cell) for cell in wrapped[0][1]]))
    return rows


def _from_workbook(path: Path, data: bytes, settings: Settings, knows: Knows) -> list[Table]:
    found, hidden = [], []
    for sheet in sheets_of(path, data, settings.sheet):
        headings = find_headings(sheet.rows[:TITLE_ROWS], knows)
        if headings and sheet.hidden and not settings.sheet:
            hidden.append(sheet.name)
        elif headings and len(sheet.rows) > headings.stop:
            score, start, stop, columns = headings
            columns = [replace(each, hidden=n in sheet.hidden_columns) for n, each in enumerate(columns)]
            head = Table(str(path), columns, [], start + 1, settings, sheet=sheet.name)
            head = replace(head, titles=[*sheet.rows[:start]], hidden_lines=sheet.hidden_lines)
            body = ((n, row[: len(columns)]) for n, row in islice(enumerate(sheet.rows, 1), stop, None))
            if any(any(cell != "" for cell in row[: len(columns)]) for row in islice(sheet.rows, stop, None)):
                found.append((score[0], with_rows(head, sheet.rows[start:stop], body)))
    if hidden and not found:
        raise InputError(
            f'{path}: only a hidden sheet has a table. To use it, set [import] sheet = "{hidden[0]}"'
        )
    tables = [table for _, table in sorted(found, key=lambda each: -each[0])]
    if hidden:
        tables[0].warnings.append(f"Hidden sheets of {path.name} were not used: {', '.join(hidden)}")
    return tables

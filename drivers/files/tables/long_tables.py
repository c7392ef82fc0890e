"""The body of a long text table, read at once by pandas."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from drivers.files.tables.numbers import decimal_mark
from drivers.files.tables.table import Table


class _CellsInLines(Sequence[str]):
    """A column's cells as they are written, which are seldom asked for once its numbers are known."""

    def __init__(self, lines: list[str], delimiter: str, place: int) -> None:
        self._lines, self._delimiter, self._place = lines, delimiter, place

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, slice):
            return list(self._cells(self._lines[rows]))
        return self[rows : rows + 1 or None][0]

    def __iter__(self) -> Any:
        return self._cells(self._lines)

    def _cells(self, lines: list[str]) -> Any:
        rows = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        return (row[self._place] if self._place < len(row) else "" for row in rows)


def with_plain_body(top: Table, headings: list[str], body: list[str]) -> Table | None:
    """Return the table whose first rows are `top`, or None if some line of its body is not simply a row."""
    text, width = "\n".join(["", *body]), len(top.columns)
    if any(words[0] in text and f"\n{words}" in text for words in (*filter(str.strip, headings), "#", "`")):
        return None
    # With a comma between cells, a point can only mark decimals. Otherwise the first rows must show it.
    marks = (
        [top.settings.decimal or "."] * width
        if top.delimiter == ","
        else [decimal_mark(top, c) for c in top.columns]
    )
    mark = next((each for each in marks if each and each != top.delimiter), ".")
    options: dict[str, Any] = {
        "keep_default_na": False,
        "na_values": [""],
        "skipinitialspace": True,
        "low_memory": False,
    }
    try:
        data = io.BytesIO(text[1:].encode())
        frame = pd.read_csv(
            data, sep=top.delimiter, header=None, decimal=mark, skip_blank_lines=False, **options
        )
    except ValueError:
        return None
    if len(frame) != len(body) or frame.shape[1] < width or frame.iloc[:, width:].notna().any(axis=None):
        return None
    numeric = frame.select_dtypes("number")
    if numeric.isna().all(axis=1).any():  # a blank row, or one of words
        return None
    columns = []
    for place, column in enumerate(top.columns):
        own, cells = frame[place], _CellsInLines(body, top.delimiter, place)
        if own.dtype.kind == "O":
            columns.append(replace(column, cells=own.to_numpy(object, na_value="").tolist()))
        else:
            is_sure = own.dtype.kind in "iu" or (own.dtype.kind == "f" and marks[place] == mark)
            columns.append(
                replace(column, cells=cells, numbers=own.to_numpy(np.float64) if is_sure else None)
            )
    return replace(top, columns=columns, lines=range(top.lines[0], top.lines[0] + len(body)))

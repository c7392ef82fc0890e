"""A pandas DataFrame as a table, with its columns' names for headings."""

import hashlib

import numpy as np
import pandas as pd

from drivers.errors import InputError
from drivers.files.tables.table import Settings, Table, TableColumn

NAME = "DataFrame"


def table_of(frame: pd.DataFrame, settings: Settings) -> Table:
    """Return the frame's columns, and its index if that has a name or holds times. Rows count from 1."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Give a path or a pandas DataFrame, and not a {type(frame).__name__}")
    if frame.empty:
        raise InputError(f"{NAME}: is empty")
    columns = list(frame.items())
    for level, name in enumerate(frame.index.names):
        index = frame.index.get_level_values(level).to_series()
        if (label := name or ("time" if index.dtype.kind in "mM" else None)) and label not in frame:
            columns.append((label, index))
    return Table(NAME, [_column(*each) for each in columns], range(1, len(frame) + 1), settings=settings)


def digest_of(frame: pd.DataFrame) -> str:
    """Return a SHA-256 of the frame's values, for a record to print in place of a file's."""
    return hashlib.sha256(pd.util.hash_pandas_object(frame).to_numpy().tobytes()).hexdigest()


def _column(label: object, values: "pd.Series[float]") -> TableColumn:
    column = TableColumn.headed(str(label))
    if values.dtype.kind == "m":
        column.unit, values = "s", pd.to_timedelta(values) / pd.Timedelta(seconds=1)
    if values.dtype.kind in "biuf":
        column.numbers = values.to_numpy(float, na_value=np.nan)
        column.cells = ["" if value != value else value for value in column.numbers.tolist()]
    else:
        column.cells = values.astype(str).where(values.notna(), "").tolist()
    return column

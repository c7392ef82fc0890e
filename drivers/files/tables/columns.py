"""A table's cells as columns of floats."""

from math import nan

import numpy as np

from drivers.files.logs import Floats
from drivers.files.tables.numbers import decimal_mark, number_at
from drivers.files.tables.table import Table, TableColumn


def numbers_of(table: Table, column: TableColumn) -> tuple[Floats, str]:
    """Return the values, NaN where blank, and the unit that the cells carry, if any."""
    if column.numbers is not None:
        return np.where(np.isfinite(column.numbers), column.numbers, nan), ""
    cells, plain = list(column.cells), _plain(column)
    if plain is not None and (
        (table.delimiter == "," and table.settings.decimal != ",")
        or not any(isinstance(cell, str) and cell for cell in cells)
    ):
        return plain, ""
    mark = decimal_mark(table, column)
    if plain is not None and mark == ".":
        return plain, ""
    values, units, rows = dict[str | float, float](), set(), range(len(cells))
    # Each spelling is read once, at the first row that has it.
    for row in sorted(dict(zip(reversed(cells), reversed(rows), strict=True)).values()):
        cell = cells[row]
        values[cell], unit = number_at(table, column, row, mark) if isinstance(cell, str) else (cell, "")
        units.add(unit or column.unit if values[cell] == values[cell] else None)
        if len(units - {None}) > 1:
            raise table.error(f"{cell!r} is not in the unit of the other cells. Use one unit", column, row)
    return np.fromiter(map(values.__getitem__, cells), float), next((unit for unit in units if unit), "")


def _plain(column: TableColumn) -> Floats | None:
    """Return None unless each cell is blank, or a number as a program writes it."""
    for cells in (column.cells, (nan if cell == "" else cell for cell in column.cells)):
        try:
            values = np.fromiter(map(float, cells), float, len(column.cells))
        except ValueError:
            continue
        return np.where(np.isfinite(values), values, nan)
    return None

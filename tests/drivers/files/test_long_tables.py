"""A long table is read by pandas and a short one row by row. Its length must not change what it means."""

import numpy as np
import pytest

from daq.importers.columns import VOCABULARY
from drivers.errors import InputError
from drivers.files.tables import body, rows
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.table import Settings

HEADING = "pile;time;depth (m);grout volume (L)"
BODY = [f"007;2026-03-04 07:{n // 60:02}:{n % 60:02};{n / 8};{n * 11}" for n in range(300)]


def changed(row, line):
    return [HEADING, *BODY[:row], line, *BODY[row:]]


FILES = {
    "plain": [HEADING, *BODY],
    "decimal commas": [line.replace(".", ",") for line in [HEADING, *BODY]],
    "titles, units and a total": ["Rig 4", "", "pile;time;depth;grout volume", ";;m;L", *BODY, "Total;;;9"],
    "blank row": changed(150, ";;;"),
    "empty line": changed(150, ""),
    "comment": changed(150, "# tea"),
    "repeated heading": changed(150, HEADING),
    "short row": changed(150, "007;2026-03-04 07:02:30"),
    "blank cell": changed(150, "007;2026-03-04 07:02:30;;5"),
    "word for a blank": changed(150, "007;2026-03-04 07:02:30;n/a;5"),
    "grouped thousands": changed(150, "007;2026-03-04 07:02:30;3.5;1,234"),
    "quoted": changed(150, '"P;1";2026-03-04 07:02:30;"3.5";5'),
    "word": changed(150, "007;2026-03-04 07:02:30;deep;5"),
    "extra cell": changed(150, "007;2026-03-04 07:02:30;3.5;5;6"),
}


def read(path):
    try:
        (table,) = rows.read_tables(path, Settings(), VOCABULARY.knows)
        numbers = [np.nan_to_num(numbers_of(table, each)[0], nan=-1).tolist() for each in table.columns[2:]]
    except InputError as error:
        return str(error)
    return list(table.lines), [list(each.cells) for each in table.columns[:2]], numbers


@pytest.mark.parametrize("name", FILES)
def test_length_does_not_change_a_table(name, tmp_path, monkeypatch):
    (path := tmp_path / "log.csv").write_text("\n".join(FILES[name]) + "\n")
    short = read(path)
    assert isinstance(short, str) == (name in ("word", "extra cell"))
    monkeypatch.setattr(body, "_LONG", 200)
    assert read(path) == short

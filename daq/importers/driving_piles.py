"""The piles of a driving log that has several, and no column headed pile."""

import re
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, held, median
from daq.importers.columns import COUNTS, DEPTHS, VOCABULARY
from daq.importers.log_table import LogTable
from daq.importers.titles import pile_named_in
from daq.quantities.headings import text_at
from daq.quantities.units import spelled_size
from drivers.files.tables.table import Table, TableColumn

_OF_A_PILE = re.compile(
    r"(\S*\d\S*|\w+ \d\S*)[ _:-]+(blows.*|bpf)|(blows.*?|bpf)[ _:-]+(\S*\d\w*)", re.IGNORECASE
)
_AN_ID = re.compile(r"(?:pile )?([^\W\d]{1,4}[-_ ]?\d+[\w.-]*)", re.IGNORECASE)
_A_TIME = re.compile(r"\d:\d\d|\d+[-/.]\w+[-/.]\d\d")


def side_by_side(table: Table) -> list[Table]:
    """Return a table for each pile, where each has its column of blows beside one of depths."""
    own: dict[str, TableColumn] = {}
    over = None  # a heading of blows that stands over a row of ids
    for column in table.columns:
        key = (VOCABULARY.identify(column) or [""])[0]
        if key in COUNTS and (
            name := _AN_ID.fullmatch(column.label.removeprefix(column.name).strip(" ()[]"))
        ):
            own[name[1]] = over = replace(column, unit=column.unit * (name[0] != column.unit))
        elif key:
            over = None
        elif named := _OF_A_PILE.fullmatch(column.name):
            own[named[1] or named[4]] = replace(column, name=named[2] or named[3])
        elif spelled_size(column.unit, "blows per length") or column.unit.lower() == "blows":
            own[column.name] = replace(column, name="blows")
        elif over and (name := _AN_ID.fullmatch(column.label)):
            own[name[1]] = replace(column, name=over.name, unit=over.unit)
    shared = [column for column in table.columns if (VOCABULARY.identify(column) or [""])[0] in DEPTHS]
    if len(own) < 2:
        return [table]
    return [
        replace(table, hole=name, columns=[*map(replace, shared), column]) for name, column in own.items()
    ]


def find_unnamed_piles(log: LogTable, depths: Floats) -> None:
    """Where the depth starts again, take the ids from a caption or a column that changes only there."""
    changes = np.diff(held(depths))
    if "pile" in log.found or log.starts or not (usual := median(changes)):
        return
    if len(starts := [0, *(np.flatnonzero(changes / usual < -1.5) + 1).tolist()]) == 1:
        return
    choices = [("the lines above them", [log.captions.get(row, "") for row in starts])]
    for column in (each for each in log.table.columns if not each.unit and not VOCABULARY.knows(each)):
        texts = [text_at(log.table, column, row) for row in starts]
        if len(set(column.cells) - {""}) == len(starts) and not any(map(_A_TIME.search, texts)):
            choices.append((f"column {column.label!r}" if column.label else "the lines above them", texts))
    for origin, texts in choices:
        if all(0 < len(text) <= 30 for text in texts) and len(set(texts)) == len(starts):
            log.starts = {
                row: pile_named_in([[text]]) or text for row, text in zip(starts, texts, strict=True)
            }
            log.warnings.append(f"The depth starts again for each pile, whose ids were taken from {origin}")
            return

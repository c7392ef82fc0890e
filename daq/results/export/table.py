"""A flat table, as every export takes it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple


class ExportTable(NamedTuple):
    keys: list[str]
    rows: Iterable[Sequence[Any]]

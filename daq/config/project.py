"""The [project] and [import] tables."""

import codecs
from typing import Annotated, Literal

from pydantic import StringConstraints, field_validator

from daq.config.table import LOWER_CASE, Duration, Name, TomlTable
from drivers.files.tables.table import DateOrder, Settings

_Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
_TotalOrNot = Annotated[Literal["total", "each row"], LOWER_CASE]


class ProjectTable(TomlTable):
    """What heads a printed record."""

    name: _Words = ""
    number: _Words = ""
    client: _Words = ""
    contractor: _Words = ""
    rig: _Words = ""
    operator: _Words = ""
    inspector: _Words = ""


class ImportTable(TomlTable):
    date_order: Annotated[DateOrder, LOWER_CASE] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None
    sheet: Name | None = None
    table: str | None = None
    period: Duration | None = None
    clock: Annotated[Literal["mm:ss", "hh:mm"], LOWER_CASE] | None = None
    blows: _TotalOrNot | None = None
    volume: _TotalOrNot | None = None
    draft: bool = False
    """The job's guesses and placeholders are yet to be checked."""

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, name: str) -> str:
        try:
            b"a".decode(codecs.lookup(name).name, errors="replace")
        except (LookupError, ValueError):
            raise ValueError(f'"{name}" is not known. Write it like "cp1250"') from None
        return name

    @property
    def settings(self) -> Settings:
        return Settings(self.date_order, self.decimal, self.encoding, self.sheet, self.table)

"""Printed pages, as blocks of plain text and figures. Typst lays them out, and reads none as markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from daq.quantities.display import System
from daq.storage.output import replacing
from dashboard.formatting.text import printable
from dashboard.reports.plots import Panel

Tone = Literal["", "pass", "review", "fail", "quiet"]


@dataclass(frozen=True)
class Heading:
    text: str
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Lines:
    lines: Sequence[tuple[str, Tone]]
    kind: str = field(default="lines", init=False)


@dataclass(frozen=True)
class Facts:
    """Names and values, running down each of `columns` in turn."""

    pairs: Sequence[tuple[str, str]]
    columns: int = 1
    kind: str = field(default="facts", init=False)


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    """A row of one cell spans the table."""
    tones: Sequence[Tone] = ()
    align: str = ""
    """A letter a column: l for left, w for left and as wide as is spare, or r, the default."""
    kind: str = field(default="grid", init=False)


@dataclass(frozen=True)
class Plots:
    panels: Sequence[Panel]
    height: float = 45
    """Of each, in mm."""
    columns: int = 2
    kind: str = field(default="plots", init=False)


@dataclass(frozen=True)
class Beside:
    parts: Sequence[Sequence["Block"]]
    kind: str = field(default="beside", init=False)


@dataclass(frozen=True)
class Together:
    """Never split over two pages."""

    blocks: Sequence["Block"]
    kind: str = field(default="together", init=False)


@dataclass(frozen=True)
class Signatures:
    roles: Sequence[str]
    kind: str = field(default="signatures", init=False)


Block = Heading | Lines | Facts | Grid | Plots | Beside | Together | Signatures


@dataclass(frozen=True)
class Sheet:
    """It starts a new page."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    badge: tuple[str, Tone] | None = None
    footer: str = ""
    one_page: bool = False
    """It is shrunk to fit, unless that would make it too small to read."""


_IN_OWN_FONTS = str.maketrans("✖✔", "✗✓")
_BEYOND_OWN_FONTS = re.compile(r"[\u0530-\u1dff\u2e80-\ufffc\U00010000-\U0010ffff]")


def write_pdf(sheets: Sequence[Sheet], path: Path, units: System = "si") -> None:
    """On A4, or on Letter with US units."""
    import typst

    pages = {"paper": "us-letter" if units == "us" else "a4", "sheets": [asdict(sheet) for sheet in sheets]}
    text = json.dumps(_fit_to_print(pages), ensure_ascii=False, allow_nan=False)
    pdf = typst.compile(
        Path(__file__).with_suffix(".typ").read_bytes(),
        sys_inputs={"pages": text},
        ignore_system_fonts=not _BEYOND_OWN_FONTS.search(text),  # looking for them is slow
    )
    assert isinstance(pdf, bytes)
    with replacing(path) as fresh:
        fresh.write_bytes(pdf)


def _fit_to_print(part: object) -> object:
    if isinstance(part, str):
        text = "\n".join(map(printable, part.split("\n"))).translate(_IN_OWN_FONTS)
        return re.sub(r"\S{36}(?=\S)", "\\g<0>\u200b", text)  # so that a long word can be broken
    if isinstance(part, dict):
        return {key: _fit_to_print(value) for key, value in part.items()}
    return [_fit_to_print(each) for each in part] if isinstance(part, list | tuple) else part

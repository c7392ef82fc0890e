"""Printed pages, as blocks of plain text and figures. Typst lays them out, and reads none as markup."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from daq.quantities.display import System
from daq.storage.output import replacing
from dashboard.formatting.text import printable
from dashboard.reports.plots import Panel
from dashboard.reports.site_plan import SitePlan

Tone = Literal["", "pass", "review", "fail", "quiet"]


class Heading(NamedTuple):
    text: str


class Lines(NamedTuple):
    lines: Sequence[tuple[str, Tone]]


class Facts(NamedTuple):
    """Names and values, running down each of `columns` in turn."""

    pairs: Sequence[tuple[str, str]]
    columns: int = 1


class Grid(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    """A row of one cell spans the table."""
    tones: Sequence[Tone] = ()
    align: str = ""
    """A letter a column: l for left, w for left and as wide as is spare, or r, the default."""


class Plots(NamedTuple):
    panels: Sequence[Panel]
    height: float = 45
    """Of each, in mm."""
    columns: int = 2


class Beside(NamedTuple):
    parts: Sequence[Sequence["Block"]]


class Together(NamedTuple):
    """Never split over two pages."""

    blocks: Sequence["Block"]


class Signatures(NamedTuple):
    roles: Sequence[str]


Block = Heading | Lines | Facts | Grid | Plots | SitePlan | Beside | Together | Signatures


class Sheet(NamedTuple):
    """A document within a PDF. Each starts on a new page."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    badge: tuple[str, Tone] | None = None
    footer: str = ""
    one_page: bool = False
    """Whether to shrink it to one page, unless that would take it below `least_scale`."""
    least_scale: float = 0.58


_IN_OWN_FONTS = str.maketrans("✖✔", "✗✓")
_BEYOND_OWN_FONTS = re.compile(r"[\u0530-\u1dff\u2e80-\ufffc\U00010000-\U0010ffff]")


def write_pdf(sheets: Sequence[Sheet], path: Path, units: System = "si") -> None:
    """Write the sheets as one PDF: on A4, or on Letter with US units."""
    import typst

    pages = {"paper": "us-letter" if units == "us" else "a4", "sheets": sheets}
    text = json.dumps(_for_typst(pages), ensure_ascii=False, allow_nan=False)
    pdf = typst.compile(
        Path(__file__).with_suffix(".typ").read_bytes(),
        sys_inputs={"pages": text},
        ignore_system_fonts=not _BEYOND_OWN_FONTS.search(text),  # looking for them is slow
    )
    assert isinstance(pdf, bytes)
    with replacing(path) as fresh:
        fresh.write_bytes(pdf)


def _for_typst(part: object) -> object:
    """Return `part` as JSON data with printable text. A block's `kind` is the name of its class."""
    if hasattr(part, "_asdict"):
        part = {"kind": type(part).__name__.lower(), **part._asdict()}
    if isinstance(part, str):
        text = "\n".join(map(printable, part.split("\n"))).translate(_IN_OWN_FONTS)
        return re.sub(r"\S{36}(?=\S)", "\\g<0>\u200b", text)  # so that a long word can be broken
    if isinstance(part, dict):
        return {key: _for_typst(value) for key, value in part.items()}
    return [_for_typst(each) for each in part] if isinstance(part, list | tuple) else part

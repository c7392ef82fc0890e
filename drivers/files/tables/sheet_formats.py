"""What an XLSX sheet hides, shows as percentages, or failed to work out. calamine tells none of it."""

import re
import zipfile
import zlib
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path

from drivers.files.archives import open_archive
from drivers.files.tables.table import MAX_COLUMNS, check_size
from drivers.files.text import NOT_WORKED_OUT

_PERCENT_FORMATS = {"9", "10"}  # those that are built in
_HIDDEN = re.compile(rb'hidden="(?:1|true)"')
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})(\d+)"([^<>]*)>(?:<f[^<>]*(?:/>|>[^<]*</f>)|(?=<v>#))(?:<v>([^<]*))?'
)


@dataclass(slots=True)
class SheetFormats:
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    """Rows and columns. These, and the hidden columns, count from 0."""
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """The cells whose formulas gave no value, which calamine reads as empty."""


def sheet_formats(path: Path, data: bytes) -> dict[str, SheetFormats]:
    """Return each sheet's formats by its name. Too many cells are refused before they are loaded."""
    with open_archive(path, data) as archive:
        try:
            links = {
                each["Id"]: each["Target"]
                for each in _tags(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
            }
            styles = (
                _percent_styles(archive.read("xl/styles.xml"))
                if "xl/styles.xml" in archive.namelist()
                else []
            )
            formats, cells = {}, 0
            for sheet in _tags(archive.read("xl/workbook.xml"), "sheet"):
                xml = archive.read("xl/" + links[sheet["id"]].removeprefix("/xl/"))
                check_size(path, cells := cells + xml.count(b"</c>"))
                formats[sheet["name"]] = _formats(xml, styles)
        except (KeyError, ValueError, zipfile.BadZipFile, zlib.error):
            return {}  # it is another kind of workbook, or calamine will say what is wrong with it
    return formats


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    """Return the attributes of each element of this name, without their prefixes."""
    tags = re.findall(rf"<(?:\w+:)?{name}\s[^<>]*>".encode(), xml)
    return [
        {key: unescape(value) for key, value in re.findall(r'(\w+)="([^"]*)"', tag.decode())} for tag in tags
    ]


def _percent_styles(xml: bytes) -> list[int]:
    own = {
        each["numFmtId"]
        for each in _tags(xml, "numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each["formatCode"])
    }
    styles = _tags(xml.partition(b"cellXfs")[2].partition(b"cellXfs")[0], "xf")
    return [n for n, style in enumerate(styles) if style.get("numFmtId") in _PERCENT_FORMATS | own]


def _formats(xml: bytes, percent_styles: list[int]) -> SheetFormats:
    formats = SheetFormats()
    for found in _HIDDEN.finditer(xml):
        tag = xml[xml.rfind(b"<", 0, found.start()) : xml.find(b">", found.end()) + 1]
        formats.hidden_lines |= {int(row["r"]) for row in _tags(tag, "row")}
        for column in _tags(tag, "col"):
            formats.hidden_columns.update(range(int(column["min"]) - 1, min(int(column["max"]), MAX_COLUMNS)))
    if percent_styles:
        cell = rf'r="([A-Z]{{1,3}})(\d+)"(?: t="n")? s="(?:{"|".join(map(str, percent_styles))})"'
        formats.percentages = [_place(*each) for each in re.findall(cell.encode(), xml)]
    for letters, line, kind, value in _FORMULA.findall(xml) if b"<f" in xml or b't="e"' in xml else ():
        if b't="e"' in kind or not (value or b't="str"' in kind):
            formats.errors[_place(letters, line)] = value.decode(errors="replace") or NOT_WORKED_OUT
    return formats


def _place(letters: bytes, line: bytes) -> tuple[int, int]:
    column = sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))
    return int(line) - 1, column - 1

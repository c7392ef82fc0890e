"""What every kind of DIGGS record shares: the document, its references and its tables."""

import re
from math import nan
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from drivers.errors import InputError
from drivers.files.logs import Column
from drivers.files.text import decode, marked_encoding, number, read_bytes

Element = etree._Element


class Property(NamedTuple):
    place: int
    code: str
    label: str
    unit: str
    null: str
    cells: list[str]

    def column(self) -> Column:
        """Raises ValueError."""
        return Column(
            self.unit, [_value(cell, self.null, n) for n, cell in enumerate(self.cells, 1)], self.label
        )


def parse(path: Path) -> tuple[Element, list[str]]:
    data, warning = read_bytes(path), None
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    # An editor that saves in another encoding leaves the declaration as it was.
    if marked_encoding(data) or not declared or declared[1].lower().startswith(b"utf"):
        text, warning = decode(data)
        data = re.sub(r"^\s*<\?xml[^>]*\?>", "", text).encode()
    if b"<!DOCTYPE" in data:
        raise InputError(f"{path}: has a DOCTYPE, which DIGGS does not use. Remove it")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, huge_tree=True)
    try:
        return etree.fromstring(data, parser), [warning] if warning else []
    except etree.XMLSyntaxError as error:
        raise InputError(f"{path}: is not well-formed XML: {error.msg}") from error


def attribute(element: Element, name: str) -> str:
    return next((str(v) for k, v in element.attrib.items() if str(k).rpartition("}")[2] == name), "")


def text_of(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def feature_name(root: Element, record: Element) -> str:
    for parent in (record, *record.iterancestors()):
        if (reference := parent.find("{*}samplingFeatureRef")) is not None:
            wanted = attribute(reference, "href").lstrip("#")
            for feature in root.iterfind("{*}samplingFeature/*"):
                if attribute(feature, "id") == wanted:
                    return text_of(feature, "{*}name") or wanted
            return wanted
    return ""


def properties_of(record: Element, count: int, counted: str) -> list[Property]:
    """The columns of a record that should have `count` rows. Raises ValueError."""
    data = record.find(".//{*}dataValues")
    if data is None or not count:
        raise ValueError("it has no data")
    row_end, cell_end = data.get("ts", " ").strip(), data.get("cs", ",")
    rows = [row.strip().split(cell_end) for row in (data.text or "").split(row_end or None) if row.strip()]
    if len(rows) != count:
        raise ValueError(f"it has {count} {counted} and {len(rows)} rows")
    items = record.findall(".//{*}properties/*")
    if short := next((n for n, row in enumerate(rows, 1) if len(row) != len(items)), None):
        raise ValueError(f"row {short} has {len(rows[short - 1])} values for {len(items)} properties")
    properties = []
    for place, item in enumerate(items, 1):
        label, kind = text_of(item, "{*}propertyClass"), item.find("{*}propertyClass")
        code = attribute(kind, "codeSpace").partition("#")[2] if kind is not None else ""
        index = int(item.get("index", place))
        if not 0 < index <= len(items):
            raise ValueError(f"property {label!r} has index {index}, of {len(items)}")
        unit, null = text_of(item, "{*}uom"), text_of(item, "{*}nullValue")
        properties.append(Property(index, code, label, unit, null, [row[index - 1] for row in rows]))
    return properties


def _value(cell: str, null: str, row: int) -> float:
    if cell.strip() == null:
        return nan
    try:
        value = number(cell)
    except ValueError:
        raise ValueError(f"row {row} has {cell[:30]!r} in place of a number") from None
    return nan if re.fullmatch(r"-?[\d.]+", null) and value == float(null) else value

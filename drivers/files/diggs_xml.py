"""What every kind of DIGGS record shares: the document, its references and its tables."""

import re
from math import nan
from typing import NamedTuple

from drivers.files.logs import Column
from drivers.files.text import number
from drivers.files.xml import Element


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

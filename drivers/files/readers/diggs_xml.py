"""What every kind of DIGGS record shares: the document, its references and its tables."""

import json
import re
from math import nan
from typing import NamedTuple

import numpy as np

from drivers.files.logs import LogColumn, PileMetadata
from drivers.files.text import number
from drivers.files.xml import Element

OWN_CODES = "urn:pilewatch"
"""The code space of what Pilewatch writes and DIGGS has no term for."""


class Property(NamedTuple):
    place: int
    code: str
    is_own: bool
    """Its code is one of ours, and so the name of a channel."""
    label: str
    unit: str
    null: str
    cells: list[str]

    def column(self) -> LogColumn:
        """Raises ValueError."""
        try:
            values = np.array(self.cells, float)
        except ValueError:
            values = np.array([_value(cell, self.null, n) for n, cell in enumerate(self.cells, 1)])
        null = float(self.null) if re.fullmatch(r"-?\d+\.?\d*", self.null) else nan
        return LogColumn(self.unit, np.where(np.isfinite(values) & (values != null), values, nan), self.label)


def attribute(element: Element, name: str) -> str:
    return next((str(v) for k, v in element.attrib.items() if str(k).rpartition("}")[2] == name), "")


def text_of(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def features_of(root: Element) -> dict[str, Element]:
    return {attribute(feature, "id"): feature for feature in root.iterfind("{*}samplingFeature/*")}


def feature_of(features: dict[str, Element], record: Element) -> tuple[str, PileMetadata]:
    """The name of the hole that a record is of, and what Pilewatch wrote about it. Raises ValueError."""
    references = (parent.find("{*}samplingFeatureRef") for parent in (record, *record.iterancestors()))
    wanted = next((attribute(each, "href").lstrip("#") for each in references if each is not None), "")
    if (feature := features.get(wanted)) is None:
        return wanted, PileMetadata()
    settings = {
        name.text: _setting(parameter)
        for parameter in feature.iterfind("{*}otherSamplingFeatureProperty/*")
        if (name := parameter.find("{*}parameterName")) is not None
        if name.text and name.get("codeSpace") == OWN_CODES
    }
    findings = settings.pop("findings", [])
    if not isinstance(findings, list) or not all(map(_is_finding, findings)):
        raise ValueError("its findings are not as Pilewatch writes them")
    notes = [content.text or "" for content in feature.iterfind("{*}remark/*/{*}content")] if settings else []
    return text_of(feature, "{*}name") or wanted, PileMetadata(settings, findings, notes)


def _setting(parameter: Element) -> object:
    try:
        return json.loads(text_of(parameter, "{*}parameterValue"))
    except (ValueError, RecursionError):
        raise ValueError(
            f"the parameter at line {parameter.sourceline} is not the JSON that Pilewatch wrote"
        ) from None


def _is_finding(found: object) -> bool:
    return (
        isinstance(found, dict)
        and all(isinstance(found.get(key), str) for key in ("code", "message"))
        and all(isinstance(found.get(key), int | float | None) for key in ("top_m", "bottom_m"))
    )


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
        space, _, code = (attribute(kind, "codeSpace") if kind is not None else "").partition("#")
        index = int(item.get("index", place))
        if not 0 < index <= len(items):
            raise ValueError(f"property {label!r} has index {index}, of {len(items)}")
        unit, null = text_of(item, "{*}uom"), text_of(item, "{*}nullValue")
        properties.append(
            Property(index, code, space == OWN_CODES, label, unit, null, [row[index - 1] for row in rows])
        )
    return properties


def _value(cell: str, null: str, row: int) -> float:
    try:
        return nan if cell.strip() == null else number(cell)
    except ValueError:
        raise ValueError(f"row {row} has {cell[:30]!r} in place of a number") from None

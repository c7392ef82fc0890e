"""DIGGS 2.6 and 3: grouting time series and measurement while drilling."""

import re
from datetime import datetime
from math import nan
from pathlib import Path

from lxml import etree

from drivers.errors import InputError
from drivers.files.logs import Column, Hole, RigLog, Series
from drivers.files.text import decode, marked_encoding, number, read_bytes

_Element = etree._Element

_CHANNELS = {
    "depth": "depth",
    "measured_depth": "depth",
    "measured_distance": "depth",
    "rotation_speed": "rotation_speed",
    "rotation_shaft": "rotation_speed",
    "rotation_tool": "rotation_speed",
    "rotary_pressure": "kdk_pressure",
    "hydraulic_torque_pressure": "kdk_pressure",
    "crowd_pressure": "crowd_pressure",
    "hydraulic_crowd_pressure": "crowd_pressure",
    "grout_flow": "grout_flow",
    "grout_volume": "grout_volume",
    "grout_pressure": "grout_pressure",
}
_SECONDS = {"second": 1.0, "s": 1.0, "minute": 60.0, "min": 60.0, "hour": 3600.0, "h": 3600.0}


def detect(head: str) -> bool:
    return re.search(r"<(\w+:)?Diggs[\s>]", head) is not None


def read(path: Path) -> RigLog:
    root, warnings = _parse(path)
    by_hole: dict[str, list[tuple[Series, bool]]] = {}
    for element in root.iter("{*}GroutingTimeSeries", "{*}MWDResult"):
        try:
            by_hole.setdefault(_hole_name(root, element) or path.stem, []).append(_series(element))
        except ValueError as error:
            raise InputError(f"{path}: in the series at line {element.sourceline}: {error}") from error
    if not by_hole:
        driven = root.find(".//{*}PileDrivingActivity") is not None
        holds = (
            "a pile-driving record, which Pilewatch does not read"
            if driven
            else "no series that Pilewatch reads"
        )
        raise InputError(f"{path}: holds {holds}. It reads DIGGS grouting and drilling (MWD) time series")
    holes = []
    for name, found in by_hole.items():
        dated = all(is_dated for _, is_dated in found)
        series = [series for series, _ in found]
        holes.append(Hole(name, sorted(series, key=lambda s: s.times[0]) if dated else series, dated))
    return RigLog(holes, warnings)


def _parse(path: Path) -> tuple[_Element, list[str]]:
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


def _attribute(element: _Element, name: str) -> str:
    return next((str(v) for k, v in element.attrib.items() if str(k).rpartition("}")[2] == name), "")


def _text(element: _Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _hole_name(root: _Element, series: _Element) -> str:
    for parent in series.iterancestors():
        if (reference := parent.find("{*}samplingFeatureRef")) is not None:
            wanted = _attribute(reference, "href").lstrip("#")
            for feature in root.iterfind("{*}samplingFeature/*"):
                if _attribute(feature, "id") == wanted:
                    return _text(feature, "{*}name") or wanted
            return wanted
    return ""


def _times(element: _Element) -> tuple[list[float], bool]:
    if positions := _text(element, ".//{*}timePositionList"):
        return [datetime.fromisoformat(position).timestamp() for position in positions.split()], True
    intervals = element.find(".//{*}TimeIntervalList")
    if intervals is None:
        raise ValueError("it has no times")
    unit = _attribute(intervals, "unit")
    if unit not in _SECONDS:
        raise ValueError(f"its times are in {unit!r}, not seconds, minutes or hours")
    return [float(cell) * _SECONDS[unit] for cell in _text(intervals, "{*}timeIntervalList").split()], False


def _series(element: _Element) -> tuple[Series, bool]:
    times, dated = _times(element)
    data = element.find(".//{*}dataValues")
    if data is None or not times:
        raise ValueError("it has no data")
    row_end, cell_end = data.get("ts", " ").strip(), data.get("cs", ",")
    rows = [row.strip().split(cell_end) for row in (data.text or "").split(row_end or None) if row.strip()]
    if len(rows) != len(times):
        raise ValueError(f"it has {len(times)} times and {len(rows)} rows")
    properties = element.findall(".//{*}properties/*")
    if short := next((n for n, row in enumerate(rows, 1) if len(row) != len(properties)), None):
        raise ValueError(f"row {short} has {len(rows[short - 1])} values for {len(properties)} properties")

    columns: dict[str, Column] = {}
    for place, item in enumerate(properties, 1):
        label = _text(item, "{*}propertyClass")
        kind = item.find("{*}propertyClass")
        code = _attribute(kind, "codeSpace").partition("#")[2] if kind is not None else ""
        channel = _CHANNELS.get(code) or _CHANNELS.get(label.lower().replace(" ", "_"))
        if channel is None or (channel in columns and code != "rotation_tool"):
            continue
        index = int(item.get("index", place)) - 1
        if not 0 <= index < len(properties):
            raise ValueError(f"property {label!r} has index {index + 1}, of {len(properties)}")
        null = _text(item, "{*}nullValue")
        values = [_value(row[index], null, n) for n, row in enumerate(rows, 1)]
        columns[channel] = Column(_text(item, "{*}uom"), values, label)
    if "depth" not in columns:
        raise ValueError("it has no depth")
    return Series(times, columns), dated


def _value(cell: str, null: str, row: int) -> float:
    if cell.strip() == null:
        return nan
    try:
        value = number(cell)
    except ValueError:
        raise ValueError(f"row {row} has {cell[:30]!r} in place of a number") from None
    return nan if re.fullmatch(r"-?[\d.]+", null) and value == float(null) else value

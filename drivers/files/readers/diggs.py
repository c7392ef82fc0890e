"""DIGGS 2.6 and 3: grouting time series and measurement while drilling."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np

from drivers.errors import InputError
from drivers.files.logs import LAPSES, DrivingLog, Floats, HoleLog, LogColumn, LogSeries, PileMetadata, RigLog
from drivers.files.readers.diggs_driving import read_activities
from drivers.files.readers.diggs_xml import attribute, feature_of, features_of, properties_of, text_of
from drivers.files.tables.table import Settings
from drivers.files.text import read_bytes
from drivers.files.xml import Element, parse_xml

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
    "crowd_downward_thrust": "crowd_force",
    "thrust": "crowd_force",
    "grout_flow": "grout_flow",
    "grout_volume": "grout_volume",
    "grout_pressure": "grout_pressure",
}
_SECONDS = {"second": 1.0, "s": 1.0, "minute": 60.0, "min": 60.0, "hour": 3600.0, "h": 3600.0}


def detect(head: str) -> bool:
    return re.search(r"<(\w+:)?Diggs[\s>]", head) is not None


def read(path: Path, settings: Settings) -> RigLog | DrivingLog:
    root, warnings = parse_xml(path, read_bytes(path))
    by_hole: dict[str, list[tuple[LogSeries, bool]]] = {}
    features, metadata = features_of(root), dict[str, PileMetadata]()
    for element in root.iter("{*}GroutingTimeSeries", "{*}MWDResult"):
        try:
            name, metadata[name] = feature_of(features, element)
            by_hole.setdefault(name, []).append(_series(element, metadata[name]))
        except ValueError as error:
            raise InputError(f"{path}: in the series at line {element.sourceline}: {error}") from error
    if not by_hole:
        if root.find(".//{*}PileDrivingActivity") is not None:
            return read_activities(path, root, warnings)
        raise InputError(
            f"{path}: holds no series that Pilewatch reads. "
            "It reads DIGGS grouting, drilling (MWD) and pile-driving records"
        )
    holes = []
    for name, found in by_hole.items():
        dated = all(is_dated for _, is_dated in found)
        series = [series for series, _ in found]
        series = sorted(series, key=lambda each: each.times[0]) if dated else series
        holes.append(HoleLog(name, series, dated, metadata[name]))
    return RigLog(holes, warnings)


def _times(element: Element) -> tuple[Floats, bool]:
    if positions := text_of(element, ".//{*}timePositionList"):
        return np.array(
            [datetime.fromisoformat(position).timestamp() for position in positions.split()]
        ), True
    intervals = element.find(".//{*}TimeIntervalList")
    if intervals is None:
        raise ValueError("it has no times")
    unit = attribute(intervals, "unit")
    if unit not in _SECONDS:
        raise ValueError(f"its times are in {unit!r}, not seconds, minutes or hours")
    return np.array(text_of(intervals, "{*}timeIntervalList").split(), float) * _SECONDS[unit], False


def _series(element: Element, metadata: PileMetadata) -> tuple[LogSeries, bool]:
    times, dated = _times(element)
    if not dated and isinstance(started := metadata.settings.get("started"), int | float):
        times, dated = started + times, True
    columns, lapses = dict[str, LogColumn](), {}
    for item in properties_of(element, len(times), "times"):
        channel = _CHANNELS.get(item.code) or _CHANNELS.get(item.label.lower().replace(" ", "_"))
        channel = channel or (item.code if item.is_own and metadata.settings else None)
        if item.code in LAPSES:
            lapses[item.code] = item.column().values
        elif channel and (channel not in columns or item.code == "rotation_tool"):
            columns[channel] = item.column()
    if "depth" not in columns:
        raise ValueError("it has no depth")
    return LogSeries(times, columns, lapses), dated

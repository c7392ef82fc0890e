"""DIGGS pile-driving records: an inspector's log, or a dynamic tester's summary of each increment."""

from pathlib import Path

import numpy as np

from drivers.errors import InputError
from drivers.files.logs import DrivenPileLog, DrivingLog, LogColumn
from drivers.files.readers.diggs_xml import attribute, feature_of, features_of, properties_of, text_of
from drivers.files.xml import Element

_CHANNELS = {
    "blow_count": "blows",
    "pen_increment": "advance",
    "bl_no": "number",
    "stroke": "stroke",
    "bpm": "rate",
    "bpm_average": "rate",
}
_CHANNELS |= {
    f"{name}_{ending}": {"stk": "stroke", "bpm": "rate"}.get(name, name) + suffix
    for name in ("rmx", "fmx", "emx", "csx", "csi", "csb", "tsx", "stk", "bpm")
    for ending, suffix in (("avg", ""), ("max", "_max"), ("min", "_min"))
}
_FACTS = ("elasticModulus", "waveSpeed", "pileUnitWeight")


def read_activities(path: Path, root: Element, warnings: list[str]) -> DrivingLog:
    piles, features = [], features_of(root)
    for activity in root.iter("{*}PileDrivingActivity"):
        try:
            name, metadata = feature_of(features, activity)
        except ValueError as error:
            raise InputError(f"{path}: in the activity at line {activity.sourceline}: {error}") from error
        by_hand, by_instrument = (
            activity.findall(f".//{{*}}{tag}") for tag in ("PileDrivingRecord", "PDARecord")
        )
        records = []
        for record in by_instrument or by_hand:
            try:
                records.append(_columns(root, record, warnings))
            except ValueError as error:
                raise InputError(f"{path}: in the record at line {record.sourceline}: {error}") from error
        if not records:
            continue
        facts = {tag: e for tag in _FACTS if (e := activity.find(f".//{{*}}{tag}")) is not None}
        quantities = {tag: f"{(e.text or '').strip()} {attribute(e, 'uom')}" for tag, e in facts.items()}
        hammer = text_of(activity, ".//{*}hammerType").lower()
        piles.append(DrivenPileLog(name, records, quantities, hammer, metadata))
        if by_hand and by_instrument:
            warnings += _compare(root, by_hand, records)
    if not piles:
        raise InputError(f"{path}: its pile-driving activity holds no driving record")
    return DrivingLog(piles, warnings)


def _compare(root: Element, by_hand: list[Element], measured: list[dict[str, LogColumn]]) -> list[str]:
    def total(records: list[dict[str, LogColumn]]) -> float:
        return sum(float(np.nansum(columns["blows"].values)) for columns in records)

    try:
        counted = total([_columns(root, record, []) for record in by_hand])
    except ValueError as error:
        return [f"The inspector's log cannot be read, because {error}. The instrument's is used"]
    words = f"The inspector counted {counted:.0f} blows and the instrument {total(measured):.0f}"
    return [f"{words}. The instrument's log is used"] if counted != total(measured) else []


def _columns(root: Element, record: Element, warnings: list[str]) -> dict[str, LogColumn]:
    location = record.find("{*}pileTipLocation/*")
    if location is None:
        raise ValueError("it has no tip locations")
    depths = np.array(text_of(location, "{*}posList").split(), float)
    columns = {"depth": LogColumn(_depth_unit(root, location), depths, "pileTipLocation")}
    for item in properties_of(record, len(depths), "tip locations"):
        channel = _CHANNELS.get(item.code) or _CHANNELS.get(item.label.lower().replace(" ", "_"))
        if channel in columns:
            warnings.append(
                f"Column {item.place} is mislabelled: it is a second {item.label!r}, and holds "
                f"{item.cells[0][:20]!r}. It was not used"
            )
        elif channel:
            columns[channel] = item.column()
    if "blows" not in columns:
        raise ValueError("it has no blow count")
    return columns


def _depth_unit(root: Element, location: Element) -> str:
    """A position's unit is that of its reference system's method, which may itself be a reference."""
    by_id = {attribute(element, "id"): element for element in root.iter("{*}*") if attribute(element, "id")}
    system = by_id.get(attribute(location, "srsName").lstrip("#"))
    method = system.find("{*}lrm") if system is not None else None
    if method is not None and attribute(method, "href"):
        method = by_id.get(attribute(method, "href").lstrip("#"))
    return text_of(method, ".//{*}units") if method is not None else ""

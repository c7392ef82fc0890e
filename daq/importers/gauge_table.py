"""Any logger's table, as the signals of a pile's gauges."""

import numpy as np

from analysis.arrays import Floats, Mask
from daq.importers.column_values import column_of
from daq.importers.log_table import LogTable
from daq.importers.time_column import times_in
from daq.quantities.channels import GAUGE_CHANNELS
from daq.quantities.headings import fits
from drivers.files.logs import GaugeLog, LogColumn

_WILD = {"strain": 0.5, "force": 0.5, "speed": 0.5, "acceleration": 5.0}
"""How far one cell may stand from both its neighbours, as a share of the range of all the others."""


def gauge_log(log: LogTable) -> GaugeLog:
    found, table = log.found, log.table
    for whole, gauge in (("force", "strain"), ("velocity", "accel")):
        if any(key.startswith(gauge) for key in found):
            found.pop(whole, None)
    log.need(("strain", "force"), "strain_1 (microstrain)")
    log.need(("accel", "velocity"), "accel_1 (g)")
    gauges = sorted(key for key in found if key in GAUGE_CHANNELS)
    log.drop_remarks(gauges[0])
    if len(piles := log.piles()) > 1:
        raise table.error("it holds several piles. Give each pile's blows a file")
    times, dated = times_in(log)
    has_depth = "depth" in found and (found["depth"].mapping or fits(found["depth"].unit, "length"))
    columns = {key: column_of(log, key) for key in sorted([*gauges, *["depth"] * bool(has_depth)])}
    for key, column in columns.items():
        wild = np.isinf(column.values)
        column.values = np.where(wild, np.nan, column.values)
        wild |= key in gauges and _spikes(column.values, _WILD[GAUGE_CHANNELS[key].quantity])
        if wild.any():
            column.values[wild] = np.nan
            first = table.lines[int(wild.argmax())]
            place = f", the first at line {first}" if first else ""
            log.warnings.append(
                f"Cells of {column.label!r} that cannot be true count as lost: {wild.sum()}{place}"
            )
    label = found["time"].column.label if "time" in found else "time"
    time = LogColumn("s", times - np.nanmin(times) if dated else times, label)
    return GaugeLog(time, columns, log.warnings, next(iter(piles)))


def _spikes(values: Floats, share: float) -> Mask:
    spikes = np.zeros(len(values), bool)
    if len(values) > 100:
        before, own, after = values[:-2], values[1:-1], values[2:]
        smooth = np.clip(own, np.fmin(before, after), np.fmax(before, after))
        reach = np.fmax.reduce(smooth) - np.fmin.reduce(smooth)
        spikes[1:-1] = np.abs(own - smooth) > share * reach
    spikes &= spikes.sum() < 0.002 * len(values)  # more of them are the noise of a dead gauge
    return spikes

"""Each blow's signals, a row a sample."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.driving.blow_record import BlowRecord
from analysis.driving.motion import motion_of
from analysis.driving.record import DrivenRecord
from daq.quantities.channels import GAUGE_CHANNELS
from daq.quantities.units import KEY_UNITS
from daq.results.export.table import ExportTable
from daq.results.pile import PileResult

_DERIVED = [
    "time_ms",
    "force_kN",
    "velocity_m_s",
    "displacement_mm",
    "wave_down_kN",
    "wave_up_kN",
    "energy_kJ",
]


def signals_of(blow: BlowRecord) -> dict[str, Floats]:
    """Time counts from the impact. Gauges are as they were read, and a sample that was lost is NaN."""
    capture = blow.waveform.capture()
    signals = {}
    if not blow.result.problem:
        m = motion_of(blow.setup.pile, capture.without(blow.setup.off))
        values = (m.force / 1e3, m.velocity, m.displacement * 1e3, m.down / 1e3, m.up / 1e3, m.energy / 1e3)
        lost = np.isnan(capture.strain[-len(m.time) :, 0])
        signals = dict(
            zip(_DERIVED, (m.time * 1e3, *(np.where(lost, np.nan, v) for v in values)), strict=True)
        )
    time = signals.setdefault(
        "time_ms", (np.arange(len(capture.strain)) - capture.trigger) * 1e3 / capture.rate
    )
    for name, column in zip(capture.names, (*capture.strain.T, *capture.motion.T), strict=True):
        if key := _gauge_key(name):
            signals[key] = column[-len(time) :] / KEY_UNITS[GAUGE_CHANNELS[name].unit].size
    return signals


def _gauge_key(name: str) -> str | None:
    return f"{name}_{unit}" if (unit := GAUGE_CHANNELS[name].unit) else None


def waveform_table(piles: Sequence[PileResult[Any]], last_blows: int | None) -> ExportTable:
    records = [(pile.id, pile.record) for pile in piles if isinstance(pile.record, DrivenRecord)]
    gauges = dict.fromkeys(_gauge_key(name) for _, record in records for name in record.plan.gauges)
    keys = [*_DERIVED, *filter(None, gauges)]

    def rows() -> Iterator[list[object]]:
        for name, record in records:
            for number, blow in list(enumerate(record.blows, 1))[-(last_blows or 0) :]:
                signals = signals_of(blow)
                blank = np.full(len(signals["time_ms"]), np.nan)
                values = np.column_stack([signals.get(key, blank) for key in keys]).round(5) + 0.0
                cells = values.astype(object)
                cells[np.isnan(values)] = None
                yield from ([name, number, *row] for row in cells.tolist())

    return ExportTable(["pile", "blow", *keys], rows())

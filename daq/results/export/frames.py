"""Tables as pandas DataFrames."""

import pandas as pd

from analysis.driving.record import DrivenRecord
from daq.results.export.dataset import ExportSource
from daq.results.export.table import ExportTable
from daq.results.export.waveforms import signals_of
from drivers.errors import InputError

_MOMENTS = ("started", "timestamp", "decision_at")
_WORDS = ("pile", "id", "seal", "text")


def frame_of(sheet: ExportTable) -> pd.DataFrame:
    frame = pd.DataFrame(list(sheet.rows), columns=sheet.keys)
    for key in sheet.keys:
        if key in _MOMENTS:
            frame[key] = pd.to_datetime(frame[key], utc=True)
        elif key not in _WORDS and frame[key].isna().all():
            frame[key] = frame[key].astype(float)
    return frame


def waveform_of(dataset: ExportSource, pile_id: str, blow_number: int) -> pd.DataFrame:
    record = next((pile.record for _, piles in dataset.parts() for pile in piles if pile.id == pile_id), None)
    if not (isinstance(record, DrivenRecord) and 0 < blow_number <= len(record.blows)):
        raise InputError(f"{dataset.name}: has no signals for blow {blow_number} of pile {pile_id!r}")
    return pd.DataFrame(signals_of(record.blows[blow_number - 1]))

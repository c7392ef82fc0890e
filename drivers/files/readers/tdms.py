"""National Instruments TDMS. Groups with the same channels follow one another, as one blow each."""

import io
import logging
from pathlib import Path
from typing import Any

from drivers.errors import InputError
from drivers.files.tables.table import MAX_CELLS, Cell, Settings, Table, TableColumn
from drivers.files.text import read_bytes


def detect(head: str) -> bool:
    return head.startswith("TDSm")


class _Complaints(logging.Handler):
    """npTDMS only logs that a file is cut short."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.heard = False

    def emit(self, record: logging.LogRecord) -> None:
        self.heard = True


def read(path: Path, settings: Settings) -> Table:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    data, complaints = read_bytes(path), _Complaints()
    log_manager.console_handler.setLevel(logging.CRITICAL)
    logging.getLogger("nptdms").addHandler(complaints)
    try:
        with TdmsFile.open(io.BytesIO(data)) as file:
            groups = [[channel for channel in group.channels() if len(channel)] for group in file.groups()]
            if sum(len(channel) for group in groups for channel in group) > MAX_CELLS:
                raise InputError(f"{path}: is over the limit of {MAX_CELLS:,} values")
            parts = [_columns(group) for group in groups if group]
    except InputError:
        raise
    except Exception as error:  # npTDMS raises plain Exception, among others
        raise InputError(f"{path}: is not a whole TDMS file: {error}") from error
    finally:
        logging.getLogger("nptdms").removeHandler(complaints)
    if not parts:
        raise InputError(f"{path}: holds no channel with data")
    columns = max(parts, key=len)
    alike = [
        part for part in parts if [(c.name, c.unit) for c in part] == [(c.name, c.unit) for c in columns]
    ]
    for place, column in enumerate(columns):
        column.cells = [cell for part in alike for cell in part[place].cells]
    warnings = ["The TDMS file is cut short or irregular: what was whole is read"] * complaints.heard
    if len(alike) < len(parts):
        warnings.append(f"Groups with other channels were not used: {len(parts) - len(alike)}")
    return Table(str(path), columns, [0] * len(columns[0].cells), 0, settings, warnings=warnings)


def _columns(channels: list[Any]) -> list[TableColumn]:
    columns, rows = [], max(map(len, channels))
    for channel in channels:
        column, values = TableColumn.headed(channel.name), channel[:]
        column.unit = column.unit or str(channel.properties.get("unit_string", "")).strip()
        cells: list[Cell] = (
            values.astype(float).tolist()
            if values.dtype.kind in "biuf"
            else [f"{value}Z" if values.dtype.kind == "M" else str(value) for value in values]
        )
        column.cells = cells + [""] * (rows - len(cells))
        columns.append(column)
    steps = {float(step) for channel in channels if (step := channel.properties.get("wf_increment"))}
    if len(steps) > 1:
        raise ValueError("channels of one group are sampled at different rates")
    if steps and not any(column.name.lower().startswith("time") for column in columns):
        step = steps.pop()
        columns.append(TableColumn("wf_increment", "time", "s", [row * step for row in range(rows)]))
    return columns

"""LIM .bor drilling logs: a zip of an XML description and a netCDF table."""

import io
import zipfile
import zlib
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from drivers.errors import InputError
from drivers.files.archives import open_archive
from drivers.files.tables.table import Settings, Table, TableColumn
from drivers.files.text import read_bytes
from drivers.files.xml import parse_xml


def detect(head: str) -> bool:
    return head.startswith("PK") and ("description.xml" in head or "data.nc" in head)


def read(path: Path, settings: Settings) -> Table:
    from scipy.io import netcdf_file

    try:
        with open_archive(path, read_bytes(path)) as archive:
            description, warnings = parse_xml(path, archive.read("description.xml"))
            data = archive.read((description.findtext(".//{*}logfile") or "data.nc").strip())
        with netcdf_file(io.BytesIO(data)) as log:
            columns = [
                TableColumn(
                    name,
                    name,
                    getattr(variable, "unit", b"").decode(errors="replace"),
                    [float(str(value)) for value in variable.data],  # the float32's shortest decimal
                )
                for name, variable in log.variables.items()
            ]
    except InputError:
        raise
    except (
        KeyError,
        IndexError,
        TypeError,
        ValueError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"{path}: is not a whole LIM log: {error}") from error
    if not columns or len({len(column.cells) for column in columns}) > 1 or not columns[0].cells:
        raise InputError(f"{path}: its log has no rows")
    table = Table(str(path), columns, [0] * len(columns[0].cells), 0, settings, warnings=warnings)
    table.hole = (description.findtext("{*}borehole_ref") or "").strip()
    with suppress(ValueError):
        table.started = datetime.fromisoformat(
            (description.findtext("{*}creation") or "").strip()
        ).timestamp()
    return table

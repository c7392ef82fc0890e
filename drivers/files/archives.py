"""Zip files, refused before they are unpacked if they would be too large."""

import io
import zipfile
from pathlib import Path

from drivers.errors import InputError

ZIP_MAGIC = b"PK\x03\x04"
MAX_UNPACKED = 512 << 20  # bytes


def open_archive(path: Path, data: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise InputError(f"{path}: is cut short or damaged: {error}") from error
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise InputError(f"{path}: unpacks to over the limit of {MAX_UNPACKED >> 20} MB")
    return archive

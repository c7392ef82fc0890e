"""Writing a file whole or not at all."""

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from daq.storage.store import SQLITE_MAGIC
from drivers.errors import InputError
from drivers.files.text import read_bytes


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft's path, which replaces `path` only on success. A session is never written over."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Name a file")
    if path.is_file() and read_bytes(path, 16, head_only=True).startswith(SQLITE_MAGIC):
        raise InputError(f"{path}: is a session, which is never written over. Use another name")
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: is a device. Name a file")
    fresh = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield fresh
        fresh.replace(path)
    except OSError as error:
        # Windows replaces no file that a viewer or a spreadsheet has open.
        is_held = isinstance(error, PermissionError) and error.filename2 is not None
        hint = ". If another program has it open, close it there" * is_held
        raise InputError(f"{path}: cannot be written: {error.strerror or error}{hint}") from error
    finally:
        with suppress(OSError):
            fresh.unlink()


def refuse_to_overwrite(out: Path, *inputs: Path | None) -> None:
    if any(each and each.resolve() == out.resolve() for each in inputs):
        raise InputError(f"{out}: is being read, and would be written over. Use another name")


def file_stem(name: str) -> str:
    """Return a pile's id in a form that any system takes in a file name. Different ids stay different."""
    stem = re.sub(r"[^\w-]+", "_", name)[:60]
    return stem if stem == name else f"{stem}-{zlib.crc32(name.encode(errors='replace')):08x}"

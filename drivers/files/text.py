"""Text files as people save them."""

import codecs
import re
from math import isfinite, nan
from pathlib import Path

from drivers.errors import InputError

MAX_FILE = 256 << 20  # bytes
ASSUMED_CODE_PAGE = (
    "The file is not UTF-8, so the code page Windows-1252 was assumed. "
    "Check any accented names, or set [import] encoding"
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
BLANKS = frozenset({"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"})
NOT_WORKED_OUT = "#NOT-CALCULATED"
"""Stands for a workbook's formula that was saved with no value."""
SPREADSHEET_ERRORS = frozenset({"#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", NOT_WORKED_OUT})
BLANKS |= {"∞", "-∞", *map(str.lower, SPREADSHEET_ERRORS)}  # a scope writes the first two past its range
# Cyrillic, Greek and Central European letters come out of Windows-1252 as runs, or as signs within words.
_NOT_WESTERN = re.compile(r"[À-ÖØ-öø-ÿ]{3}|[\u00a1-\u00ff]{4}|[\ufffd£¥¹¾¼¿¯ŸðÐþÞýÝ]|³[a-z]")


def read_bytes(path: Path, limit: int = MAX_FILE, *, head_only: bool = False) -> bytes:
    try:
        if not path.is_file():
            problem = "is a folder or a device, not a file" if path.exists() else "no such file"
            raise InputError(f"{path}: {problem}")
        if not head_only and path.stat().st_size > limit:
            raise InputError(f"{path}: is over the limit of {limit >> 20} MB for this kind of file")
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark or the pattern of zero bytes shows."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return None


def decode(data: bytes, given: str | None = None) -> tuple[str, str | None]:
    """The text with plain line ends, and a warning if its code page had to be assumed."""
    warning = None
    if encoding := marked_encoding(data) or given:
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
            warning = ASSUMED_CODE_PAGE
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"), warning


def number(cell: str) -> float:
    """A cell's value, with a point or a comma for its decimals. NaN if blank. Raises ValueError."""
    try:
        value = float(cell)
    except ValueError:
        text = cell.strip().strip('"').strip().replace("−", "-")
        if text.lower() in BLANKS:
            return nan
        value = float(text.replace(",", "."))
    return value if isfinite(value) else nan


def reads_as_western(name: str) -> bool:
    """Whether a name that was read as Windows-1252 makes sense in it."""
    return not _NOT_WESTERN.search(name)

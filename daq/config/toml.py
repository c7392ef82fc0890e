"""Reading TOML as people save it, with errors that name the place."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from drivers.errors import InputError
from drivers.files.text import decode, read_bytes, reads_as_western

MAX_TOML = 1 << 20  # bytes
_SETTING = re.compile(r"""^\s*(\w+)\s*=\s*("[^"\n]*|'[^'\n]*)""", re.MULTILINE)


def load_text(path: Path) -> str:
    text, assumed = decode(read_bytes(path, MAX_TOML))
    if assumed and (name := next((s for s in _SETTING.finditer(text) if not reads_as_western(s[2])), None)):
        raise InputError(
            f"{path}: {name[1]}: the file is not UTF-8, so its letters are in doubt. Save it as UTF-8"
        )
    return text.replace("\u00a0", " ")  # as pasted from a web page or a letter


def parse_toml(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = 'Put quantities in straight quotes, as in "457 mm", and Windows paths in single quotes'
        raise InputError(f"{name}: is not valid TOML: {error}. {hint}") from error


@contextmanager
def checking(name: str) -> Iterator[None]:
    """Turns what a table's checks raise into InputError."""
    try:
        yield
    except ValidationError as error:
        raise InputError("\n".join(f"{name}: {_describe(e)}" for e in error.errors()[:5])) from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error


def _describe(error: ErrorDetails) -> str:
    message = error["msg"].removeprefix("Value error, ")
    message = "it is missing" if error["type"] == "missing" else message.replace("Input should", "it should")
    if not error["loc"]:
        return message
    table, *rest = error["loc"]
    if rest and isinstance(rest[0], int):
        place = f"[[{table}]] {int(rest.pop(0)) + 1}"
    else:
        is_table = rest or (isinstance(error["input"], dict) and error["type"] != "missing")
        place = f"[{table}]" if is_table else str(table)
    keys = ".".join(key for key in rest if isinstance(key, str))
    return f"{place} {keys}".rstrip() + f": {message}"

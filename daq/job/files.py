"""Reading and writing job files, with errors that name the place."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from daq.job.acip import acip_job
from daq.job.driven import driven_job
from daq.job.job import Job
from daq.job.table import nearest
from drivers.errors import InputError
from drivers.files.text import decode, read_bytes

MAX_JOB = 1 << 20  # bytes
_KINDS: dict[str, Callable[[str, dict[str, Any]], Job]] = {"acip": acip_job, "driven": driven_job}


def load_job(path: Path) -> Job:
    text, assumed = decode(read_bytes(path, MAX_JOB))
    job = parse_job(text, str(path))
    if assumed and not str(job.document["pile"].get("id", "")).isascii():
        raise InputError(
            f"{path}: [pile] id: the file is not UTF-8, so its letters are in doubt. Save it as UTF-8"
        )
    return job


def parse_job(text: str, name: str) -> Job:
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = 'Put quantities in straight quotes, as in "457 mm", and Windows paths in single quotes'
        raise InputError(f"{name}: is not valid TOML: {error}. {hint}") from error
    try:
        return _KINDS[_kind(document)](text, document)
    except ValidationError as error:
        raise InputError("\n".join(f"{name}: {_describe(e)}" for e in error.errors()[:5])) from error
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error


def job_from(document: dict[str, Any], name: str) -> Job:
    return parse_job(tomli_w.dumps(document), name)


def _kind(document: dict[str, Any]) -> str:
    pile = document.get("pile")
    if not isinstance(pile, dict):
        tables = ("units", "synthetic", "criteria", "rig", "hammer", "trigger", "source", "channels")
        stray = next((key for key in document if key not in tables), None)
        hint = f' Unknown key "{stray}". {nearest(stray, ("pile", *tables))}' if stray else ""
        raise ValueError(f'a job needs a [pile] table, with kind = "acip" or "driven".{hint}')
    if "kind" not in pile:
        typo = next((key for key in pile if nearest(key, ["kind"]).startswith("Did") and key != "id"), None)
        if typo:
            raise ValueError(f'[pile]: unknown key "{typo}". Did you mean "kind"?')
    kind = str(pile.get("kind", "")).strip().lower()
    if kind not in _KINDS:
        raise ValueError('[pile] kind: it must be "acip" or "driven"')
    return kind


def _describe(error: ErrorDetails) -> str:
    message = error["msg"].removeprefix("Value error, ")
    message = "it is missing" if error["type"] == "missing" else message.replace("Input should", "it should")
    if not error["loc"]:
        return message
    table, *rest = error["loc"]
    if table == "source" and rest:
        place = f"[[source]] {int(rest.pop(0)) + 1}"
    else:
        place = f"[{table}]" if table not in ("units", "synthetic") else str(table)
    keys = ".".join(key for key in rest if isinstance(key, str))
    return f"{place} {keys}".rstrip() + f": {message}"

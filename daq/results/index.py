"""What was found in each file, kept in the user's cache folder. Losing it costs only time."""

import hashlib
import json
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

from analysis.findings import CODES, Finding, Message
from analysis.site.piles import ComparisonLimits
from daq.results.job_summary import JobSummary
from daq.results.pile import Decision, Note, PileSummary
from daq.storage.cache import cache_folder, source_digest
from daq.storage.output import replacing
from drivers.errors import InputError

_CLASSES: dict[str, Any] = {
    each.__name__: each for each in (JobSummary, PileSummary, Finding, Decision, ComparisonLimits)
}


@cache
def _code() -> str:
    return source_digest("analysis/**/*.py", "daq/**/*.py", "drivers/**/*.py").hex()


def stamp_of(path: Path, job_text: str) -> str:
    """It changes with the file, with its job, and with the code that reads it."""
    parts: list[object] = [_code(), job_text]
    for ending in ("", "-wal", "-lock"):
        with suppress(OSError):
            status = Path(f"{path}{ending}").stat()
            parts.append((ending, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _place(path: Path) -> Path:
    return cache_folder() / "index" / f"{hashlib.sha256(bytes(path.resolve())).hexdigest()[:32]}.json"


def recall(path: Path, stamp: str) -> JobSummary | None:
    with suppress(OSError, ValueError, TypeError, KeyError):
        kept, _, text = _place(path).read_text("utf-8").partition("\n")
        if kept == stamp and isinstance(summary := json.loads(text, object_hook=_revive), JobSummary):
            summary.planned = {name: at and (at[0], at[1]) for name, at in summary.planned.items()}
            return summary
    return None


def remember(path: Path, stamp: str, summary: JobSummary) -> None:
    with suppress(InputError), replacing(_place(path)) as fresh:
        fresh.write_text(f"{stamp}\n{json.dumps(summary, default=_plain)}", "utf-8")


def _plain(part: Any) -> object:
    if isinstance(part, Message):
        return {"": "Message", "parts": [part.template, *part.values]}
    if is_dataclass(part):
        return {"": type(part).__name__} | {field.name: getattr(part, field.name) for field in fields(part)}
    return part.item()  # a numpy number


def _revive(plain: dict[str, Any]) -> object:
    kind = plain.pop("", None)  # no pile's id is empty
    if kind == "PileSummary":
        plain |= {name: tuple(value) for name, value in plain.items() if isinstance(value, list)}
        plain["notes"] = tuple(Note(*note) for note in plain["notes"])
    if kind == "Finding":
        plain["code"] = CODES[plain["code"]]
    if kind is None:
        return plain
    return Message(*plain["parts"]) if kind == "Message" else _CLASSES[kind](**plain)

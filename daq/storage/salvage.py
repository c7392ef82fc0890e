"""Copies all that can be read of a damaged session into a new one, which says what is missing."""

from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, get_args

from daq.config.job import Job
from daq.storage import wal
from daq.storage.chain import START, hash_after, head_of, missing_end, missing_words
from daq.storage.entries import Entry, Kind
from daq.storage.pages import Pages, Row
from daq.storage.store import HEADER_SIZE, SQLITE_MAGIC, SessionWriter, append_correction, check_header
from drivers.errors import InputError
from drivers.files.text import read_bytes

_Places = dict[int, tuple[int, int]]


class Salvage(NamedTuple):
    saved: int
    losses: list[str]


def salvage(path: Path, out: Path, job: Job | None = None) -> Salvage:
    """Copy what can be read into `out`, and return what was saved and lost. `job` replaces a lost one."""
    if (header := read_bytes(path, HEADER_SIZE, head_only=True))[68:72] == b"PILE":
        check_header(SQLITE_MAGIC + header[16:], path)
    if out.exists():
        raise InputError(f"{out}: exists. What is recovered goes only into a new file")
    wal.refuse_stray_log(path)
    try:
        with closing(Pages(path)) as pages:
            return _copy(pages, path, out, job, wal.header_wants_log(header) and not wal.has_log(path))
    except OSError as error:
        raise InputError(f"{path}: cannot be recovered into {out}: {error}") from error


def _copy(pages: Pages, path: Path, out: Path, job: Job | None, without_log: bool) -> Salvage:
    meta: dict[object, str] = {}
    places: tuple[_Places, _Places] = {}, {}
    for place, row in pages.rows():
        if len(row[1]) == 2:
            meta[row[1][0]] = str(row[1][1])
        elif entry := _entry(row):
            places[entry.kind == "correction"][entry.number] = place
    if not places[0]:
        raise InputError(f"{path}: holds no entry of a session that can be read")
    session_id = meta.get("id", "")
    entries = _sound_entries(pages, places[0], session_id, meta.get("entries", ""), "entry")
    corrections = _sound_entries(pages, places[1], session_id, meta.get("corrections", ""), "correction")
    last = _entry(pages.row(places[0][max(places[0])])) or START
    if without_log and wal.was_left_open(meta.get("writer", ""), last):
        words = f"any entry after {last.number} is missing, with the -wal file"
        entries = chain(entries, [Entry("lost", 0.0, words.encode())])
    first = next(entries)
    if first.kind != "job" and job is None:
        raise InputError(f"{path}: its job is among what is lost. Give the same job file with --job")
    stand_in = [Entry("job", 0.0, job.text.encode())] if job and first.kind != "job" else []
    saved, losses, corrected = 0, list[str](), list(corrections)
    stream = chain(stand_in, [first], entries, (entry for entry in corrected if entry.kind == "lost"))
    with closing(SessionWriter(out, meta.get("id"))) as writer:
        while batch := list(islice(stream, 1000)):
            clock = writer.last.clock
            writer.append([e._replace(hash=b"", clock=(clock := max(clock, e.clock))) for e in batch])
            saved += sum(entry.number > 0 for entry in batch)
            losses += [entry.data.decode(errors="replace") for entry in batch if entry.kind == "lost"]
    for correction in corrected:
        if correction.kind == "correction":
            append_correction(out, correction.data, correction.wall or 0.0)
    return Salvage(saved, losses)


def _entry(row: Row) -> Entry | None:
    values: Any = row[1]
    with suppress(ValueError, TypeError):
        _, kind, clock, data, source, topic, wall, digest = values
        entry = Entry(kind, clock + 0.0, data, source, topic, wall and wall + 0.0, row[0], digest)
        if kind in get_args(Kind) and row[0] > 0 and len(digest + b"") == 32 and hash_after(b"", entry):
            return entry
    return None


def _sound_entries(pages: Pages, places: _Places, session_id: str, head: str, noun: str) -> Iterator[Entry]:
    """Yield the entries in order, with a notice for each run that is missing or fails its hash.

    The first entry after a run cannot be checked, since the hash before it is gone. Only its form shows it.
    """
    kept, before, hashes = START, 0, {START.hash}
    for number in sorted(places):
        entry = _entry(pages.row(places[number]))
        assert entry
        computed = {hash_after(digest, entry) for digest in hashes} if number == before + 1 else set()
        alone = not computed and number + 1 not in places and number > before + 1000  # a damaged number
        if not alone and (entry.hash in computed or not computed):
            if number > kept.number + 1:
                yield Entry("lost", 0.0, missing_words(noun, kept.number + 1, number - 1).encode())
            yield (kept := entry)
            computed = set()
        before, hashes = number, {entry.hash, *islice(computed, 2)}
    if head != head_of(session_id, kept) and (head or noun == "entry"):
        words = missing_end(noun, head, kept.number) or f"any {noun} after {kept.number} is missing"
        yield Entry("lost", 0.0, words.encode())

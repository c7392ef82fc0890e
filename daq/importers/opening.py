"""Opens a session, a raw capture or another maker's file as a recording."""

from collections.abc import Iterator
from pathlib import Path

from daq.config.files import load_job
from daq.config.job import Job
from daq.importers.sessions import open_session
from daq.processing.recording import Recording, job_entry
from daq.storage.entries import Entry
from daq.storage.store import HEADER_SIZE, SQLITE_MAGIC, check_header
from drivers.errors import InputError
from drivers.files.text import decode, marked_encoding, read_bytes

_BLOCK_CHUNK = 4096


_BLOCK_BYTE_RATE = 80_000  # a capture has no arrival times: pace it as four channels at 10 kHz


def open_file(path: Path, job_path: Path | None = None) -> Recording:
    return open_recording(path, load_job(job_path) if job_path else None)


def open_recording(path: Path, job: Job | None = None, *, shared: bool = False) -> Recording:
    """With `shared`, the job is given for many files, and so says nothing of one session's rig."""
    head = read_bytes(path, HEADER_SIZE, head_only=True)
    if not head:
        raise InputError(f"{path}: is empty")
    if head.startswith(SQLITE_MAGIC):
        check_header(head, path)
        return open_session(path, job, shared=shared)
    if path.suffix.lower() == ".stream":
        return _capture(path, job)

    if path.suffix.lower() == ".toml":
        raise InputError(f"{path}: is not a kind of file that holds data. Give a job with --job")
    from daq.importers.files import from_file
    from drivers.files.readers.registry import KNOWN

    if recording := from_file(path, job):
        return recording
    if path.suffix.lower() == ".pilewatch":
        raise InputError(f"{path}: its start is damaged. Save what is left with pilewatch recover")
    raise InputError(
        f"{path}: is not a kind of file that Pilewatch reads. It reads a session, {KNOWN}, "
        "and a raw capture named *.stream (with --job)"
    )


def _capture(path: Path, job: Job | None) -> Recording:
    if job is None or not job.sources:
        raise InputError(f"{path}: a raw capture needs --job, with a [[source]] that says how to read it")
    data, source = read_bytes(path), job.sources[0]
    warnings = []
    if source.format == "blocks":
        chunks = [data[at : at + _BLOCK_CHUNK] for at in range(0, len(data), _BLOCK_CHUNK)]
        period = _BLOCK_CHUNK / _BLOCK_BYTE_RATE
    else:
        if marked_encoding(data) and (text := decode(data)[0])[:200].isascii():  # saved by a Windows shell
            data = text.encode()
        chunks = [line for line in (data + b"\n").splitlines(keepends=True) if line.strip()]
        period = source.period
        if not any(wire.channel == "time" and wire.source == 0 for wire in job.wires):
            warnings.append(f"The capture has no clock, so its lines are taken to be {period:g} s apart")

    def entries() -> Iterator[Entry]:
        yield job_entry(job)
        yield from (Entry("bytes", n * period, chunk, 0) for n, chunk in enumerate(chunks))

    return Recording(str(path), job, entries, warnings, length=len(chunks))

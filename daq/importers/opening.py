"""Opens a session, a raw capture or another maker's file as a recording."""

from collections.abc import Iterator
from pathlib import Path

from daq.config.files import job_from, load_job, parse_job
from daq.config.job import Job
from daq.processing.recording import Recording, job_entry
from daq.storage.corrections import corrected
from daq.storage.entries import Entry
from daq.storage.store import HEADER_SIZE, SQLITE_MAGIC, SessionReader, check_header
from drivers.errors import InputError
from drivers.files.text import decode, marked_encoding, read_bytes

_BLOCK_CHUNK = 4096


_BLOCK_BYTE_RATE = 80_000  # a capture has no arrival times: pace it as four channels at 10 kHz


def open_file(path: Path, job_path: Path | None = None) -> Recording:
    return open_recording(path, load_job(job_path) if job_path else None)


def open_recording(path: Path, job: Job | None = None) -> Recording:
    head = read_bytes(path, HEADER_SIZE, head_only=True)
    if not head:
        raise InputError(f"{path}: is empty")
    if head.startswith(SQLITE_MAGIC):
        check_header(head, path)
        return _session(path, job)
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


def _session(path: Path, job: Job | None) -> Recording:
    with SessionReader(path) as reader:
        corrections, length = reader.corrections(), reader.count
        stored = parse_job(
            corrected(reader.job(), corrections, str(path)).data.decode(errors="replace"), str(path)
        )
    if job and job.kind != stored.kind:
        raise InputError(f"{path}: holds another kind of pile than the job's")
    used = _with_wiring(job, stored, path) if job else None

    def entries() -> Iterator[Entry]:
        yield from corrections
        with SessionReader(path) as reader:
            for entry in reader:
                if entry.kind != "job":
                    yield entry
                else:
                    yield (
                        entry._replace(data=used.text.encode())
                        if used
                        else corrected(entry, corrections, str(path))
                    )

    changed = used is not None and used.document != stored.document
    warnings = ["Analysed with another job than the one it was recorded with"] if changed else []
    return Recording(str(path), used or stored, entries, warnings, is_session=True, length=length)


def _with_wiring(job: Job, stored: Job, path: Path) -> Job:
    """A job with no sources of its own keeps the session's. Synthetic data stays marked."""
    channels = stored.document["channels"] | job.document.get("channels", {})
    kept = {} if job.sources else {"source": stored.document["source"], "channels": channels}
    return job_from(job.document | kept | ({"synthetic": True} if stored.synthetic else {}), str(path))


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

"""Many files' summaries as one job's, in which each pile counts once and nothing is left out unsaid."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from analysis.naming import id_key
from analysis.schedule import ListedIds
from daq.results.job_files import FileRole
from daq.results.job_summary import JobSummary
from daq.results.monitor import lookalike_finding
from daq.results.pile import PileSummary

_SAME_START, _SAME_DEPTH = 5.0, 0.3  # s and m, within which an exported pile is the recorded one
_NAMED = 12  # files in one warning
_LEFT_OUT = {
    "export": "Left out, as Pilewatch's own exports",
    "table": "Left out, as the job's schedule or boring table",
    "other": "Left out, as no kind of log that Pilewatch reads",
}


def merge(
    roles: Mapping[Path, FileRole], read: Mapping[Path, JobSummary], tables: Sequence[str], root: Path
) -> JobSummary:
    """Return the job. `read` has each file that was opened, and `tables` names schedules and borings."""
    names = {path: _name_under(root, path) for path in roles}
    job, left_out = JobSummary(), {key: list[str]() for key in _LEFT_OUT}
    tables = [*tables, *(each for summary in read.values() for each in summary.own_files)]
    copies: dict[str, list[Path]] = {}
    for path, role in roles.items():
        if role in ("log", "other") and path.name in tables:
            left_out["table"].append(names[path])
        elif role == "other":
            left_out["other"].append(names[path])
        elif role == "results" or (role == "exported log" and read[path].unread and len(read) > 1):
            left_out["export"].append(names[path])
        elif role != "job" and read[path].unread:
            job.unread += [why.replace(str(path), names[path]) for why in read[path].unread]
        elif role != "job":
            copies.setdefault(read[path].identity, []).append(path)

    def order(path: Path) -> tuple[bool, float]:
        return roles[path] == "exported log", max((p.started or 0 for p in read[path].piles), default=0)

    kept = [_best_copy(paths, read, names, job) for paths in copies.values()]
    warned: dict[str, list[Path]] = {}
    for path in sorted(kept, key=order):
        own = read[path]
        piles = [replace(pile, file=str(path)) for pile in own.piles]
        if roles[path] == "exported log":
            piles = [pile for pile in piles if not any(_is_export_of(pile, other) for other in job.piles)]
            if len(piles) < len(own.piles):
                left_out["export"].append(names[path] + " (in part)" * bool(piles))
                if not piles:
                    continue
        job.extend(replace(own, piles=piles))
        for warning in own.warnings:
            warned.setdefault(warning, []).append(path)
    _add_warnings(job, warned, names)
    job.warnings += [f"{_LEFT_OUT[why]}: {listing(files)}" for why, files in left_out.items() if files]
    job.piles.sort(key=lambda pile: pile.started or 0)
    return job


def _name_under(root: Path, path: Path) -> str:
    return full.relative_to(root).as_posix() if (full := path.resolve()).is_relative_to(root) else path.name


def _best_copy(
    paths: Sequence[Path], read: Mapping[Path, JobSummary], names: Mapping[Path, str], job: JobSummary
) -> Path:
    """Return the copy that counts, and tell `job` of the others."""

    def merit(path: Path) -> tuple[int, ...]:
        own = read[path]
        return own.entries, not own.is_altered, len(own.correction_hashes), -len(names[path])

    best = max(paths, key=merit)
    for path in (path for path in paths if path != best):
        copy = "an altered copy" if read[path].is_altered else "a copy"
        job.warnings.append(f"{names[path]} is {copy} of {names[best]}, so its piles are counted once")
        if not set(read[path].correction_hashes) <= set(read[best].correction_hashes):
            job.unread.append(
                f"{names[path]}: has corrections or decisions that its copy {names[best]} lacks. "
                "Enter them there, or remove one of the two"
            )
    return best


def _add_warnings(job: JobSummary, warned: Mapping[str, list[Path]], names: Mapping[Path, str]) -> None:
    """Put the files' own warnings first, each once. One that is not about them all names its files."""
    used, said = {pile.file for pile in job.piles}, []
    for warning, paths in warned.items():
        files = list(map(str, paths))
        which = "" if used and used <= set(files) else f" ({listing([names[path] for path in paths], 3)})"
        said.append(warning + which)
        if used >= set(files):
            job.warned_files[warning + which] = files
    job.warnings[:0] = said


def listing(names: Sequence[str], most: int = _NAMED) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def on_one_schedule(job: JobSummary) -> Iterator[PileSummary]:
    """Yield the piles as the whole job's schedule lists them, which a file's own job may not have had."""
    ids = ListedIds(job.planned)
    for pile in job.piles:
        listed = ids.spelling(pile.listed_as)
        unlisted = pile.unlisted or (bool(job.planned) and listed is None)
        other = ids.lookalike(pile.id) if unlisted and not pile.unlisted else None
        findings = (*pile.findings, lookalike_finding(pile.id, other)) if other else pile.findings
        yield replace(pile, listed_as=listed or pile.listed_as, unlisted=unlisted, findings=findings)


def _is_export_of(pile: PileSummary, other: PileSummary) -> bool:
    if pile.kind != other.kind or abs((pile.depth or 0) - (other.depth or 0)) > _SAME_DEPTH:
        return False
    if pile.started is not None and other.started is not None:
        return abs(pile.started - other.started) <= _SAME_START
    counts = (pile.totals.get("blow_count"), other.totals.get("blow_count"))
    return id_key(pile.id) == id_key(other.id) or (counts[0] is not None and counts[0] == counts[1])

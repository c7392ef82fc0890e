"""Finding a pile's session in a job's folder."""

from pathlib import Path

from pilewatch import InputError
from pilewatch.commands.terminal import progress_bar


def session_holding(pile_id: str | None, place: Path) -> Path:
    """Return `place` if it is a file, or else the one file in that folder which holds the pile."""
    if not place.is_dir():
        return place
    if pile_id is None:
        raise InputError(f"{place}: is a folder. Name a session, or one of its piles with --pile")
    from analysis.naming import id_key
    from daq.config.table import nearest
    from daq.results.folder import JobFolder

    with progress_bar("Indexing") as progress:
        job = JobFolder(place).summary(progress)
    key = id_key(pile_id)
    files = list(dict.fromkeys(pile.file for pile in job.piles if id_key(pile.id) == key))
    if len(files) > 1:
        raise InputError(
            f"{place}: {pile_id} is recorded more than once. Name its session: {', '.join(files)}"
        )
    if files:
        return Path(files[0])
    if key in map(id_key, job.planned):
        raise InputError(f"{place}: {pile_id} is in the schedule, but no file has a record of it")
    raise InputError(f"{place}: has no pile {pile_id!r}. {nearest(pile_id, [p.id for p in job.piles[:200]])}")

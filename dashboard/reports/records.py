"""Which pages a file or a folder prints as."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from analysis.acip.record import PileRecord
from daq.display import Display, System
from daq.errors import InputError
from daq.job.table import nearest
from daq.office.folder import Folder, is_being_written
from daq.office.listed import works_of
from daq.piles import Pile
from daq.recordings import Recording
from daq.results import Results, analyse
from dashboard.reports.acip import acip_sheet
from dashboard.reports.common import Origin
from dashboard.reports.paper import Sheet, write_pdf
from dashboard.reports.summary import summary_sheet

_Progress = Callable[[int, int], None]


class Choice(NamedTuple):
    """By default, one pile gives its record, and several give a summary and then each record."""

    piles: Sequence[str] = ()
    summary_only: bool = False
    blow: int | None = None
    units: System | None = None


def record_sheet(pile: Pile, origin: Origin, display: Display, blow: int | None = None) -> Sheet:
    if isinstance(record := pile.record, PileRecord):
        return acip_sheet(pile, record, origin, display)
    from daq.matching.batch import match_all  # numba, which a rig does without
    from dashboard.reports.driven import chosen_strike, driven_sheet

    strike = chosen_strike(record, blow)
    if blow and strike is None:
        raise InputError(
            f"{origin.name}: pile {pile.id} has {len(record.strikes)} blows with signals, not {blow}"
        )
    if strike:
        match_all([strike])
    return driven_sheet(pile, record, strike, origin, display)


def print_file(recording: Recording, results: Results, out: Path, choice: Choice) -> None:
    path = Path(recording.name)
    final = not is_being_written(path)
    piles, display = results.monitor.piles(final=final), Display(choice.units or results.monitor.job.units)
    _check_names(choice, [pile.id for pile in piles], path)
    sheets = []
    if choice.summary_only or (len(piles) != 1 and not choice.piles):
        sheets.append(summary_sheet(works_of(results, path.name, final=final), path.name, display))
    write_pdf(sheets + _records(recording, results, choice, display), out, display.system)


def print_folder(
    folder: Folder, out: Path, choice: Choice, progress: _Progress = lambda done, total: None
) -> None:
    works = folder.works(progress)
    display = Display(choice.units or works.units)
    _check_names(choice, [pile.id for pile in works.piles], folder.path)
    sheets = (
        []
        if choice.piles and not choice.summary_only
        else [summary_sheet(works, folder.path.resolve().name, display)]
    )
    wanted = (pile.file for pile in works.piles if pile.id in (choice.piles or [pile.id]))
    files = [] if choice.summary_only else list(dict.fromkeys(wanted))
    for done, file in enumerate(files):
        progress(done, len(files))
        recording = folder.open(Path(file))
        sheets += _records(recording, analyse(recording), choice, display)
    write_pdf(sheets, out, display.system)


def _records(recording: Recording, results: Results, choice: Choice, display: Display) -> list[Sheet]:
    path = Path(recording.name)
    origin = Origin.of(path, results.warnings, is_session=recording.is_session)
    piles = [] if choice.summary_only else results.monitor.piles(final=not is_being_written(path))
    return [record_sheet(p, origin, display, choice.blow) for p in piles if p.id in (choice.piles or [p.id])]


def _check_names(choice: Choice, known: Sequence[str], path: Path) -> None:
    if missing := [name for name in choice.piles if name not in known]:
        raise InputError(f"{path}: has no pile {missing[0]!r}. {nearest(missing[0], known[:200])}")

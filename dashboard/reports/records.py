"""Which pages a file or a folder prints as."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from daq.config.table import nearest
from daq.errors import InputError
from daq.processing.recording import Recording
from daq.quantities.display import Display, System
from daq.results.folder import JobFolder, is_being_written
from daq.results.recording_results import RecordingResults, analyse
from daq.results.register import summarise_job
from dashboard.reports.acip import acip_sheet
from dashboard.reports.common import SourceFile
from dashboard.reports.driven import driven_sheet
from dashboard.reports.paper import Sheet, write_pdf
from dashboard.reports.summary import summary_sheet

_Progress = Callable[[int, int], None]


class ReportChoice(NamedTuple):
    """By default, one pile gives its record, and several give a summary and then each record."""

    piles: Sequence[str] = ()
    summary_only: bool = False
    blow_number: int | None = None
    units: System | None = None


def print_file(recording: Recording, results: RecordingResults, out: Path, choice: ReportChoice) -> None:
    path = Path(recording.name)
    final = not is_being_written(path)
    piles, display = results.monitor.piles(final=final), Display(choice.units or results.monitor.job.units)
    _check_names(choice, [pile.id for pile in piles], path)
    sheets = []
    if choice.summary_only or (len(piles) != 1 and not choice.piles):
        sheets.append(summary_sheet(summarise_job(results, path.name, final=final), path.name, display))
    write_pdf(sheets + _records(recording, results, choice, display), out, display.system)


def print_folder(
    folder: JobFolder, out: Path, choice: ReportChoice, progress: _Progress = lambda done, total: None
) -> None:
    summary = folder.summary(progress)
    display = Display(choice.units or summary.units)
    _check_names(choice, [pile.id for pile in summary.piles], folder.path)
    sheets = []
    if choice.summary_only or not choice.piles:
        sheets.append(summary_sheet(summary, folder.path.resolve().name, display))
    wanted = (pile.file for pile in summary.piles if pile.id in (choice.piles or [pile.id]))
    files = [] if choice.summary_only else list(dict.fromkeys(wanted))
    for done, file in enumerate(files):
        progress(done, len(files))
        recording = folder.open(Path(file))
        sheets += _records(recording, analyse(recording), choice, display)
    write_pdf(sheets, out, display.system)


def _records(
    recording: Recording, results: RecordingResults, choice: ReportChoice, display: Display
) -> list[Sheet]:
    if choice.summary_only:
        return []
    path, digest = Path(recording.name), recording.digest
    if not (recording.is_session or digest):
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    origin = SourceFile(path.name, digest, results.warnings)
    driven = partial(driven_sheet, blow_number=choice.blow_number)
    sheet_of: dict[str, Callable[..., Sheet]] = {"acip": acip_sheet, "driven": driven}
    piles = results.monitor.piles(final=not is_being_written(path))
    return [sheet_of[p.kind](p, origin, display) for p in piles if p.id in (choice.piles or [p.id])]


def _check_names(choice: ReportChoice, known: Sequence[str], path: Path) -> None:
    if missing := [name for name in choice.piles if name not in known]:
        raise InputError(f"{path}: has no pile {missing[0]!r}. {nearest(missing[0], known[:200])}")

"""Which pages a file or a folder prints as."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from analysis.acip.record import AcipRecord
from daq.config.table import nearest
from daq.errors import InputError
from daq.processing.batch_matching import match_all
from daq.processing.recording import Recording
from daq.quantities.display import Display, System
from daq.results.folder import JobFolder, is_being_written
from daq.results.pile import PileResult
from daq.results.recording_results import RecordingResults, analyse
from daq.results.register import summarise_job
from dashboard.reports.acip import acip_sheet
from dashboard.reports.common import SourceFile
from dashboard.reports.paper import Sheet, write_pdf
from dashboard.reports.summary import summary_sheet

_Progress = Callable[[int, int], None]


class ReportChoice(NamedTuple):
    """By default, one pile gives its record, and several give a summary and then each record."""

    piles: Sequence[str] = ()
    summary_only: bool = False
    blow_number: int | None = None
    units: System | None = None


def record_sheet(
    pile: PileResult[Any], origin: SourceFile, display: Display, blow_number: int | None = None
) -> Sheet:
    if isinstance(record := pile.record, AcipRecord):
        return acip_sheet(pile, record, origin, display)
    from dashboard.reports.driven import chosen_blow, driven_sheet

    blow = chosen_blow(record, blow_number)
    if blow_number and blow is None:
        raise InputError(
            f"{origin.name}: pile {pile.id} has {len(record.blows)} blows with signals, not {blow_number}"
        )
    if blow:
        match_all([blow])
    return driven_sheet(pile, record, blow, origin, display)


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
    sheets = (
        []
        if choice.piles and not choice.summary_only
        else [summary_sheet(summary, folder.path.resolve().name, display)]
    )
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
    path = Path(recording.name)
    origin = SourceFile.of(path, results.warnings, is_session=recording.is_session)
    piles = [] if choice.summary_only else results.monitor.piles(final=not is_being_written(path))
    return [
        record_sheet(p, origin, display, choice.blow_number)
        for p in piles
        if p.id in (choice.piles or [p.id])
    ]


def _check_names(choice: ReportChoice, known: Sequence[str], path: Path) -> None:
    if missing := [name for name in choice.piles if name not in known]:
        raise InputError(f"{path}: has no pile {missing[0]!r}. {nearest(missing[0], known[:200])}")

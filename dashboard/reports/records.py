"""Which pages a file or a job prints as, and whether they are a PDF or a web page."""

import hashlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from analysis.schedule import ListedIds
from daq.config.table import nearest
from daq.errors import InputError
from daq.processing.recording import Progress, Recording
from daq.quantities.display import Display, System
from daq.results.folder import JobFolder, on_every_core
from daq.results.job_files import is_being_written
from daq.results.job_summary import summarise_job
from daq.results.recording_results import RecordingResults, analyse
from daq.results.register import JobRegister, RegisterFilter, register_of
from dashboard.reports.acip import acip_sheet
from dashboard.reports.common import SourceFile
from dashboard.reports.driven import driven_sheet
from dashboard.reports.paper import Sheet, write_pdf
from dashboard.reports.summary import daily_sheets, summary_sheet
from dashboard.reports.web_page import write_web_page

_WEB = (".html", ".htm")
_EXPORTS = (".xlsx", ".csv", ".xml")
_OTHER_FORMATS = (".json", ".txt", ".md", ".xls", ".doc", ".docx", ".odt", ".png", ".jpg", ".svg", ".zip")


class ReportChoice(NamedTuple):
    """By default, one pile gives its record, and several give a summary and then each record."""

    piles: Sequence[str] = ()
    summary_only: bool = False
    blow_number: int | None = None
    units: System | None = None
    daily: bool = False
    wanted: RegisterFilter = RegisterFilter()


def check_report_name(out: Path) -> None:
    """Refuse a name that promises another format, which no program would then open."""
    if (ending := out.suffix.lower()) in (*_EXPORTS, *_OTHER_FORMATS):
        hint = f". For {ending}, use pilewatch export" * (ending in _EXPORTS)
        raise InputError(f"{out}: a report's name ends in .pdf or .html{hint}")


def print_file(recording: Recording, results: RecordingResults, out: Path, choice: ReportChoice) -> None:
    path = Path(recording.name)
    job = summarise_job(results, path.name, final=not is_being_written(path))

    def records(register: JobRegister, display: Display) -> list[Sheet]:
        return _records(recording, results, {pile.id for pile in register.piles}, choice, display)

    _write(register_of(job).only(choice.wanted), path, out, choice, records, one_record=len(job.piles) == 1)


def print_job(
    folder: JobFolder,
    register: JobRegister,
    out: Path,
    choice: ReportChoice,
    progress: Progress | None = None,
) -> None:
    def records(register: JobRegister, display: Display) -> list[Sheet]:
        ids: dict[Path, set[str]] = {}
        for pile in register.piles:
            ids.setdefault(Path(pile.file), set()).add(pile.id)
        work = partial(_records_in, folder, ids, choice, display.system)
        return [sheet for sheets in on_every_core(work, list(ids), progress) for sheet in sheets]

    _write(register, folder.path, out, choice, records)


def _write(
    register: JobRegister,
    source: Path,
    out: Path,
    choice: ReportChoice,
    records: Callable[[JobRegister, Display], list[Sheet]],
    *,
    one_record: bool = False,
) -> None:
    check_report_name(out)
    display, name = Display(choice.units or register.job.units), source.resolve().name
    chosen = _named(register, choice.piles, source) if choice.piles else register
    if out.suffix.lower() in _WEB:
        if choice.daily:
            raise InputError(f"{out}: --daily writes a PDF. For a web page of one day, use --date")
        return write_web_page(chosen, name, out, display)
    if choice.daily:
        sheets = daily_sheets(chosen, name, display)
    elif choice.summary_only:
        sheets = [summary_sheet(register, name, display)]
    else:
        alone = choice.piles or (one_record and register.built)
        sheets = ([] if alone else [summary_sheet(register, name, display)]) + records(chosen, display)
    return write_pdf(sheets, out, display.system)


def _named(register: JobRegister, names: Sequence[str], source: Path) -> JobRegister:
    known = list(dict.fromkeys(pile.id for pile in register.piles))
    spelling = ListedIds(known).spelling
    if missing := [name for name in names if spelling(name) is None]:
        raise InputError(f"{source}: has no pile {missing[0]!r}. {nearest(missing[0], known[:200])}")
    ids = set(map(spelling, names))
    rows = [row for row in register.rows if any(each.pile.id in ids for each in row.built)]
    return replace(register, rows=rows, built=[each for each in register.built if each.pile.id in ids])


def _records_in(
    folder: JobFolder, ids: dict[Path, set[str]], choice: ReportChoice, units: System, path: Path
) -> list[Sheet]:
    recording = folder.open(path)
    return _records(recording, analyse(recording), ids[path], choice, Display(units))


def _records(
    recording: Recording,
    results: RecordingResults,
    ids: Collection[str],
    choice: ReportChoice,
    display: Display,
) -> list[Sheet]:
    path, digest = Path(recording.name), recording.digest
    if not (recording.is_session or digest):
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    origin = SourceFile(path.name, digest, results.warnings)
    driven = partial(driven_sheet, blow_number=choice.blow_number)
    sheet_of: dict[str, Callable[..., Sheet]] = {"acip": acip_sheet, "driven": driven}
    piles = results.monitor.piles(final=not is_being_written(path))
    return [sheet_of[pile.kind](pile, origin, display) for pile in piles if pile.id in ids]

"""pilewatch report"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.terminal import JobOption, UnitsOption, progress_bar, say


def report(
    file: Annotated[Path, Argument(help="A session, any file that analyze reads, or a folder of them.")],
    out: Annotated[Path, Option(help="The PDF to write.")],
    job: JobOption = None,
    pile: Annotated[list[str] | None, Option(help="Print only this pile's record.")] = None,
    summary: Annotated[bool, Option("--summary", help="Print only the job summary.")] = False,
    blow: Annotated[
        int | None, Option(min=1, help="The blow to show. By default, the last sound one.")
    ] = None,
    units: UnitsOption = None,
) -> None:
    """Print each pile's record, after a summary if there are several.

    Example: pilewatch report today.pilewatch --out today.pdf
    """
    from daq.config.files import load_job
    from daq.importers.opening import open_file
    from daq.results.folder import JobFolder
    from daq.results.recording_results import analyse
    from daq.storage.output import refuse_to_overwrite
    from dashboard.reports.records import ReportChoice, print_file, print_folder

    refuse_to_overwrite(out, file, job)
    choice = ReportChoice(pile or (), summary, blow, units)
    with progress_bar("Reading") as progress:
        if file.is_dir():
            print_folder(JobFolder(file, load_job(job) if job else None), out, choice, progress)
        else:
            recording = open_file(file, job)
            print_file(recording, analyse(recording, progress), out, choice)
    say(f"Wrote {out}")

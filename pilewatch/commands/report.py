"""pilewatch report"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.filters import (
    DateOption,
    RigOption,
    SinceOption,
    StatusOption,
    UntilOption,
    register_filter,
)
from pilewatch.commands.options import JobOption, UnitsOption
from pilewatch.commands.terminal import is_a_job, open_job, progress_bar, say


def report(
    files: Annotated[
        list[Path],
        Argument(help="Give a session, another maker's log or a table. Several, or a folder, are one job."),
    ],
    out: Annotated[Path, Option(help="Write this PDF, or a web page if the name ends in .html.")],
    job: JobOption = None,
    pile: Annotated[list[str] | None, Option(metavar="ID", help="Print only this pile's record.")] = None,
    summary: Annotated[bool, Option("--summary", help="Print only the summary of the job.")] = False,
    blow: Annotated[
        int | None, Option(min=1, help="Show this blow of a driven pile in place of the last sound one.")
    ] = None,
    units: UnitsOption = None,
    daily: Annotated[bool, Option("--daily", help="Print only a report of each day.")] = False,
    day: DateOption = None,
    since: SinceOption = None,
    until: UntilOption = None,
    rig: RigOption = None,
    status: StatusOption = None,
) -> None:
    """Write records to sign as a PDF, or a web page for the client.

    One pile gives its record. Several give a summary, and then each pile's record.

    Example: pilewatch report today.pilewatch --out today.pdf
    Example: pilewatch report sessions --out job.html
    """
    from daq.importers.opening import open_file
    from daq.results.job_results import read_register
    from daq.results.recording_results import analyse
    from daq.storage.output import refuse_to_overwrite
    from dashboard.reports.records import ReportChoice, check_report_name, print_file, print_job

    refuse_to_overwrite(out, *files, job)
    check_report_name(out)
    choice = ReportChoice(
        pile or (), summary, blow, units, daily, register_filter(day, since, until, rig, status)
    )
    if is_a_job(files):
        folder = open_job(files, job)
        with progress_bar("Reading") as progress:
            register = read_register(folder, choice.wanted, progress)
        refuse_to_overwrite(out, *folder.inputs(register.job))
        with progress_bar("Writing") as progress:
            print_job(folder, register, out, choice, progress)
        for why in register.job.unread:
            say(f"not read: {why}", error=True)
    else:
        with progress_bar("Reading") as progress:
            recording = open_file(files[0], job)
            print_file(recording, analyse(recording, progress), out, choice)
    say(f"Wrote {out}")

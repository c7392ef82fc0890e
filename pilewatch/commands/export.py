"""pilewatch export"""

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
from pilewatch.commands.options import JobOption, MatchOption, UnitsOption, completing
from pilewatch.commands.terminal import is_a_job, open_job, progress_bar, say


def export(
    files: Annotated[
        list[Path],
        Argument(help="Give a session, another maker's log or a table. Several, or a folder, are one job."),
    ],
    out: Annotated[Path, Option(help="Write this file. For CSV, it may be a folder.")],
    form: Annotated[
        str | None,
        Option(
            "--format",
            metavar="NAME",
            autocompletion=completing("csv", "xlsx", "diggs"),
            help="Write csv, xlsx or diggs. By default, the ending of --out decides.",
        ),
    ] = None,
    job: JobOption = None,
    table: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Write only this table, such as register, samples, increments, blows or waveforms.",
        ),
    ] = None,
    match: MatchOption = False,
    units: UnitsOption = None,
    day: DateOption = None,
    since: SinceOption = None,
    until: UntilOption = None,
    rig: RigOption = None,
    status: StatusOption = None,
) -> None:
    """Write the data as a spreadsheet, CSV files or DIGGS.

    Example: pilewatch export today.pilewatch --out today.xlsx
    Example: pilewatch export sessions --format csv --out tables
    """
    from daq.importers.opening import open_file
    from daq.results.export.dataset import Dataset, ExportSource
    from daq.results.export.formats import write_export
    from daq.results.export.job_dataset import JobDataset

    wanted = register_filter(day, since, until, rig, status)
    with progress_bar("Exporting") as progress:
        dataset: ExportSource
        if is_a_job(files) or any(wanted):
            dataset = JobDataset(open_job(files, job), wanted, match=match, progress=progress)
            for why in dataset.register.job.unread:
                say(f"not read: {why}", error=True)
        else:
            dataset = Dataset(open_file(files[0], job), match=match, progress=progress)
        written = write_export(dataset, out, form, units, table or ())
    for path in written:
        say(f"Wrote {path}")

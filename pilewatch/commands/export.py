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
from pilewatch.commands.terminal import (
    JobOption,
    MatchOption,
    UnitsOption,
    is_a_job,
    open_job,
    progress_bar,
    say,
)


def export(
    files: Annotated[
        list[Path], Argument(help="A session or any file that analyze reads, several, or a folder.")
    ],
    out: Annotated[Path, Option(help="The file to write. For csv, it may be a folder.")],
    form: Annotated[
        str | None, Option("--format", help="csv, xlsx or diggs. By default, as --out ends.")
    ] = None,
    job: JobOption = None,
    table: Annotated[
        list[str] | None,
        Option(
            help="Only this table, such as register, quantities, samples, increments, blows or waveforms."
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
    """Write the data for other programs.

    Example: pilewatch export today.pilewatch --format xlsx --out today.xlsx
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

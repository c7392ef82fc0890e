"""pilewatch export"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.terminal import JobOption, MatchOption, UnitsOption, progress_bar, say


def export(
    file: Annotated[Path, Argument(help="A session, or any file that analyze reads.")],
    out: Annotated[Path, Option(help="The file to write. For csv, it may be a folder.")],
    form: Annotated[
        str | None, Option("--format", help="csv, xlsx or diggs. By default, as --out ends.")
    ] = None,
    job: JobOption = None,
    table: Annotated[
        list[str] | None, Option(help="Only this table, such as samples, increments, blows or waveforms.")
    ] = None,
    match: MatchOption = False,
    units: UnitsOption = None,
) -> None:
    """Write the data for other programs.

    Example: pilewatch export today.pilewatch --format xlsx --out today.xlsx
    """
    from daq.importers.opening import open_file
    from daq.results.export.dataset import Dataset
    from daq.results.export.formats import write_export

    with progress_bar("Exporting") as progress:
        dataset = Dataset(open_file(file, job), match=match, progress=progress)
        written = write_export(dataset, out, form, units, table or ())
    for path in written:
        say(f"Wrote {path}")

"""pilewatch analyze"""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pilewatch.commands.terminal import JobOption, JsonOption, MatchOption, progress_bar


def analyze(
    file: Annotated[Path, Argument(help="A session, another maker's log, a table, or a .stream.")],
    job: JobOption = None,
    match: MatchOption = False,
    scheduler: Annotated[
        str | None, Option(help="Match on this Dask scheduler, as in tcp://host:8786.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Print each pile's results and verdict.

    Example: pilewatch analyze today.pilewatch --json
    """
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse

    with progress_bar("Reading") as progress:
        results = analyse(open_file(file, job), progress)
    if match or scheduler:
        with progress_bar("Matching") as progress:
            results.match(scheduler, progress)
    if as_json:
        print(json.dumps(results.as_json(), allow_nan=False))
    else:
        from dashboard.reports.tables import print_results

        print_results(results)

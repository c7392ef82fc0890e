"""pilewatch analyze"""

import json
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
from pilewatch.commands.options import JobOption, JsonOption, MatchOption
from pilewatch.commands.terminal import is_a_job, open_job, progress_bar


def analyze(
    files: Annotated[
        list[Path],
        Argument(
            help="Give a session, another maker's log, a table, or a .stream file of raw bytes. "
            "A folder, or several files, are read as one job."
        ),
    ],
    job: JobOption = None,
    match: MatchOption = False,
    scheduler: Annotated[
        str | None,
        Option(metavar="URL", help="Share the matching out on a Dask cluster, such as tcp://host:8786."),
    ] = None,
    as_json: JsonOption = False,
    day: DateOption = None,
    since: SinceOption = None,
    until: UntilOption = None,
    rig: RigOption = None,
    status: StatusOption = None,
) -> None:
    """Print each pile's verdict, or a whole job's register.

    For one file, it prints each pile's results. For a folder, it prints what is built, what is wrong, and the
    quantities for payment. It changes nothing.

    Example: pilewatch analyze today.pilewatch
    Example: pilewatch analyze sessions --status failed
    """
    from daq.importers.opening import open_file
    from daq.results.recording_results import analyse

    wanted = register_filter(day, since, until, rig, status)
    if is_a_job(files) or any(wanted):
        from daq.results.job_results import read_register, read_results
        from dashboard.reports.job_tables import print_register

        with progress_bar("Reading") as progress:
            folder = open_job(files, job)
            whole = (
                read_results(folder, wanted, progress, match=match, scheduler=scheduler) if as_json else None
            )
            register = whole.register if whole else read_register(folder, wanted, progress)
        if whole:
            print(json.dumps(whole.json, allow_nan=False))
        else:
            print_register(register)
        return

    with progress_bar("Reading") as progress:
        results = analyse(open_file(files[0], job), progress)
    if match or scheduler:
        with progress_bar("Matching") as progress:
            results.match(scheduler, progress)
    if as_json:
        print(json.dumps(results.as_json(), allow_nan=False))
    else:
        from dashboard.reports.tables import print_results

        print_results(results)

"""pilewatch calibrate"""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from pilewatch import InputError
from pilewatch.commands.options import JobOption
from pilewatch.commands.terminal import say


def calibrate(
    file: Annotated[Path, Argument(help="Give the test pile's session, or a file of its gauge signals.")],
    out: Annotated[
        Path, Option(help="Write this job file for the piles with no gauges. If it exists, it is added to.")
    ],
    job: JobOption = None,
    pile: Annotated[
        str | None, Option(metavar="ID", help="Name the test pile, if the file holds several.")
    ] = None,
    blow: Annotated[
        int | None, Option(min=1, help="Use this blow in place of the last sound blow of driving.")
    ] = None,
    stroke: Annotated[
        str | None, Option(metavar="LENGTH", help='Give the stroke of that blow, such as "1.2 m".')
    ] = None,
    set_per_blow: Annotated[
        str | None, Option("--set", metavar="LENGTH", help='Give its set as measured, such as "4 mm".')
    ] = None,
    sheet: Annotated[Path | None, Option(help="Also write the bearing graph as a PDF.")] = None,
) -> None:
    """Work out from a test pile the blow count that other piles need.

    It matches one blow of a pile that had gauges on it, and makes a bearing graph from that blow. It writes
    the graph into a job file, by which piles with no gauges are then judged. To calibrate a rig's sensors,
    use pilewatch check.

    Example: pilewatch calibrate test.pilewatch --out production.toml
    """
    from daq.design.files import calculate_document
    from daq.importers.opening import open_file
    from daq.results.calibrating import ChosenBlow, bearing_graph_document, calibrate_on, write_into_job
    from daq.results.recording_results import analyse
    from dashboard.reports.design_sheet import write_design
    from dashboard.reports.design_tables import print_design

    if out.suffix.lower() != ".toml" or (sheet and sheet.suffix.lower() != ".pdf"):
        raise BadParameter("--out must end in .toml, and --sheet in .pdf")
    if job and out.resolve() == job.resolve():
        raise InputError(f"{out}: is the test pile's own job. Give the other piles a job of their own")
    choice = ChosenBlow(
        pile, blow, _length(stroke, "--stroke", 0.05, 4.3), _length(set_per_blow, "--set", 1e-4, 0.1)
    )
    calibration = calibrate_on(analyse(open_file(file, job)), str(file), choice)
    production = write_into_job(calibration, out)
    graph = calculate_document(bearing_graph_document(production), out)
    if sheet:
        write_design(graph, sheet)
    print_design(graph)
    say(f"Wrote {out}. It rests on test pile {calibration.source}")
    if not production.plan.criteria.capacity:
        say("The job asks for no capacity. Set [criteria] capacity, and run this again to see its count")


def _length(text: str | None, flag: str, least: float, most: float) -> float | None:
    from daq.quantities.units import parse_quantity

    try:
        if text is not None and not least <= parse_quantity(text, "length") <= most:
            raise ValueError(f"it must be from {least * 1e3:g} mm to {most:g} m")
    except ValueError as error:
        raise BadParameter(str(error), param_hint=flag) from error
    return None if text is None else parse_quantity(text, "length")

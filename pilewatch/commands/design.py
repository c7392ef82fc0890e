"""pilewatch design"""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from pilewatch.commands.options import JsonOption, UnitsOption


def design(
    file: Annotated[Path, Argument(help="Give a design file, which names a method and holds its inputs.")],
    as_json: JsonOption = False,
    out: Annotated[Path | None, Option(help="Also write a PDF sheet with plots.")] = None,
    units: UnitsOption = None,
) -> None:
    """Work out what a foundation will carry, and show the steps.

    Example: pilewatch design examples/design/acip-pile.toml --out sheet.pdf
    """
    if out and out.suffix.lower() != ".pdf":
        raise BadParameter("it must end in .pdf", param_hint="--out")
    from daq.design.files import calculate_file

    designed = calculate_file(file, units)
    if out:
        from dashboard.reports.design_sheet import write_design

        write_design(designed, out)
    if as_json:
        from daq.design.results import design_json

        print(json.dumps(design_json(designed), allow_nan=False))
    else:
        from dashboard.reports.design_tables import print_design

        print_design(designed)

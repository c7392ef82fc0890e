"""A whole job on the terminal: what is built, what is wrong, and what is owed."""

from rich import box
from rich.console import Console
from rich.table import Column, Table

from daq.quantities.display import Display
from daq.results.register import JobRegister
from dashboard.formatting.text import TERMINAL_COLOURS, printable
from dashboard.reports import job_blocks
from dashboard.reports.paper import Block, Grid, Heading, Lines


def print_register(register: JobRegister) -> None:
    console, display = Console(markup=False, emoji=False, highlight=False), Display(register.job.units)
    if not console.is_terminal:
        console.width = 200  # so that a pile stays on one line for whatever reads it
    blocks: list[Block] = [
        Heading("Register"),
        job_blocks.register_grid(register, display),
        Lines([(line, "") for line in (job_blocks.tally(register), *job_blocks.progress_lines(register))]),
        Heading("Exceptions"),
        *job_blocks.exceptions(register, display),
        *job_blocks.observations(register, display),
        *job_blocks.changes(register, display),
        *job_blocks.daily_quantities(register.built, display),
        *job_blocks.rig_times(register.built),
        *job_blocks.payment(register.built, display),
        Lines([(f"Warning: {warning}", "") for warning in register.warnings]),
    ]
    for block in blocks:
        if isinstance(block, Heading):
            console.print(f"\n{block.text}", style="bold")
        elif isinstance(block, Lines):
            for words, tone in block.lines:
                console.print(printable(words), style=TERMINAL_COLOURS.get(tone), soft_wrap=True)
        elif isinstance(block, Grid):
            console.print(_table(block))


def _table(grid: Grid) -> Table:
    sides = zip(grid.headings, grid.align.ljust(len(grid.headings), "r"), strict=True)
    columns = (
        Column(name, justify="right" if side == "r" else "left", overflow="fold") for name, side in sides
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True, pad_edge=False)
    for row, tone in zip(grid.rows, [*grid.tones, *[""] * len(grid.rows)], strict=False):
        cells = ("\n".join(map(printable, cell.split("\n"))) for cell in row)
        table.add_row(*cells, style=TERMINAL_COLOURS.get(tone))
    return table

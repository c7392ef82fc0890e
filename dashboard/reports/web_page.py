"""The job as one HTML file that needs no network. Users' text is escaped here, and is never markup."""

import base64
import hashlib
import html
import json
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from analysis.naming import natural_order
from daq.quantities.display import Display
from daq.results.production import known_sum
from daq.results.register import JobRegister, RegisterRow
from daq.storage.output import replacing
from dashboard.formatting.text import date_and_time, printable
from dashboard.reports import common, job_blocks
from dashboard.reports.paper import Block, Facts, Grid, Heading, Lines
from dashboard.reports.site_plan import STATES, SitePlan, site_plan, state_of
from dashboard.reports.summary import project_of, totals
from dashboard.reports.web_details import row_details

_PLAN_SIZE = 180, 150
_OPEN_ROWS = 60  # a longer table starts folded, or it would push the rest out of reach


def _text(words: str) -> str:
    return "<br>".join(html.escape(printable(line)) for line in words.split("\n"))


def _attribute(words: str) -> str:
    return html.escape(printable(words))


def write_web_page(register: JobRegister, name: str, out: Path, display: Display) -> None:
    style, script = (Path(__file__).with_suffix(ending).read_text("utf-8") for ending in (".css", ".js"))
    # The browser is told to run this one script and to fetch nothing, whatever else the page holds.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"
    places = {id(row): n for n, row in enumerate(register.all_rows)}
    shown = [(places[id(row)], row) for row in register.rows]
    data = json.dumps(
        {n: row_details(row, display) for n, row in shown}, separators=(",", ":"), allow_nan=False
    )
    data = data.replace("<", "\\u003c")  # so that no text can end its element
    title = register.job.project.get("name") or name
    page = f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>{_attribute(title)}: piling register</title><style>{style}</style></head>
<body><main>
<header><h1>{_text(title)}</h1><p>Piling register. {_text(job_blocks.tally(register))}</p>
<p>Written by Pilewatch on {date_and_time(time.time())}.
Times are in {_text(time.strftime("%Z"))}.</p></header>
{"".join(_body(register, shown, display))}
</main><dialog id="pile" aria-labelledby="pile-title"></dialog>
<script type="application/json" id="details">{data}</script>
<script>{script}</script></body></html>
"""
    with replacing(out) as fresh:
        fresh.write_bytes(page.encode(errors="replace"))


def _body(register: JobRegister, shown: list[tuple[int, RegisterRow]], display: Display) -> Iterator[str]:
    if register.job.synthetic:
        yield f'<p class="banner">{common.SYNTHETIC}</p>'
    yield from _blocks([Facts(project_of(register))])
    yield _cards(register, display)
    yield from _blocks([Lines([(line, "") for line in job_blocks.progress_lines(register)])])
    if plan := site_plan(register, display, *_PLAN_SIZE):
        yield _plan(plan, register, {n for n, _ in shown})
    yield from _blocks([Heading("Exceptions"), *job_blocks.exceptions(register, display)])
    yield from _blocks(job_blocks.observations(register, display))
    yield from _blocks(job_blocks.payment(register.built, display))
    yield from _register(register, shown, display)
    yield from _blocks(
        [Heading("Totals of all that was built"), Facts(list(totals(register.piles, display)))]
    )
    yield from _blocks(
        [*job_blocks.daily_quantities(register.built, display), *job_blocks.rig_times(register.built)]
    )
    yield from _blocks([*job_blocks.changes(register, display), *job_blocks.about_the_data(register)])


def _cards(register: JobRegister, display: Display) -> str:
    due = [each.pile for each in register.built if each.account == "payable"]
    failed = sum(row.status == "failed" for row in register.rows)
    waiting = sum(each.account == "in review" for each in register.built)
    cards = [
        ("failed", str(failed), "fail" * bool(failed)),
        ("in review", str(waiting), "review" * bool(waiting)),
    ]
    if planned := len(register.job.planned):
        cards.insert(0, ("complete", f"{len(register.complete)} of {planned}", ""))
    cards.append(("payable piles", str(len(due)), ""))
    for name, total, kind in (("length", "depth", "penetration"), ("grout", "grout", "volume")):
        if (value := known_sum(pile.totals.get(total) for pile in due)) is not None:
            cards.append((f"payable {name}", display.quantity(value, kind), ""))
    items = (f'<li class="{tone}"><b>{value}</b> {name}</li>' for name, value, tone in cards)
    return f'<ul class="cards">{"".join(items)}</ul>'


def _blocks(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Heading):
            yield f"<h2>{_text(block.text)}</h2>"
        elif isinstance(block, Lines):
            yield from (f'<p class="{tone}">{_text(words)}</p>' for words, tone in block.lines)
        elif isinstance(block, Facts):
            pairs = (
                f"<div><dt>{_text(name)}</dt><dd>{_text(value)}</dd></div>" for name, value in block.pairs
            )
            yield f"<dl>{''.join(pairs)}</dl>"
        elif isinstance(block, Grid):
            yield _table(block)


def _kinds(grid: Grid) -> list[str]:
    return list(grid.align.ljust(len(grid.headings), "r"))


def _table(grid: Grid) -> str:
    kinds, tones = _kinds(grid), [*grid.tones, *[""] * len(grid.rows)]
    head = "".join(
        f'<th class="{kind}">{_text(h)}</th>' for kind, h in zip(kinds, grid.headings, strict=True)
    )
    rows = (
        f'<tr class="{tone}">'
        + "".join(f'<td class="{k}">{_text(c)}</td>' for k, c in zip(kinds, row, strict=True))
        for row, tone in zip(grid.rows, tones, strict=False)
    )
    prose = "prose" * grid.align.endswith("w")
    table = (
        f'<div class="scroll"><table class="{prose}"><thead><tr>{head}<tbody>{"".join(rows)}</table></div>'
    )
    if len(grid.rows) > _OPEN_ROWS:
        return f"<details><summary>All {len(grid.rows)} rows</summary>{table}</details>"
    return table


def _register(register: JobRegister, shown: list[tuple[int, RegisterRow]], display: Display) -> Iterator[str]:
    grid = job_blocks.register_grid(register, display)
    kinds, order = _kinds(grid), list(STATES)
    yield '<h2>Register</h2><form id="filters" hidden><label>Find <input type="search" name="find"></label>'
    choices: dict[str, Sequence[str]] = {
        "status": list(dict.fromkeys(row.status for row in register.rows)),
        "rig": sorted({row.last.rig for row in register.rows if row.last} - {""}, key=natural_order),
        "date": sorted({row.built[-1].day for row in register.rows if row.built} - {""}),
    }
    for name, values in choices.items():
        options = "".join(f'<option value="{_attribute(v)}">{_attribute(v)}</option>' for v in values)
        yield f'<label>{name.title()} <select name="{name}"><option value="">all</option>'
        yield f"{options}</select></label>"
    yield '</form><p id="count" class="quiet" aria-live="polite"></p>'
    yield '<div class="scroll"><table id="register"><thead><tr>'
    for kind, heading in zip(kinds, grid.headings, strict=True):
        yield f'<th class="{kind}"><button type="button">{_text(heading)}</button></th>'
    yield "<tbody>"
    for (n, row), cells, tone in zip(shown, grid.rows, grid.tones, strict=True):
        facts = {"status": row.status, "rig": row.last.rig if row.last else "", "date": cells[4]}
        given = "".join(f' data-{name}="{_attribute(value)}"' for name, value in facts.items())
        yield f'<tr class="{tone}" data-row="{n}" data-rank="{order.index(state_of(row))}"{given}>'
        yield f'<td><button type="button">{_text(cells[0])}</button></td>'
        yield from (f'<td class="{k}">{_text(c)}</td>' for k, c in zip(kinds[1:], cells[1:], strict=True))
    yield "</table></div>"


def _plan(plan: SitePlan, register: JobRegister, shown: set[int]) -> str:
    marks, labels, size = [], [], plan.radius * 1.35
    for pile in plan.piles:
        link = f'data-row="{pile.row}"' if pile.row in shown else 'opacity=".25"'
        name = _attribute(f"{register.all_rows[pile.row].title}: {pile.state}")
        marks.append(
            f'<g {link} transform="translate({pile.x} {pile.y})"><title>{name}</title>'
            f'<circle r="{plan.radius}" fill="{pile.colour}"/>'
            f'<text font-size="{size:.2f}">{_sign(pile.sign)}</text></g>'
        )
        if pile.label:
            corner = (
                f'x="{pile.label_x - pile.label_width / 2:.2f}" y="{pile.label_y - plan.text_size / 2:.2f}"'
            )
            labels.append(f'<rect {corner} width="{pile.label_width}" height="{plan.text_size}"/>')
            labels.append(f'<text x="{pile.label_x}" y="{pile.label_y}">{_attribute(pile.label)}</text>')
    (length, words), y = plan.bar, plan.height - 3
    xs = [x for pile in plan.piles for x in (pile.x, pile.label_x or pile.x)]
    # A small job is cropped to its piles, so that it fills a phone's screen.
    left = max(min(xs) - 12, 0)
    width = max(min(max(xs) + 12, plan.width) - left, length + 20)
    legend = (
        f'<li><i style="background:{colour}">{_sign(sign)}</i> {state}</li>'
        for state, sign, colour in plan.legend
    )
    return (
        f'<section class="plan"><h2>Site plan</h2><ul class="legend">{"".join(legend)}</ul>'
        f'<div class="scroll"><svg id="plan" class="{"crowded" * (plan.radius < 2)}" '
        f'viewBox="{left:.2f} 0 {width:.2f} {plan.height}" '
        f'style="max-width:{width * 6:.0f}px" role="img" aria-label="Site plan">{"".join(marks)}'
        f'<g class="names" font-size="{plan.text_size}">{"".join(labels)}'
        f'<path d="M{left + 3:.2f} {y - 1:.2f}v1h{length}v-1"/>'
        f'<text x="{left + length + 9:.2f}" y="{y - 0.5:.2f}">{words}</text></g></svg></div>'
        f'<p class="quiet">{plan.caption} '
        '<span class="screen">Choose a pile for its logs.</span></p></section>'
    )


def _sign(sign: str) -> str:
    return sign.translate(str.maketrans("✖✔", "✕✓"))  # a phone would draw the heavy ones as emoji

"""The office: reports, a folder of 1,000 piles, and imports of growing length."""

import asyncio
import os
import time
from dataclasses import replace

import pilewatch
from benchmarks.common import command_seconds, report, save, scratch
from benchmarks.rig import shift
from daq.config.files import job_from
from daq.processing.recording import job_entry
from daq.results.folder import JobFolder
from dashboard.app import PilewatchApp
from dashboard.screens.for_feed import screen_for
from dashboard.screens.office import OfficeScreen
from simulators.demo import simulate


def reports(folder):
    cases = {
        "an ACIP pile": (simulate("acip", ["necked"], ground=True), ()),
        "one ACIP pile of a 12-hour session": (shift(12), ("--pile", "P-120")),
        "a driven pile of 158 blows, with its match": (simulate("driving"), ()),
    }
    for n, (name, (recording, options)) in enumerate(cases.items()):
        seconds = command_seconds(
            "report", save(recording, folder / str(n)), "--out", folder / "x.pdf", *options
        )
        report(f"`report`, {name}", f"{seconds:.2f} s", "2 s")


def thousand_piles(folder):
    day = simulate("acip", ["none"] * 18 + ["necked", "dropout"])
    entries = list(day.entries())[1:]
    rows = [{"id": f"P-{n}", "x": f"{n % 40 * 3} m", "y": f"{n // 40 * 3} m"} for n in range(1000)]
    folder.mkdir()
    for n in range(50):
        pile = day.job.document["pile"] | {"id": f"P-{20 * n}"}
        job = job_from(day.job.document | {"pile": pile, "schedule": {"piles": rows}}, "job")
        dated = [each._replace(wall=1.79e9 + 86_400 * n + each.clock) for each in (job_entry(job), *entries)]
        save(replace(day, entries=lambda dated=dated: iter(dated)), folder / f"{n}.pilewatch")
    return folder


def listing(folder):
    command_seconds("office", folder, repeats=1)
    report("`office`, listing them", f"{command_seconds('office', folder):.2f} s", "2 s")

    async def first_picture():
        start, opened = time.perf_counter(), JobFolder(folder)
        summary = opened.summary()
        assert len(summary.piles) == 1000
        async with PilewatchApp(lambda: OfficeScreen(opened, summary, screen_for)).run_test(
            size=(160, 48)
        ) as pilot:
            while not pilot.app.screen.query_one("#piles").row_count:
                await pilot.pause()
            await pilot.pause()
            return time.perf_counter() - start

    report("From the index to the office screen, 160×48", f"{asyncio.run(first_picture()):.2f} s")
    seconds = command_seconds("report", folder, "--summary", "--out", folder.parent / "x.pdf", repeats=1)
    report("Their job summary", f"{seconds:.1f} s")
    page, before = folder.parent / "job.html", os.times()
    seconds = command_seconds("report", folder, "--out", page, repeats=1)
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    words = f"{seconds:.1f} s ({cpu:.1f} s of CPU), {page.stat().st_size / 1e6:.1f} MB"
    report("Their web page, from the index", words, "10 s, 15 MB")
    seconds = command_seconds("export", folder, "--out", folder.parent / "job.xlsx", repeats=1)
    report("Their workbook, which reads every session again", f"{seconds:.0f} s")


def imports(folder):
    for form in ("csv", "xlsx", "xml"):
        seconds = []
        for hours in (6, 60):
            source, out = folder / f"{hours}h", folder / f"{hours}h.{form}"
            session = pilewatch.open(source if source.exists() else save(shift(hours), source))
            path = next(path for path in session.export(out) if form != "csv" or "samples" in path.name)
            if form == "xlsx":
                (folder / "sheet.toml").write_text('[pile]\nkind = "acip"\n[import]\nsheet = "samples"\n')
            job = ("--job", folder / "sheet.toml") * (form == "xlsx")
            seconds.append(command_seconds("analyze", path, "--json", *job, repeats=1))
        name = "DIGGS" if form == "xml" else form.upper()
        words = f"{seconds[0]:.1f} s and {seconds[1]:.1f} s: × {seconds[1] / seconds[0]:.1f}"
        report(f"Importing 6 and 60 hours of {name}", words, "about × 10")


def main():
    with scratch() as folder:
        os.environ["PILEWATCH_CACHE"] = str(folder / "cache")
        reports(folder)
        listing(thousand_piles(folder / "site"))
        imports(folder)


if __name__ == "__main__":
    main()

"""Draws the docs' pictures from the real screens, fed by a simulator through a real driver.

Needs the DejaVu Sans Mono font.
"""

import asyncio
import subprocess
import tempfile
import threading
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from daq.acquisition.sensor_check import SensorCheck
from daq.config.files import job_from
from daq.playback.live import LiveFeed
from daq.processing.recording import job_entry
from daq.results.folder import JobFolder
from daq.results.job_results import read_register
from daq.storage.store import SessionWriter
from dashboard.app import Dashboard, PilewatchApp
from dashboard.reports.records import ReportChoice, print_job
from dashboard.screens.check import CheckScreen
from dashboard.screens.for_feed import screen_for
from dashboard.screens.office import OfficeScreen
from simulators.demo import running, simulate
from simulators.devices.player import job_for, play
from simulators.servers.outlets import PtyOutlet

CELL_WIDTH, CELL_HEIGHT = 10, 20
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
BLOCKS = {"█": (0, 1), "▌": (0, 0.5), "▐": (0.5, 1)}
FONTS = [ImageFont.truetype(name, 17) for name in ("DejaVuSansMono.ttf", "DejaVuSansMono-Bold.ttf")]


def draw_cell(pen, x, y, letter, ink, bold):
    if "⠀" <= letter <= "⣿":
        for bit, (across, down) in enumerate(BRAILLE_DOTS):
            if ord(letter) >> bit & 1:
                left, top = x + 1 + across * 5, y + 1 + down * 5
                pen.rectangle((left, top, left + 2, top + 2), ink)
    elif letter in BLOCKS:
        left, right = (x + share * CELL_WIDTH for share in BLOCKS[letter])
        pen.rectangle((left, y, right - 1, y + CELL_HEIGHT - 1), ink)
    else:
        pen.text((x, y), letter, ink, FONTS[bool(bold) and not "─" <= letter <= "╿"])


def photograph(app, path):
    image = Image.new("RGB", (app.size.width * CELL_WIDTH, app.size.height * CELL_HEIGHT))
    pen = ImageDraw.Draw(image)
    for row, strip in enumerate(app.screen._compositor.render_strips()):
        x, y = 0, row * CELL_HEIGHT
        for text, style, _ in strip:
            theme = app.current_theme
            ink = style.color.get_truecolor() if style and style.color else theme.foreground
            paper = style.bgcolor.get_truecolor() if style and style.bgcolor else theme.background
            ink, paper = (paper, ink) if style and style.reverse else (ink, paper)
            pen.rectangle((x, y, x + len(text) * CELL_WIDTH, y + CELL_HEIGHT - 1), paper)
            for letter in text:
                draw_cell(pen, x, y, letter, ink, style and style.bold)
                x += CELL_WIDTH
    image.quantize(128).save(path, optimize=True)


async def _shoot(app, size, keys, path):
    async with app.run_test(size=size) as pilot:
        await pilot.pause(0.5)
        await pilot.press(*keys)
        await pilot.pause(1.5)
        photograph(app, path)


def picture(recording, seconds, size, path, keys=()):
    """Draw the live screen, `seconds` into the recording."""
    start = replace(recording, entries=lambda: (e for e in recording.entries() if e.clock <= seconds))
    with tempfile.TemporaryDirectory() as folder, running(start, Path(folder, "s"), speed=0) as demo:
        demo.wait_until_stored()
        with LiveFeed(demo.recorder) as feed:
            asyncio.run(_shoot(Dashboard(feed), size, keys, path))


def check_picture(path):
    recording, stop = simulate("acip", ["none"]), threading.Event()
    with closing(PtyOutlet()) as cable, SensorCheck(job_for(recording, [cable])) as check:
        device = threading.Thread(target=play, args=(recording, [cable], 20, stop))
        device.start()
        asyncio.run(_shoot(PilewatchApp(lambda: CheckScreen(check, Path("job.toml"))), (80, 16), (), path))
        stop.set()
        device.join()


def office_pictures(screen, record):
    """Draw the office screen and a record, from a day's simulated piles. The record needs pdftoppm."""
    day = simulate("acip", ["none"] * 5 + ["necked", "none", "redrilled", "dropout", "none"])
    rows = [{"id": f"P-{114 + n}", "x": f"{n % 4 * 3} m", "y": f"{n // 4 * 3} m"} for n in range(12)]
    job = job_from(
        day.job.document | {"schedule": {"piles": rows}, "project": {"name": "Demonstration"}}, "job"
    )
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "quay").mkdir()
        folder = JobFolder(Path(scratch, "quay"))
        with closing(SessionWriter(session := folder.path / "monday.pilewatch")) as writer:
            entries = [job_entry(job), *list(day.entries())[1:]]
            writer.append([entry._replace(wall=1_789_977_600 + entry.clock) for entry in entries])
        app = PilewatchApp(lambda: OfficeScreen(folder, folder.summary(), screen_for))
        asyncio.run(_shoot(app, (100, 24), ["down"] * 5, screen))
        print_job(folder, read_register(folder), pdf := session.with_suffix(".pdf"), ReportChoice(["P-119"]))
        command = ["pdftoppm", "-r", "90", "-png", "-singlefile", pdf, record.with_suffix("")]
        subprocess.run(command, check=True)
    Image.open(record).quantize(64).save(record, optimize=True)


if __name__ == "__main__":
    pictures = Path(__file__).parent / "pictures"
    picture(simulate("acip", ["necked"]), 495, (80, 24), pictures / "cab.png")
    picture(simulate("driving"), 45, (100, 30), pictures / "driving.png")
    picture(simulate("counting"), 175, (80, 24), pictures / "counting.png")
    check_picture(pictures / "check.png")
    office_pictures(pictures / "office.png", pictures / "record.png")

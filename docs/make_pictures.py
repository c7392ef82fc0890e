"""Draws the docs' pictures from the real screens, fed by a simulator through a real driver.

Needs the DejaVu Sans Mono font.
"""

import asyncio
import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from daq.live import LiveFeed
from dashboard.app import Dashboard
from simulators.demo import running, simulate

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


async def _shoot(feed, size, keys, path):
    app = Dashboard(feed)
    async with app.run_test(size=size) as pilot:
        await pilot.pause(0.5)
        await pilot.press(*keys)
        await pilot.pause(0.4)
        photograph(app, path)


def picture(recording, seconds, size, path, keys=()):
    """The live screen, `seconds` into the recording."""
    start = replace(recording, entries=lambda: (e for e in recording.entries() if e.clock <= seconds))
    with tempfile.TemporaryDirectory() as folder, running(start, Path(folder, "s"), speed=0) as demo:
        demo.wait_until_stored()
        with LiveFeed(demo.recorder) as feed:
            asyncio.run(_shoot(feed, size, keys, path))


if __name__ == "__main__":
    pictures = Path(__file__).parent / "pictures"
    picture(simulate("acip", ["necked"]), 495, (80, 24), pictures / "cab.png")
    picture(simulate("driving"), 45, (100, 30), pictures / "driving.png")

"""Helpers for the tests of screens."""

import asyncio
from contextlib import asynccontextmanager

import pytest

from daq.playback.live import LiveFeed
from daq.playback.replay import Replay
from dashboard.app import Dashboard
from dashboard.widgets.readout import Readout
from simulators.demo import running


def text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


def readouts(app):
    return {box.border_title: box.value for box in app.screen_stack[0].query(Readout)}


async def sees(pilot, words, present=True):
    for _ in range(400):
        if bool(words() if callable(words) else words in text(pilot.app)) == present:
            return await pilot.pause()  # so that a click finds what has just appeared
        await pilot.pause(0.05)
    return pytest.fail(f"{words!r} present={present} never held of:\n{text(pilot.app)}")


@asynccontextmanager
async def live(recording, session, size=(80, 24)):
    with running(recording, session, speed=0) as demo, LiveFeed(demo.recorder) as feed:
        await asyncio.to_thread(demo.wait_until_stored)
        async with Dashboard(feed).run_test(size=size) as pilot:
            yield pilot


@asynccontextmanager
async def replayed(recording, second, size=(80, 24)):
    replay = Replay(recording)
    replay.paused = True
    replay.seek(replay.start + second)
    async with Dashboard(replay).run_test(size=size) as pilot:
        await sees(pilot, "×1")
        yield pilot

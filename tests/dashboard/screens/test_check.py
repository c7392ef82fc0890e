"""From init to a calibrated job."""

import threading
import tomllib
from contextlib import asynccontextmanager, closing
from functools import partial
from pathlib import Path

import pytest
from paho.mqtt import publish

from daq.acquisition.sensor_check import SensorCheck
from daq.config.files import load_job
from daq.quantities.display import Display
from dashboard.app import PilewatchApp
from dashboard.formatting.readings import link_lines, table_lines
from dashboard.screens.check import CheckScreen
from drivers.protocols import lines
from pilewatch.commands.init import JobTemplate
from simulators.servers.outlets import CABLE, open_outlet
from tests.screens import sees
from tests.support import run, started, wait_for


@pytest.mark.parametrize("kind", JobTemplate)
def test_init_writes_a_job_that_loads_and_overwrites_nothing(tmp_path, kind):
    assert run("init", kind, cwd=tmp_path).returncode == 0
    assert (job := load_job(tmp_path / "job.toml")).wires or job.counter
    assert run("init", cwd=tmp_path).returncode == 2


def test_ports_always_answers():
    done = run("ports")
    assert (done.returncode, "url =" in done.stdout or "No serial adapter" in done.stdout) == (0, True)


@pytest.mark.parametrize(("device", "words"), [("acip", "kdk_pressure    kdk"), ("driving", "swings")])
def test_check_prints_a_table_with_no_terminal(tmp_path, device, words):
    with started("simulate", device, "--speed", 5, "--write-job", tmp_path / "job.toml", ready="playing"):
        command = ("check", tmp_path / "job.toml", "--seconds", 1)
        # On a busy machine, the simulator's first bytes may come after a check has ended.
        done = wait_for(lambda: words in (done := run(*command)).stdout and "✔" in done.stdout and done, 60)
    assert (done.returncode, done.stdout[:8]) == (0, "✔ serial")


def test_check_says_what_arrived_and_fails_when_nothing_decodes(broker, tmp_path):
    field = "winch.encoder.pulses_total"
    (tmp_path / "job.toml").write_text(
        f'[pile]\nkind = "acip"\n[[source]]\nurl = "{broker.url}/rig"\nformat = "json"\n'
        f'[channels]\ndepth = {{ field = "{field}", per_count = "1 mm" }}\n'
    )
    job = load_job(tmp_path / "job.toml")
    to_rig = partial(publish.single, "rig", qos=1, hostname="127.0.0.1", port=broker.port)
    to_rig(b"old", retain=True)
    done = run("check", tmp_path / "job.toml", "--seconds", 0)
    assert (done.returncode, done.stdout[:6]) == (1, "✖ mqtt")
    with SensorCheck(job) as sensors:

        def lines_with(words):
            return wait_for(lambda: sensors.poll() or (words in (found := link_lines(sensors))[0] and found))

        assert lines_with("only a retained message")[1] == "  last received: rig: old"
        to_rig(b'{"Depth": 1}\x1b\xff')
        state, latest = lines_with("messages arrive, but it is not a JSON object")
        assert ("baud" in state, latest) == (False, r'  last received: rig: {"Depth": 1}\x1b\xff')
        to_rig(b'{"%s": -1234567891234}' % field.encode())
        assert len(lines_with("✔")) == 1
        heading, row = table_lines(sensors, Display("si"))
    assert row.split()[:3] == ["depth", field, "-1.234567891e+12"]
    assert heading.index("raw") + len("raw") == row.index("e+12") + len("e+12")


@asynccontextmanager
async def checking(folder):
    """Yields the pilot, and a function that has the logger send its counts."""
    run("init", cwd=folder)
    path, sent = Path(folder, "job.toml"), []
    with closing(open_outlet(CABLE)) as cable:
        path.write_text(path.read_text().replace("/dev/ttyUSB0", cable.url))
        with SensorCheck(load_job(path)) as sensors:
            async with PilewatchApp(lambda: CheckScreen(sensors, path)).run_test(notifications=True) as pilot:

                async def send(winch=65_500, pump=7, tilt=0.0):
                    sent.append(winch)
                    cells = ["RIG", len(sent), 1000 * len(sent), winch, 12, 0, 0, pump, tilt, -tilt]
                    cable.send(lines.encode(list(map(str, cells))), None, threading.Event())
                    await sees(pilot, lambda: sensors.value("sequence") == len(sent))

                await send()
                yield pilot, send


async def answer(pilot, words, *keys):
    await sees(pilot, words)
    await pilot.press(*keys)


def channels(folder):
    return tomllib.loads((folder / "job.toml").read_text())["channels"]


async def test_depth_is_calibrated_across_a_wrap_and_a_reversed_sensor(tmp_path):
    async with checking(tmp_path) as (pilot, send):
        await sees(pilot, "200 bar")
        await sees(pilot, "✖ is outside 4–20 mA")
        await send(winch=100)
        await pilot.press("d", "y")
        await send(winch=65_536 - 200)
        await answer(pilot, "Lower it", *"3 m", "enter")
        await answer(pilot, "Write this", "y")
        await sees(pilot, "Saved")
    assert channels(tmp_path)["depth"] == {
        "field": "winch",
        "counter_bits": 16,
        "per_count": "10 mm",
        "reverse": True,
    }
    assert "# down is positive" in (tmp_path / "job.toml").read_text()


async def test_the_pump_needs_enough_strokes_and_tilt_is_zeroed(tmp_path):
    async with checking(tmp_path) as (pilot, send):
        await pilot.press("g", "y")
        await send(pump=12)
        await answer(pilot, "Pump 20 strokes", *"205 L", "enter")
        await sees(pilot, "that was 5 counts")
        await send(pump=32)
        await pilot.press("enter")
        await answer(pilot, "Write this", "y")
        await send(tilt=0.4)
        await pilot.press("z", "y")
        await answer(pilot, "Write this", "y")
        await send(tilt=0.4)
        await sees(pilot, "0.4        0.00 °")
    saved = channels(tmp_path)
    assert saved["grout_volume"]["per_count"] == "8.2 L"
    assert (saved["tilt_x"]["offset"], saved["tilt_y"]["offset"]) == ("-0.400 deg", "0.400 deg")

import asyncio

import pytest
from pypdf import PdfReader

import pilewatch
from daq.acquisition.recorder import Recorder
from daq.config.files import parse_job
from daq.config.templates import template
from daq.playback.live import LiveFeed
from dashboard.app import Dashboard
from simulators.demo import simulate
from simulators.devices.gauge_logger import soil_at
from tests.recording import save
from tests.screens import live, readouts, replayed, sees, text
from tests.support import run

JOB = """
[pile]
kind = "driven"
ground_level = "20 m"
[hammer]
stroke = "1 m"
cushion = "[b]Oak"
[criteria]
min_blows = 4
min_blows_length = "0.25 m"
min_stroke = "1 m"
[counter]
"""


async def test_an_inspector_counts_a_pile_by_keys_and_signs_its_record(session, tmp_path):
    with Recorder(parse_job(JOB, "job.toml"), session) as recorder, LiveFeed(recorder) as feed:
        async with Dashboard(feed).run_test(size=(80, 24)) as pilot:
            await pilot.press("space")
            await sees(pilot, "GIVE DEPTH")
            await pilot.press("enter", *"12", "enter")
            for _ in range(3):
                await asyncio.sleep(0.3)
                await pilot.click("#key-space")
            await sees(pilot, "to the mark at 12.25 m")
            await pilot.press("plus", "plus", "minus")
            await sees(pilot, "COUNT REACHED")
            await pilot.press("enter")
            await sees(pilot, "CRITERIA MET")
            await pilot.press("c", "enter", "ctrl+u", "3", "enter")
            await sees(pilot, "3 of 4 blows")
            await pilot.press("c", "enter", "ctrl+u", "5", "enter", "f", "2", "enter", "s", "y")
            await sees(pilot, "splice after blow 6")
            assert readouts(pilot.app) == {
                "BLOWS": "0",
                "STROKE m": "1.00",
                "COUNT /0.25 m": "5",
                "DEPTH m": "12.25",
            }
            assert "q quit" in text(pilot.app)
    results = pilewatch.analyze(session)
    assert (results["piles"][0]["verdict"], results["records"][0]["seal"] is not None) == ("pass", True)
    assert not any("frame" in words for words in results["warnings"])
    pilewatch.open(session).report(tmp_path / "record.pdf")
    page = " ".join(PdfReader(tmp_path / "record.pdf").pages[0].extract_text().split())
    for words in (
        "Tip elev. 7.75 m",
        "[b]Oak",
        "Fuel setting 2",
        "Splices at 12.25 m",
        "Count mended",
        "signature",
    ):
        assert words in page


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_the_simulated_counter_live_and_replayed(session, size):
    recording = simulate("counting", blows=30)
    async with live(recording, session, size) as pilot:
        await sees(pilot, "30 blows")
        shown = readouts(pilot.app)
        assert list(shown) == ["BLOWS", "STROKE m", "GATES kN", "DEPTH m"]
        assert "A formula is rough" in text(pilot.app)
    async with replayed(recording, 600, size) as pilot:
        await sees(pilot, lambda: readouts(pilot.app) == shown)


def test_from_a_test_pile_to_the_verdict_of_its_neighbour(tmp_path):
    """The neighbour is the same simulated pile, whose static resistance ends at 1,460 kN."""
    test, job, counts = (tmp_path / name for name in ("test.pilewatch", "job.toml", "count.pilewatch"))
    save(simulate("driving"), test)
    save(simulate("counting"), counts)
    job.write_text(template("counting").replace("21.6 kN", "30 kN"))
    refused = run("calibrate", test, "--out", job)
    assert (refused.returncode, "not the test pile's hammer" in refused.stderr) == (2, True)
    job.write_text(template("counting").replace('# capacity = "1600 kN"', 'capacity = "1300 kN"'))
    done = run("calibrate", test, "--out", job, "--sheet", tmp_path / "graph.pdf")
    assert (done.returncode, "Inspector's chart" in done.stdout) == (0, True), done.stderr
    assert "# between the marks" in job.read_text()
    (pile,) = (neighbour := pilewatch.open(counts, job))._dataset.results.as_json()["piles"]
    assert (pile["verdict"], pile["resistance_factor"]) == ("pass", 0.65)
    assert pile["final_capacity_kN"] == pytest.approx(soil_at(14.33).capacity / 1e3, rel=0.06)
    neighbour.report(tmp_path / "record.pdf")
    assert "D-21, blow 158" in PdfReader(tmp_path / "record.pdf").pages[0].extract_text()

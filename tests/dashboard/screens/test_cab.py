import re

import pytest

import pilewatch
from daq.importers.opening import open_file
from daq.storage.entries import Entry
from simulators.demo import simulate
from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript
from tests.screens import live, readouts, replayed, sees, text
from tests.support import DATA, until, with_entries

NECKED = simulate("acip", ["necked"])
MID_DEFECT = 495  # s: the tip is about a metre above the neck


@pytest.mark.parametrize("size", [(80, 24), (120, 30), (160, 48)])
async def test_the_cab_says_how_far_to_redrill_in_either_units(size):
    async with replayed(NECKED, MID_DEFECT, size) as pilot:
        for words in (
            "GROUTING",
            "down to 9.3 m",
            "LOW GROUT 6.0–7.8 m",
            "max 2.9 m/min",
            "▒▒",
            "◀ tip",
            "q quit",
        ):
            await sees(pilot, words)
        assert re.search(r"0\.6\d ✖", text(pilot.app))
        assert float(readouts(pilot.app)["FACTOR"]) == pytest.approx(1.35, abs=0.06)
        metres = float(readouts(pilot.app)["DEPTH m"])
        await pilot.press("u")
        await sees(pilot, "down to 30.5 ft")
        assert float(readouts(pilot.app)["DEPTH ft"]) == pytest.approx(metres / 0.3048, abs=0.1)
        await pilot.click("#key-t")
        assert not pilot.app.current_theme.dark


async def test_old_numbers_are_not_shown_as_live():
    async with replayed(simulate("acip", ["dropout"]), 470) as pilot:
        await sees(pilot, "NO DATA")
        assert "SILENT" in text(pilot.app)
        assert set(readouts(pilot.app).values()) == {"--"}
        await pilot.press("right")
        await sees(pilot, "??????")


async def test_a_dead_link_and_a_wrong_baud_rate_are_alarms():
    down = Entry("down", 100.5, b"lost COM4: check the cable", 0)
    async with replayed(with_entries(until(NECKED, 100), down), 101) as pilot:
        await sees(pilot, "LINK DOWN: lost COM4")
    noise = [Entry("bytes", 101.0 + n, b"\xf8\x80x\n", 0) for n in range(9)]
    async with replayed(with_entries(until(NECKED, 100), *noise), 110) as pilot:
        await sees(pilot, "GARBLED")
        assert "baud" in text(pilot.app)


async def test_the_operators_actions_are_stored_and_stay_text(tmp_path):
    async with live(until(NECKED, MID_DEFECT), tmp_path / "s") as pilot:
        await sees(pilot, "✖ LOW GROUT 6.0–7.8 m")
        await sees(pilot, "a acknowledge")
        await pilot.click("#key-a")
        await sees(pilot, "acknowledge", present=False)
        await pilot.press("g", "n", *"[/b]=1", "enter")
        await sees(pilot, "Next pile: [/b]=1")
        await pilot.press("m")
        pilot.app.screen.query_one("Input").value = "[red]q\x1b[2J"
        await pilot.click("#key-enter")
        await pilot.pause(0.4)
        await pilot.press("p")
        await sees(pilot, "m: [red]q�[2J")
        assert "under way" in text(pilot.app)
    results = pilewatch.analyze(tmp_path / "s")
    assert results["notes"][0]["text"] == "[red]q\x1b[2J"
    assert results["piles"][0]["grout_return_m"] == results["notes"][0]["depth_m"] > 0


async def test_no_single_key_ends_a_recording_or_zeroes_a_pile(tmp_path):
    async with live(until(NECKED, 100), tmp_path / "s") as pilot:
        await sees(pilot, "DRILLING")
        await pilot.press("q", "enter", "q", "escape", "ctrl+q", "n", "ctrl+c", "space", "j", "z")
        await sees(pilot, "Is the tip on the ground?")
        assert pilot.app.is_running
        await pilot.press("y")
        await sees(pilot, "IDLE")
        await pilot.press("q", "y")
        await pilot.pause()
    assert pilot.app.return_code == 0
    assert "zeroed" in pilewatch.analyze(tmp_path / "s")["warnings"][1]


async def test_the_operator_says_same_hole_new_hole_and_not_a_pile(tmp_path):
    script = RigScript(design_depth=8).install("necked").hoist(0).drill(8.25).wait(2)
    async with live(log_rig(script), tmp_path / "s") as pilot:
        await sees(pilot, " P-115  DRILLING")
        await pilot.click("#key-s")
        await sees(pilot, "back in P-114, and not in P-115?")
        await pilot.press("y")
        await sees(pilot, " P-114  RE-DRILLING")
        await pilot.press("h", "y")
        await sees(pilot, " P-115  DRILLING")
        await pilot.press("x")
        await sees(pilot, "Leave out P-115, 8.2 m deep?")
        await pilot.press("y")
        await sees(pilot, " P-114  DONE")
    results = pilewatch.analyze(tmp_path / "s")
    assert [(pile["id"], pile["verdict"]) for pile in results["piles"]] == [("P-114", "fail")]
    assert any("no pile" in warning for warning in results["warnings"])


async def test_a_gravity_feed_shows_its_head_in_hand():
    case = DATA / "reference" / "site" / "gravity-fed"
    async with replayed(open_file(case / "log.csv", case / "job.toml"), 500) as pilot:
        await sees(pilot, "enough is pumped")
        shown = readouts(pilot.app)
        # 44 strokes of 0.075 yd³ are 19.45 m of a 16 in pile, which is 15.85 m deep.
        assert float(shown["IN HAND m"]) == pytest.approx(19.45 - 15.85 + float(shown["DEPTH m"]), abs=0.06)


async def test_replay_steps_seeks_and_jumps():
    async with replayed(simulate("acip"), 0) as pilot:
        await pilot.press("right", "right", "full_stop", "full_stop", "comma", "plus", "plus", "minus")
        await sees(pilot, "1:01/")
        assert "PAUSED ×2" in text(pilot.app)
        await pilot.press("f")
        await sees(pilot, "LOW GROUT 7.2–7.8 m")
        await pilot.press("j", "end", "enter")
        await sees(pilot, "DATA GAP")
        assert text(pilot.app).startswith(" P-117")
        await pilot.press("p", "up", "up", "enter")
        await sees(pilot, " P-115  DRILLING")
        await pilot.click("SeekBar", offset=(0, 0))
        await sees(pilot, "0:00/")
        await pilot.press("space")
        await sees(pilot, "0:00/", present=False)
        await pilot.press("question_mark")
        await sees(pilot, "Jump to any pile")


async def test_a_channel_that_a_real_log_lacks_is_absent(field_data):
    async with replayed(open_file(field_data / "hatlapa/B-03.guh"), 6000) as pilot:
        await sees(pilot, "tilt absent")
        assert readouts(pilot.app) == {"DEPTH m": "12.31", "TURN rpm": "0", "KDK bar": "absent"}


@pytest.mark.parametrize("kind", ["acip", "driving"])
async def test_a_tiny_terminal_does_not_crash_the_screen(kind):
    async with replayed(simulate(kind, ["none"], blows=2), MID_DEFECT) as pilot:
        for size in ((40, 12), (20, 10), (60, 16), (80, 24)):
            await pilot.resize_terminal(*size)
            await pilot.pause(0.1)
        await sees(pilot, "q quit")

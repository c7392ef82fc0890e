import re

import pytest

import pilewatch
from daq.importers.opening import open_file
from simulators.demo import simulate
from tests.screens import live, readouts, replayed, sees, text
from tests.support import recording_of, with_job


def dots(app):
    return len(re.findall("[⠁-⣿]", text(app)))


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_the_last_blow_is_shown_without_waiting_for_another_and_every_view_draws(tmp_path, size):
    recording = simulate("driving", blows=30)
    cut_short = recording_of(recording.job, list(recording.entries())[1:-2])
    async with live(cut_short, tmp_path / "s", size) as pilot:
        await sees(pilot, "blow  30")
        shown = readouts(pilot.app)
        for words in ("KEEP DRIVING", "Zv", "2L/c", "min 1200", "max 279", "✔ sound", "q quit", "o over"):
            assert words in text(pilot.app)
        assert list(shown) == ["RMX kN", "STRESS MPa", "BTA %", "BLOWS"]
        assert "FMX" not in text(pilot.app)
        await sees(pilot, lambda: re.search(r"match \d+–\d+", text(pilot.app)))
        for key, words in (
            ("1", "wave up"),
            ("2", "R x³"),
            ("2", "model's"),
            ("2", "measured resistance"),
            ("3", "required"),
            ("4", "── RMX"),
        ):
            await pilot.press(key)
            await sees(pilot, words)
            assert dots(pilot.app) > 15
        await pilot.click("#key-5")
        await sees(pilot, "12.25")
        await pilot.click("#key-7")
        await sees(pilot, "FMX")
        await pilot.press("7")
        await sees(pilot, "Davisson")
    blow = pilewatch.analyze(tmp_path / "s")["piles"][0]["blows"][-1]
    assert float(shown["RMX kN"]) == round(blow["rmx_kN"])


async def test_what_the_inspector_does_takes_effect_and_is_stored(tmp_path):
    async with live(simulate("driving", ["dead-gauge"], blows=70), tmp_path / "s") as pilot:
        await sees(pilot, "blow  70")
        assert "CHECK GAUGES" in text(pilot.app)
        await pilot.press("g", "down", "enter")
        await sees(pilot, "KEEP DRIVING")
        await pilot.press("c", "enter", "9", "enter")
        await sees(pilot, "must be from 0.00 to 2.00")
        await pilot.press("backspace", *"0.35", "enter")
        await pilot.press("7")
        await sees(pilot, "J 0.35")
        await pilot.press("1", "o", "left_square_bracket", "left_square_bracket", "x")
        await sees(pilot, "excluded")
        assert all(words in text(pilot.app) for words in ("68 of 70", "overlay"))
        await pilot.press("l", "u", "s", *"80", "enter")
        await sees(pilot, "80.0 ft below")
        await pilot.press("r", "y")
        await sees(pilot, "RESTRIKE")
    results = pilewatch.analyze(tmp_path / "s")
    (pile,) = results["piles"]
    assert [blow["case_damping"] for blow in pile["blows"]] == [0.35] * 70
    assert [n for n, blow in enumerate(pile["blows"], 1) if blow["excluded"] or blow["flags"]] == [68]
    assert ([b["kind"] for b in pile["breaks"]], len(results["changes"])) == (["splice", "restrike"], 3)


async def test_a_stress_over_its_limit_and_damage_are_marked_in_words():
    recording = with_job(simulate("driving", ["damage"], blows=75), criteria={"max_tension": "2 MPa"})
    async with replayed(recording, 1000) as pilot:
        await sees(pilot, lambda: re.search(r"✖ max 2\.0.*✖ (8\.[5-9]|9\.[0-5]) m", text(pilot.app)))
        assert ("TENSION MPa" in readouts(pilot.app), "✖ STOP: DAMAGE" in text(pilot.app)) == (True, True)


async def test_the_first_mark_asks_for_the_depth(tmp_path):
    recording = simulate("driving", blows=2)
    job = re.sub(r"start_depth.*|\[channels.depth\][^\[]*", "", recording.job.text)
    async with live(recording_of(job, list(recording.entries())[1:]), tmp_path / "s") as pilot:
        await sees(pilot, "No depth yet")
        await pilot.press("space", *"30ft", "enter")
        await sees(pilot, "Next mark 9.25 m")
        await pilot.press("space")
        await sees(pilot, "Next mark 9.50 m")


async def test_another_j_can_be_tried_in_replay():
    async with replayed(simulate("driving", blows=2), 9) as pilot:
        before = float(readouts(pilot.app)["RMX kN"])
        assert "q quit" in text(pilot.app)
        await pilot.press("c", "enter", "0", "enter")
        await sees(pilot, "not stored")
        assert float(readouts(pilot.app)["RMX kN"]) > 1.5 * before


async def test_vibration_has_its_own_screen():
    async with replayed(simulate("driving", ["vibratory"], blows=3), 2) as pilot:
        await sees(pilot, "equation 9")
        assert list(readouts(pilot.app).values())[::2] == ["25.0", "4.0"]


async def test_a_real_record_replays_as_a_driving_log(field_data):
    async with replayed(open_file(field_data / "diggs/PileDrivingExample.xml"), 200) as pilot:
        await sees(pilot, lambda: re.search(r"70\.75 +21 +28 +0\.43 +561 +--", text(pilot.app)))
        await pilot.press(*["up"] * 20)
        await sees(pilot, "22.00")
        await pilot.press("4")
        await sees(pilot, lambda: dots(pilot.app) > 40)

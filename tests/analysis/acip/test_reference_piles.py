"""Expected values follow from the script that the simulated rig was given."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulators.devices.rig_logger import log_rig
from simulators.models.rig import DrillingLayer, RigScript
from tests.rig_scripts import AREA, at_toe, factors, out, seconds
from tests.support import action, codes, piles_of, results_of, until, with_entries, with_job


@pytest.mark.parametrize(
    ("fault", "verdict", "found"),
    [
        (None, "pass", set()),
        ("redrilled", "pass", set()),
        ("noisy-link", "pass", set()),
        ("necked", "fail", {"low_grout"}),
        ("short", "fail", {"short_pile"}),
        ("tilted", "fail", {"tilt"}),
        ("over-rotated", "review", {"over_rotation"}),
        ("low-head", "review", {"low_initial_head"}),
        ("low-pressure", "review", {"low_grout_pressure"}),
        ("interrupted", "review", {"grout_interrupted"}),
        ("dropout", "review", {"data_gap"}),
        ("reboot", "review", {"data_gap"}),
        ("cut-wire", "review", {"sensor_fault"}),
        ("depth-spike", "review", {"sensor_fault"}),
    ],
)
def test_each_fault_gives_its_finding_and_no_other(fault, verdict, found):
    (pile,) = piles_of(RigScript().install(fault))
    assert (pile["verdict"], codes(pile)) == (verdict, found)


def test_increments_hold_what_the_rig_did():
    script = out(at_toe(soil=[DrillingLayer(math.inf, 0.05, 20e6)]))
    rig = {"torque_per_pressure": "0.5 kN*m/bar", "base_kdk_pressure": "100 bar"}
    (pile,) = results_of(with_job(log_rig(script), rig=rig))["piles"]
    effort = (0.05 / 0.1) ** -0.5 * 2.78 * 2**1.36
    for increment in pile["increments"][1:-1]:
        assert increment["penetration_rate_m_s"] == pytest.approx(0.05, rel=0.02)
        assert increment["rotation_rpm"] == pytest.approx(15, rel=0.1)
        assert increment["turns_per_pitch"] == pytest.approx(1.5, rel=0.1)
        assert increment["kdk_pressure_kPa"] == pytest.approx(20_000, rel=0.07)
        assert increment["torque_kNm"] == pytest.approx(100, rel=0.07)
        assert increment["installation_effort"] == pytest.approx(effort, rel=0.1)
        assert increment["grout_pressure_kPa"] == pytest.approx(1000, rel=0.08)
        assert increment["diameter_m"] == pytest.approx(0.457 * math.sqrt(1.35), rel=0.015)
        assert increment["tilt_pct"] == pytest.approx(0.5, abs=0.06)
    assert pile["increments"][-1]["cumulative_effort_m"] == pytest.approx(effort * 15.25, rel=0.02)
    assert pile["initial_head_m"] == pytest.approx(2.0 + 0.3 * 0.35, abs=0.03)


@given(
    depth=st.floats(4, 25),
    diameter=st.floats(0.35, 0.9),
    factor=st.floats(1.22, 1.8),
    lift=st.floats(0.02, 0.06),
)
def test_any_sound_pile_passes_with_the_volume_pumped(depth, diameter, factor, lift):
    area = math.pi * diameter**2 / 4
    script = at_toe(
        depth=depth, diameter=diameter, design_depth=round(depth - 0.05, 1), flow=lift * area * factor
    )
    (pile,) = piles_of(out(script, factor))
    assert pile["findings"] == []
    assert pile["grout_m3"] == pytest.approx(area * (2.0 + factor * depth), rel=0.01)
    assert factors(pile)[:-2] == pytest.approx([factor] * (len(pile["increments"]) - 2), abs=0.08)


@given(top=st.floats(2.5, 13), length=st.floats(0.7, 2), factor=st.floats(0.3, 0.85))
def test_any_neck_fails_and_a_redrill_through_it_clears_it(top, length, factor):
    (necked,) = piles_of(out(at_toe().grout(top + length).grout(top, factor)))
    (finding,) = necked["findings"]
    assert finding["code"] == "low_grout"
    assert (finding["top_m"], finding["bottom_m"]) == pytest.approx((top, top + length), abs=0.6)

    mending = at_toe().grout(top + length).grout(top, factor).wait(8).drill(min(top + length + 1.5, 15.25))
    (mended,) = piles_of(out(mending.pump(2.0)))
    assert (mended["findings"], mended["redrills"]) == ([], 1)
    assert mended["grout_m3"] == pytest.approx(sum(m.flow * m.seconds for m in mending.moves), rel=0.01)


def test_a_redrill_that_stops_short_leaves_the_defect_and_says_so():
    (pile,) = piles_of(out(at_toe().grout(7.8).grout(6.0, 0.6).drill(7.2)))
    (finding,) = pile["findings"]
    assert (finding["code"], finding["bottom_m"]) == ("low_grout", 7.8)
    assert finding["message"].endswith("The re-drill went to 7.2 m of 9.3 m")


def test_a_reseat_wipes_nothing():
    (pile,) = piles_of(out(at_toe(1.0).grout(15.1).hoist(15.26).pump(0.8)))
    assert (pile["verdict"], pile["redrills"]) == ("pass", 0)
    (pile,) = piles_of(out(at_toe().grout(7.8).grout(7.2, 0.6).hoist(7.35)))
    assert (codes(pile), pile["redrills"]) == ({"low_grout"}, 0)


def test_the_head_in_a_sliver_does_not_hide_a_thin_increment_above_it():
    (pile,) = piles_of(out(at_toe().grout(15.0).grout(14.4, 0.7)))
    assert [(f["code"], f["top_m"], f["bottom_m"]) for f in pile["findings"]] == [("low_grout", 14.4, 15.0)]


def test_a_sliver_is_not_judged_alone():
    script = RigScript().drill(15.0).drill(15.05, turns_per_pitch=10).wait(120, 0.3).pump(2.0)
    (pile,) = piles_of(out(script))
    assert pile["increments"][-1]["turns_per_pitch"] > 3
    assert pile["verdict"] == "pass"


def test_turning_without_advancing_counts_where_it_happened():
    (pile,) = piles_of(out(RigScript().drill(6.3).wait(30, 0.3).drill(15.25).pump(2.0)))
    assert [(f["code"], f["top_m"]) for f in pile["findings"]] == [("over_rotation", 6.0)]
    assert pile["increments"][10]["turns_per_pitch"] == pytest.approx(1.5 + 9 * 0.3 / 0.6, abs=0.2)


def test_fluid_on_the_way_down_and_grout_above_ground_are_not_credited():
    script = RigScript().pump(1.0).drill(8, flush=0.002).wait(5).drill(15.25, flush=0.002).pump(2.0)
    (pile,) = piles_of(script.grout(-0.5).pump(1.0))
    assert pile["grout_m3"] == pytest.approx(AREA * (2.0 + 1.35 * 15.25), rel=0.005)
    assert pile["verdict"] == "pass"


def test_reaming_with_fluid_on_the_way_down_is_not_grouting():
    script = RigScript().drill(8, flush=0.002).grout(7, 0.2).drill(15.25, flush=0.002).pump(2.0)
    (pile,) = piles_of(out(script))
    assert pile["grout_m3"] == pytest.approx(AREA * (2.0 + 1.35 * 15.25), rel=0.005)
    assert (pile["verdict"], pile["redrills"]) == ("pass", 0)


def test_lifting_to_clear_the_flights_is_no_defect():
    (pile,) = piles_of(out(RigScript().drill(9).hoist(6).hoist(9).drill(15.25).pump(2.0)))
    assert pile["verdict"] == "pass"


def test_a_short_pile_drilled_on_passes_and_counts_all_its_grout():
    (pile,) = piles_of(out(at_toe(depth=13).grout(12).wait(5).drill(15.25).pump(2.0)))
    assert pile["verdict"] == "pass"
    assert pile["grout_m3"] == pytest.approx(AREA * (4.0 + 1.35 * 16.25), rel=0.005)


def test_a_lift_with_no_flow_is_an_interruption_and_a_void():
    (pile,) = piles_of(out(at_toe().grout(9).hoist(8.2, 0.04)))
    assert codes(pile) >= {"grout_interrupted", "low_grout"}


def test_a_long_pause_needs_a_redrill_and_a_short_one_does_not():
    assert piles_of(out(at_toe().grout(9).wait(200)))[0]["verdict"] == "pass"
    assert piles_of(out(at_toe().grout(9).wait(400).drill(10.5)))[0]["verdict"] == "pass"


def test_grouting_must_start_soon_after_drilling():
    (pile,) = piles_of(out(RigScript().drill(15.25).wait(400).pump(2.0)))
    assert codes(pile) == {"grout_interrupted"}


def test_a_counter_that_never_moved_says_nothing_of_the_grout():
    (pile,) = piles_of(RigScript().drill(15.25).hoist(-0.4))
    assert (pile["verdict"], codes(pile)) == ("review", {"sensor_fault"})
    assert (pile["grout_m3"], pile["grout_factor"]) == (None, None)


@pytest.mark.parametrize("seed", range(4))
def test_a_coarse_pump_raises_no_false_alarm_and_still_finds_a_thin_pile(seed):
    def run(factor):
        return results_of(log_rig(out(at_toe(head=2 + seed / 40), factor), stroke=0.014, seed=seed))

    good = run(1.19)
    assert min(factors(good["piles"][0])) < 1.15
    assert good["piles"][0]["verdict"] == "pass"
    assert any("14%" in warning and "coarse" in warning for warning in good["warnings"])
    assert codes(run(1.05)["piles"][0]) == {"low_grout"}


def test_a_gap_whose_total_is_too_small_fails():
    script = at_toe().grout(9)
    script.logger = "dropout"
    script.grout(6, 0.6).logger = None
    (pile,) = piles_of(out(script))
    assert codes(pile) == {"data_gap", "low_grout"}
    assert factors(pile)[11:14] == [None] * 3


def test_a_gap_that_spans_two_piles_cannot_pass_as_a_redrill():
    script = at_toe().grout(9).grout(7, 0.5)
    script.logger = "dropout"
    out(script).wait(60).drill(4).logger = None
    piles = piles_of(out(script.drill(15.25).pump(2.0)))
    assert "pass" not in {pile["verdict"] for pile in piles}


@pytest.mark.parametrize("second", [60, 230, 260, 500])
def test_a_record_that_ends_mid_pile_is_not_judged(second):
    (pile,) = results_of(until(log_rig(RigScript().install()), second))["piles"]
    assert (pile["verdict"], codes(pile), pile["grout_factor"]) == ("review", {"not_judged"}, None)
    assert factors(pile)[0] is None


def test_piles_are_found_and_numbered_with_no_key_press():
    script = RigScript().install("necked").drill(0.8).hoist(-0.4).install().install("short")
    piles = piles_of(script)
    assert [(p["id"], p["verdict"]) for p in piles] == [
        ("P-114", "fail"),
        ("P-115", "pass"),
        ("P-116", "fail"),
    ]


@pytest.mark.parametrize("drift", [0.03, 0.2, 0.7])
def test_the_next_pile_does_not_erase_one_whose_zero_has_crept(drift):
    script = at_toe().grout(8).grout(6, 0.6).grout(drift).wait(90).drill(15.25).pump(2.0)
    first, second = piles_of(out(script))
    assert first["verdict"] == "fail"
    assert second["depth_m"] + second["ground_shift_m"] == 15.25


def test_the_operator_names_notes_and_marks():
    script = RigScript().install().install().install()
    marked = seconds(at_toe().wait(7).grout(2.0))
    actions = [
        action(100, "name_next_pile", "N/7"),
        action(marked, "grout_return"),
        action(marked, "note", "[/b]"),
    ]
    results = results_of(with_entries(log_rig(script), *actions))
    assert [pile["id"] for pile in results["piles"]] == ["P-114", "N/7", "N/8"]
    assert results["piles"][0]["grout_return_m"] == pytest.approx(2.0, abs=0.05)
    assert results["notes"] == [{"pile": "P-114", "depth_m": pytest.approx(2.0, abs=0.05), "text": "[/b]"}]


def test_naming_the_last_pile_again_redrills_it():
    script = RigScript().install("necked")
    named = action(seconds(script) - 5, "name_next_pile", "P-114")
    (pile,) = results_of(with_entries(log_rig(out(script.drill(9.5).pump(1.0))), named))["piles"]
    assert (pile["id"], pile["verdict"], pile["redrills"]) == ("P-114", "pass", 1)


def test_zeroing_moves_the_ground():
    script = RigScript().hoist(2.0).wait(10)
    zeroed = action(seconds(script) - 5, "zero_depth")
    script.drill(17.25).pump(2.0).grout(2.0).hoist(1.6)
    (pile,) = results_of(with_entries(log_rig(script), zeroed))["piles"]
    assert (pile["id"], pile["depth_m"], pile["verdict"]) == ("P-114", 15.25, "pass")

"""Piles with no gauges, from an imported log: each criterion just either side of its limit."""

import math

import pytest

import pilewatch
from analysis.driving.formulas import gates_capacity
from tests.support import codes
from tests.tables import DRIVEN, analyse, csv_of, said

KIP, FOOT = 4448.2216, 0.3048
DIESEL = '[hammer]\nkind = "open-end-diesel"\nram_weight = "4 kips"\n'
AIR = '[hammer]\nram_weight = "4 kips"\nstroke = "9 ft"\n'
COUNT = 'min_blows = 40\nmin_blows_length = "1 ft"\nmin_stroke = "8 ft"'
# 4 kips falling 9 ft, at 10 blows an inch: 1.75 × √36,000 × 2 − 100
GATES = 564.08
MODEL = """
[wave_equation]
pile = { length = "15 m", area = "100 cm^2", modulus = "207 GPa", density = "7850 kg/m^3" }
soil = { shaft_share = 0.5 }
[wave_equation.hammer]
ram_weight = "4 kips"
stroke = "9 ft"
efficiency = 0.6
cushion_stiffness = "1000 kN/mm"
helmet_weight = "5 kN"
"""


def judged(folder, criteria, *last, hammer=DIESEL, heading="Stroke (ft)", more=""):
    rows = [[30, 24, 9 if "Stroke" in heading else ""], [31, 20, 9 if "Stroke" in heading else ""], *last]
    job = f"{DRIVEN}{hammer}[criteria]\n{criteria}\n{more}"
    results = analyse(folder, csv_of(["Depth (ft)", "Blows", heading], *rows), job)
    return results["piles"][0], said(results)


def test_gates_by_hand():
    assert gates_capacity(4 * KIP, 9 * FOOT, 120 / FOOT) == pytest.approx(GATES * KIP, rel=1e-5)
    assert gates_capacity(4 * KIP, 9 * FOOT, 1 / FOOT) == 0


@pytest.mark.parametrize(
    ("last", "verdict", "words"),
    [
        ([[32, 40, 8]], "pass", ""),
        ([[32, 39, 9]], "fail", "39 blows in the last 304.8 mm, under 40"),
        ([[32, 90, 7.99]], "review", "Stroke 2.44 m, under 2.44 m"),
        ([[32, 90, ""]], "review", "The stroke is unknown"),
        ([["", 90, 9]], "review", "give the depth"),
        ([[31.5, 20, 9], [32, 20, 9]], "pass", ""),
        ([[31.5, 20, 7], [32, 20, 9]], "review", "20 of 40 blows"),
        ([[31.5, 30, 9]], "pass", ""),
        ([[31.5, 29, 9]], "fail", ""),
        ([[33, 80, 9]], "pass", ""),
        ([[33, 79, 9]], "fail", ""),
        ([[32, 60, 9], [33, 12, 9]], "fail", ""),
    ],
)
def test_a_count_at_a_least_stroke(tmp_path, last, verdict, words):
    pile, messages = judged(tmp_path, COUNT, *last)
    assert (pile["verdict"], words in messages) == (verdict, True)


@pytest.mark.parametrize(("bpm", "verdict"), [(41.6, "pass"), (41.8, "review"), (20, "review")])
def test_a_diesels_stroke_comes_from_its_rate(tmp_path, bpm, verdict):
    """8 ft is 60 × √(4.01 ÷ 8.3) = 41.7 blows a minute. At 20, blows were missed."""
    assert judged(tmp_path, COUNT, [32, 40, bpm], heading="BPM")[0]["verdict"] == verdict


@pytest.mark.parametrize(("heading", "verdict"), [("Remark", "pass"), ("Stroke (ft)", "review")])
def test_a_set_stroke_stands_in_only_where_the_log_has_none(tmp_path, heading, verdict):
    assert judged(tmp_path, COUNT, [32, 40, ""], hammer=AIR, heading=heading)[0]["verdict"] == verdict


@pytest.mark.parametrize(("stroke", "verdict"), [(8, "pass"), (7.99, "review"), ("", "review")])
def test_refusal_counts_only_at_the_least_stroke(tmp_path, stroke, verdict):
    criteria = 'refusal_blows = 10\nrefusal_length = "1 in"\nmin_stroke = "8 ft"'
    assert judged(tmp_path, criteria, [32, 120, stroke])[0]["verdict"] == verdict


@pytest.mark.parametrize(
    ("required", "stroke", "verdict"),
    [
        ('capacity = "564 kips"', 9, "pass"),
        ('capacity = "565 kips"', 9, "fail"),
        ('capacity = "100 kips"', "", "review"),
        ('design_load = "225.6 kips"', 9, "pass"),
        ('design_load = "225.7 kips"', 9, "fail"),
        ('design_load = "161.1 kips"\nsafety_factor = 3.5', 9, "pass"),
        ('design_load = "161.2 kips"\nsafety_factor = 3.5', 9, "fail"),
        ('capacity = "100 kips"\nmin_stroke = "9.1 ft"', 9, "review"),
        ('capacity = "100 kips"\nmin_depth = "32.1 ft"', 9, "fail"),
        ('capacity = "100 kips"\nmin_blows = 121\nmin_blows_length = "1 ft"', 9, "fail"),
    ],
)
def test_gates_with_its_factor(tmp_path, required, stroke, verdict):
    pile, messages = judged(tmp_path, f'method = "gates"\n{required}', [32, 120, stroke])
    assert (pile["verdict"], "A formula is rough" in messages) == (verdict, True)
    assert pile["log"][-1]["capacity_kN"] == (pytest.approx(GATES * KIP / 1e3, rel=1e-5) if stroke else None)
    assert pile["resistance_factor"] == (None if "safety" in required else 0.4)


def test_a_few_hard_blows_at_the_end_are_judged_with_those_before_them(tmp_path):
    pile, _ = judged(tmp_path, 'method = "gates"\ncapacity = "500 kips"', [31.01, 3, 9])
    by_hand = 1.75 * math.sqrt(36_000) * math.log10(10 * 23 / 12.12) - 100
    assert (pile["verdict"], pile["final_capacity_kN"]) == ("fail", pytest.approx(by_hand * KIP / 1e3))


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "pass"), (1.01, "fail")])
def test_the_wave_equation_reads_a_count_off_its_own_graph(tmp_path, share, verdict):
    design = MODEL.replace("[wave_equation]", 'method = "bearing-graph"\nresistances = ["1400 kN"]')
    (tmp_path / "graph.toml").write_text(design.replace("wave_equation.", ""))
    length = 50 / pilewatch.design(tmp_path / "graph.toml")["curve"][0]["blows_per_m"] / FOOT
    criteria = f'method = "wave-equation"\ncapacity = "{1400 * share} kN"'
    pile, _ = judged(tmp_path, criteria, [31 + length, 50, 9], more=MODEL)
    assert (pile["verdict"], pile["resistance_factor"]) == (verdict, 0.5)
    assert pile["log"][-1]["capacity_kN"] == pytest.approx(1400, rel=0.005)


def test_an_unknown_depth_never_meets_a_least_depth(tmp_path):
    assert judged(tmp_path, 'min_depth = "31 ft"')[0]["verdict"] == "pass"
    assert judged(tmp_path, 'min_depth = "31 ft"', ["", 90, 9])[0]["verdict"] == "review"


@pytest.mark.parametrize("name", ["CSX", "CSB"])
@pytest.mark.parametrize(("stress", "found"), [(200, set()), (200.1, {"overstress"})])
def test_the_toes_stress_counts_as_much_as_that_at_the_gauges(tmp_path, name, stress, found):
    criteria = 'min_depth = "31 ft"\nmax_compression = "200 MPa"'
    assert codes(judged(tmp_path, criteria, [32, 9, stress], heading=f"{name} (MPa)")[0]) == found


def test_a_capacity_with_no_gauges_and_no_method_says_what_to_set(tmp_path):
    pile, messages = judged(tmp_path, 'capacity = "100 kips"', [32, 120, 9])
    assert (pile["verdict"], 'method = "gates"' in messages) == ("review", True)


def test_the_tips_elevation_allows_for_the_rake(tmp_path):
    pile, _ = judged(tmp_path, "", hammer='ground_level = "10 m"\ncutoff_level = "9 m"\nrake = "3:4"\n')
    assert (pile["tip_elevation_m"], pile["cutoff_elevation_m"]) == pytest.approx((10 - 0.8 * 31 * FOOT, 9))


@pytest.mark.parametrize(
    ("criteria", "hammer", "words"),
    [
        ('method = "gates"', "", "ram_weight"),
        ('method = "wave-equation"', DIESEL, "pilewatch calibrate"),
        ("min_blows = 40", DIESEL, "min_blows_length"),
        ('design_load = "1 MN"', DIESEL, "resistance_factor or a safety_factor"),
        ("resistance_factor = 0.5\nsafety_factor = 2", DIESEL, "not both"),
        ("", DIESEL + 'stroke = "9 ft"\n', "comes from its rate"),
    ],
)
def test_a_job_that_lacks_something_names_it(tmp_path, criteria, hammer, words):
    with pytest.raises(pilewatch.InputError, match=words):
        judged(tmp_path, criteria, hammer=hammer)


@pytest.mark.parametrize(
    ("blows", "stroke", "verdict"), [(45, 9, "pass"), (46, 9, "fail"), (45, 9.1, "review")]
)
def test_a_schedule_gives_a_pile_its_own_count_and_stroke(tmp_path, blows, stroke, verdict):
    (tmp_path / "piles.csv").write_text(
        f"Pile,Minimum blows,Min stroke (ft),Batter\nP-1,{blows},{stroke},1:6\n"
    )
    listed = f'id = "P-1"\n[schedule]\nfile = "piles.csv"\n{DIESEL}'
    pile, _ = judged(tmp_path, COUNT, [32, 45, 9], hammer=listed)
    assert pile["verdict"] == verdict

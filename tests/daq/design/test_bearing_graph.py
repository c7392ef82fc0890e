import json
import tomllib

import pytest
import tomli_w
from pypdf import PdfReader
from pytest import approx

from daq.config.wave_equation import SmithHammerTable, SmithPileTable, SmithSoilTable
from daq.design.files import calculate_file
from daq.design.results import design_json
from daq.errors import InputError
from dashboard.reports.design_plots import panel_text
from dashboard.reports.design_sheet import write_design
from dashboard.reports.design_tables import print_design
from dashboard.reports.plots import Panel
from tests.support import ROOT

FILE = tomllib.loads("""
method = "bearing-graph"
resistances = ["500 kN", "1000 kN", "1500 kN"]
pile = { length = "15 m", area = "100 cm^2", modulus = "207 GPa", density = "7850 kg/m^3" }
[hammer]
ram_weight = "30 kN"
stroke = "1 m"
efficiency = 0.8
cushion_stiffness = "1000 kN/mm"
restitution = 0.8
helmet_weight = "5 kN"
[soil]
shaft_share = 0.5
shaft_quake = "2.5 mm"
toe_quake = "2.5 mm"
shaft_damping = "0.16 s/m"
toe_damping = "0.5 s/m"
""")


def changed(table, keys):
    merged = table | {k: changed(table[k], v) if isinstance(v, dict) else v for k, v in keys.items()}
    return {key: value for key, value in merged.items() if value is not None}


@pytest.fixture
def designed(tmp_path):
    def calculate(**keys):
        (path := tmp_path / "graph.toml").write_text(tomli_w.dumps(changed(FILE, keys)), "utf-8")
        return calculate_file(path)

    return calculate


@pytest.fixture
def answer(designed):
    return lambda **keys: json.loads(json.dumps(design_json(designed(**keys)), allow_nan=False))


def test_the_curve_has_a_row_for_each_resistance(answer):
    result = answer()
    assert [row["resistance_kN"] for row in result["curve"]] == [500, 1000, 1500]
    for row in result["curve"]:
        assert row["blows_per_m"] * row["set_mm"] == approx(1000)
        assert row["compression_MPa"] > row["tension_MPa"] >= 0
    assert result["verdict"] is None and len(answer(resistances=None)["curve"]) == 20


def test_us_units_give_the_same_graph(answer):
    hammer = {"ram_weight": "6.7443 kips", "stroke": "39.37 in", "cushion_stiffness": "5710.1 kips/in"}
    us = answer(
        units="us", hammer=hammer, soil={"toe_damping": "0.1524 s/ft"}, pile={"density": "490.06 pcf"}
    )
    assert us["curve"][2]["blows_per_m"] == approx(answer()["curve"][2]["blows_per_m"], rel=1e-3)


def test_refusal_is_a_word_and_never_a_number(designed, capsys, tmp_path):
    design = designed(resistances=["9 MN"], required_resistance="9 MN")
    result = design_json(design)
    assert [result["curve"][0][key] for key in ("blows_per_m", "set_mm", "refusal")] == [None, 0, True]
    assert {row["blows_per_m"] for row in result["inspectors_chart"]} == {None}
    assert (result["required_blows_per_m"], result["verdict"]) == (None, "fail")
    print_design(design)
    assert "refusal 9000" in " ".join(capsys.readouterr().out.split())
    write_design(design, tmp_path / "graph.pdf")
    assert "refusal 9000" in " ".join(PdfReader(tmp_path / "graph.pdf").pages[0].extract_text().split())


def test_the_inspectors_chart_agrees_with_a_graph_at_that_stroke(answer):
    chart = answer(required_resistance="1000 kN")["inspectors_chart"]
    assert [row["stroke_m"] for row in chart] == [0.5, 0.6, 0.7, 0.8, 0.9, 1]
    exact = answer(hammer={"stroke": "0.7 m"})["curve"][1]
    assert chart[2]["blows_per_m"] == approx(exact["blows_per_m"], rel=0.005)
    assert chart[2]["compression_MPa"] == exact["compression_MPa"]


def test_a_needed_count_is_printed_rounded_up(designed, capsys):
    design = designed(required_resistance="1000 kN")
    design.calculation.results[0] = design.calculation.results[0]._replace(value=100.1)
    print_design(design)
    assert "Blows needed 101 per m" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("key", "figure", "unit"),
    [
        ("max_blows", "required_blows_per_m", "blows/m"),
        ("max_compression", "greatest_compression_MPa", "MPa"),
        ("max_tension", "greatest_tension_MPa", "MPa"),
    ],
)
def test_each_limit_holds_just_either_side(answer, key, figure, unit):
    value = answer(required_resistance="1200 kN")[figure]
    limits = ({key: f"{value * factor} {unit}"} for factor in (0.999, 1.001))
    assert [answer(required_resistance="1200 kN", **limit)["verdict"] for limit in limits] == ["fail", "pass"]


def test_stress_is_checked_in_easy_driving_and_at_the_longest_stroke(answer):
    result = answer(resistances=["1500 kN"], required_resistance="1500 kN", hammer={"max_stroke": "1.5 m"})
    easy, hard = answer(resistances=["150 kN", "1500 kN"], hammer={"stroke": "1.5 m"})["curve"]
    assert result["greatest_tension_MPa"] == easy["tension_MPa"] > hard["tension_MPa"]
    assert result["greatest_compression_MPa"] == hard["compression_MPa"]


def test_a_diesel_states_its_approximation_and_a_high_efficiency_is_flagged(answer):
    results = [answer(hammer={"kind": "open-end-diesel", "efficiency": e}) for e in (None, 0.6, 0.61)]
    assert [result["verdict"] for result in results] == [None, None, "review"]
    assert (results[0]["inputs"]["efficiency"], results[0]["steps"]["diesel"]) == (0.5, "a falling ram")


def test_one_stress_limit_does_not_pass_a_pile_of_two_materials(answer):
    concrete = {"above_toe": "5 m", "area": "400 cm^2", "modulus": "35 GPa", "density": "2400 kg/m^3"}
    assert answer(pile={"sections": [concrete]}, max_compression="400 MPa")["verdict"] == "review"


def test_a_resistance_under_the_weights_is_flagged(answer):
    assert [answer(resistances=[each])["verdict"] for each in ("46 kN", "47 kN")] == ["review", None]


@pytest.mark.parametrize(
    ("keys", "figure", "sign"),
    [
        ({"gravity": True}, "blows_per_m", -1),
        ({"hammer": {"pile_cushion_stiffness": "100 kN/mm"}}, "compression_MPa", -1),
        ({"pile": {"sections": [{"above_toe": "8 m", "area": "60 cm^2"}]}}, "compression_MPa", 1),
        (
            {"pile": {"embedded_length": "3 m"}},
            "blows_per_m",
            -1,
        ),  # deep friction moves less, so takes less work
        ({"soil": {"distribution": [0, 0, 1]}}, "blows_per_m", -1),
    ],
)
def test_each_option_reaches_the_model(answer, keys, figure, sign):
    assert sign * (answer(**keys)["curve"][2][figure] / answer()["curve"][2][figure] - 1) > 0.02


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"hammer": None}, "hammer: it is missing"),
        ({"hammer": {"efficiency": 80}}, "efficiency: .*0.01 to 1"),
        ({"hammer": {"efficiency": None}}, "efficiency: it is missing"),
        ({"hammer": {"restitution": 0}}, "restitution: .*0.1 to 1"),
        ({"hammer": {"kind": "vibratory"}}, "kind: .*hydraulic"),
        ({"hammer": {"strok": "1 m"}}, 'Did you mean "stroke"'),
        ({"hammer": {"max_stroke": "0.9 m"}}, "max_stroke: it is less"),
        ({"hammer": {"cushion_stiffness": "1000 kN"}}, "cushion_stiffness: .*not a unit"),
        ({"hammer": {"pile_cushion_restitution": 0.5}}, "needs pile_cushion_stiffness"),
        ({"hammer": {"ram_weight": "0.5 kN", "stroke": "5 cm"}, "resistances": None}, "too light"),
        ({"pile": {"modulus": "2 GPa"}}, "modulus: .*wave speed"),
        ({"pile": {"embedded_length": "15.1 m"}}, "embedded_length: it is more"),
        ({"pile": {"sections": [{"above_toe": "15 m", "area": "1 m^2"}]}}, "above_toe"),
        ({"pile": {"embedded_length": "9 m"}, "soil": {"distribution": [1]}}, "embedded_length: .*no effect"),
        ({"soil": {"toe_quake": "2.5 m"}}, "toe_quake: .*30 mm"),
        ({"soil": {"distribution": [0, 0]}}, "distribution: one share"),
        ({"soil": {"distribution": "even"}}, "distribution: .*uniform"),
        ({"resistances": []}, "resistances: "),
        ({"resistances": ["1 MN", "-5 kN"]}, "resistances.* 2: .*outside"),
        ({"resistances": ["40 kN"], "gravity": True}, "resistances: the pile would run"),
        ({"strokes": ["1 m"]}, "strokes: it needs required_resistance"),
        ({"strokes": ["1.1 m"], "required_resistance": "1 MN"}, "strokes: .*max_stroke"),
    ],
)
def test_bad_input_names_its_key(designed, keys, words):
    with pytest.raises(InputError, match=f"graph.toml: .*{words}"):
        designed(**keys)


def test_a_terminal_plot_puts_a_line_at_its_value():
    trace = {"name": "", "style": "line", "runs": [[(0, 0), (1, 0)]]}
    plot = Panel("x", "y", [(0, "0"), (1, "8")], [(0, "5"), (1, "0")], [trace], False, "")
    assert panel_text(plot, 4, 2).split("\n")[1:5] == [
        "    5 ┤⠉⠉⠉⠉",
        "    0 ┤    ",
        "      └┬──┬",
        "       0  8",
    ]


def test_every_key_is_in_the_manual():
    manual = (ROOT / "docs" / "bearing-graph.md").read_text("utf-8")
    tables = SmithHammerTable, SmithPileTable, SmithSoilTable
    assert [key for table in tables for key in table.model_fields if f"`{key}`" not in manual] == []

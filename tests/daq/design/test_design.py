import json
import math
import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader
from pytest import approx
from xlsxwriter import Workbook

from daq.config.borings import GroundTable, with_boring
from daq.design.files import METHODS, calculate_file
from daq.design.results import design_json
from daq.errors import InputError
from daq.quantities.units import FOOT, POUND_FORCE
from dashboard.reports.design_sheet import write_design
from dashboard.reports.design_tables import print_design
from tests.support import ROOT, run

EXAMPLES = ROOT / "examples" / "design"
KIP, TSF = POUND_FORCE, 2 * POUND_FORCE / FOOT**2  # in kN and kPa
SAND = {"bottom": "30 m", "material": "sand", "n": 20, "phi": 33, "unit_weight": "19 kN/m^3"}
BY_HAND = {
    "acip-pile": ("socket_length_m", 1.5),
    "shale-socket": ("mobilized_kN", 340.6 * KIP),
    "grout-bond": ("low_kN", 205 * math.pi * 0.4 * 4.5),
    "drilled-pier": ("base_kN", 9 * 3 * math.pi * 3**2 * KIP),
    "point-bearing": ("ultimate_pressure_kPa", 0.6 * 26 * 50 / 60 * TSF),
    "compensated-foundation": ("safety_factor", 240 / (160 - 36 - 51)),
    "rock-modulus": ("modulus_GPa", (0.08**0.5 * 10**0.8 + 9 * 0.083 * math.exp(0.0269 * 42)) / 2),
    "hoek-brown": ("s", math.exp(-5)),
    "rock-socket": ("side_kN", math.pi * 1.2 * 600 * (3 * 8**0.5 + 2 * 24**0.5) / 2.5),
    "side-shear-settlement": ("settlement_mm", 6 * 0.25 / (1.2 * 0.55)),
    "end-bearing-settlement": ("settlement_mm", 0.491 * 14.2),
    "broms": ("height_m", 1320 / 19 * FOOT),
    "p-y": ("least_steel_mm2", 0.005 * math.pi * (3.5 * 304.8) ** 2),
    "bearing-graph": ("impact_energy_kJ", 0.8 * 40 * 1.2),
}


def example(method):
    return with_boring(tomllib.loads((EXAMPLES / f"{method}.toml").read_text("utf-8")), EXAMPLES)


def written(folder, method, /, **keys):
    """An example with these keys changed, and without those that are None."""
    document = {key: value for key, value in (example(method) | keys).items() if value is not None}
    (path := folder / "design.toml").write_text(tomli_w.dumps(document), "utf-8")
    return path


def answer(path):
    return json.loads(json.dumps(design_json(calculate_file(path)), allow_nan=False))


def on_sand(**keys):
    layer = {key: value for key, value in (SAND | keys).items() if value is not None}
    return {"ground": {"water_table": "2 m", "layer": [SAND | {"bottom": "5 m"}, layer]}}


@pytest.mark.parametrize("method", METHODS)
def test_each_example_is_worked_printed_and_documented(method, tmp_path, capsys):
    path = EXAMPLES / f"{method}.toml"
    result, (key, value) = answer(path), BY_HAND[method]
    assert (result["steps"] | result)[key] == approx(value, rel=0.003)
    assert result["verdict"] in ("pass", None) and result["curve"] and not result["warnings"]
    designed = calculate_file(path)
    print_design(designed)
    printed = capsys.readouterr().out
    assert all(word in printed for word in ("Source", "Range", "Inputs", "Result")) and "…" not in printed
    write_design(designed, tmp_path / "sheet.pdf")
    (page,) = PdfReader(tmp_path / "sheet.pdf").pages
    assert designed.design.heading in page.extract_text()
    manual = (ROOT / "docs" / "ground.md").read_text("utf-8")
    assert all(f"`{word}`" in manual for word in (method, *type(designed.design).model_fields))


def test_the_command_prints_only_json_or_exits_2(tmp_path):
    done = run(
        "design", EXAMPLES / "shale-socket.toml", "--json", "--out", tmp_path / "a.pdf", "--units", "si"
    )
    assert json.loads(done.stdout)["ultimate_kN"] == approx(267 * 2 * KIP, rel=0.002)
    assert "2377 kN" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    refused = run("design", written(tmp_path, "shale-socket", socket_length="15 ft"), "--json")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert (
        "design.toml" in refused.stderr
        and "0 to 4.36" in refused.stderr
        and "Traceback" not in refused.stderr
    )


@pytest.mark.parametrize(
    ("method", "keys", "words"),
    [
        ("broms", {"method": "brooms"}, 'Did you mean "broms"'),
        ("broms", {"diamter": "1 m"}, 'Did you mean "diameter"'),
        ("broms", {"diameter": 1.2}, "diameter: it needs a unit"),
        ("broms", {"diameter": "457 m"}, "diameter: .*range of 75 mm to 6 m"),
        ("broms", {"shear": "3 m"}, "shear: .*not a unit of load"),
        ("broms", {"shear": None}, "shear: it is missing"),
        ("broms", {"safety_factor": math.nan}, "safety_factor: .*1 to 10"),
        ("broms", {"length": "50 ft"}, "the boring ends at 40.0 ft"),
        ("broms", on_sand(phi=None), "needs phi"),
        ("broms", on_sand(phi=0.6), "number 2: phi: .*10 to 55"),
        ("broms", on_sand(top="6 m"), "number 2: top: .*ends at 5.00 m"),
        ("broms", on_sand(bottom="4 m"), "number 2: bottom"),
        ("broms", on_sand(material="snad"), 'number 2: material: .*Did you mean "sand"'),
        ("broms", on_sand(unit_wieght="19 kN/m^3"), 'number 2: .*Did you mean "unit_weight"'),
        ("broms", {"ground": {"layer": SAND}}, "two brackets"),
        ("broms", {"ground": {}}, "needs layers"),
        ("broms", {"ground": {"file": "b.csv", "layer": [SAND]}}, "not both"),
        ("broms", on_sand(phi="60 deg"), "phi: 60.0 is outside"),
        ("broms", on_sand(n="lots"), "n: it must be a plain number"),
        ("acip-pile", on_sand(n=None), "sand from 5.00 m needs n"),
        ("acip-pile", on_sand(bond="sandy"), "not in the table of bonds"),
        ("acip-pile", {"length": "17.5 m"}, "two diameters"),
        ("drilled-pier", {"bell_diameter": "10 ft"}, "1 to 3"),
        ("shale-socket", {"compressive_strength": "40 tsf"}, "1.00 tsf to 30.00 tsf"),
        ("end-bearing-settlement", {"rmr": 30}, "only one"),
        ("end-bearing-settlement", {"rmr": 90, "rock_modulus": None}, "0 to 80"),
        ("rock-socket", {"length": "3 m"}, "from the ground to the tip"),
        ("rock-socket", {"seam_thickness": None}, "or neither"),
        ("rock-modulus", on_sand(), "no layer of rock"),
        ("rock-modulus", on_sand(material="rock", rmr=90), "RMR is 90, .*0 to 80"),
        ("hoek-brown", {"depth": "2 m"}, "not rock"),
        ("p-y", {"steel_ratio": None}, "steel_ratio"),
        ("p-y", {"flexural_stiffness": "900 MN*m^2"}, "no effect"),
    ],
)
def test_bad_input_is_named(method, keys, words, tmp_path):
    with pytest.raises(InputError, match=f"design.toml: .*{words}"):
        calculate_file(written(tmp_path, method, **keys))


@pytest.mark.parametrize(
    ("method", "keys", "verdict", "words"),
    [
        ("acip-pile", {"length": "12 m"}, "fail", "at least 750 kN"),
        ("acip-pile", {"length": "16 m"}, "review", "4.36 diameters"),
        ("broms", {"ground": {"layer": [SAND]}}, "review", "no water_table"),
        ("broms", {"length": "8 ft"}, "fail", "at least 2.00"),
        ("rock-socket", {"load": "20 MN"}, "review", "a third of its strength"),
        ("p-y", {"steel_ratio": 0.004}, "fail", "The steel"),
        ("p-y", {"length": "8 ft"}, "fail", "no equilibrium"),
        ("compensated-foundation", {"building_pressure": "50 kPa"}, "review", "overcompensated"),
    ],
)
def test_a_weak_or_doubtful_design_does_not_pass(method, keys, verdict, words, tmp_path):
    result = answer(written(tmp_path, method, **keys))
    unmet = [check["message"] for check in result["checks"] if not check["passed"]]
    assert result["verdict"] == verdict and words in " ".join(unmet + result["warnings"])


def test_a_pier_that_fails_has_no_deflection(tmp_path):
    assert answer(written(tmp_path, "p-y", length="8 ft"))["deflection_mm"] is None


def test_linear_springs_from_a_file_meet_the_closed_form(tmp_path):
    keys = {"concrete_strength": None, "steel_ratio": None, "moment": None, "axial": None, "length": "30 m"}
    keys |= {"shear": "100 kN", "flexural_stiffness": "400 MN*m^2", "diameter": "0.8 m"}
    ground = {"layer": [{"bottom": "30 m", "material": "clay", "spring_modulus": "100 MPa"}]}
    result = answer(written(tmp_path, "p-y", ground=ground, **keys))  # β = 0.5 /m
    assert (result["deflection_mm"], result["greatest_moment_kN_m"]) == approx((1, 0.3224 * 200), rel=0.003)


def test_a_workbook_in_feet_is_written_into_the_document(tmp_path):
    rows = [["Boring 7"], ["From (ft)", "To (ft)", "USCS", "SPT N", "Su (psf)", "Hard layer", "Colour"]]
    rows += [[0, 10, "CL", None, 1000, "no", "grey"], [10, 30, "SP", 35, None, "Yes", "tan"]]
    with Workbook(tmp_path / "b.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    document = with_boring({"ground": {"file": "b.xlsx", "water_table": "none"}}, tmp_path)
    stored = tomllib.loads(tomli_w.dumps(document))
    assert with_boring(stored, tmp_path / "elsewhere") == stored
    table = GroundTable.model_validate(stored["ground"])
    clay, sand = table.model.layers
    assert (clay.material, clay.su, sand.n, table.unused) == ("clay", approx(500 * TSF), 35, ("Colour",))
    assert table.model.hard_top == approx(10 * FOOT) and table.model.water_table > sand.bottom


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("bottom (m),material\n5,clay\n4,sand\n", "line 3: bottom"),
        ("bottom (m),material,N\n5,clay,3\n9,sand,50/3in\n", "line 3"),
        ("bottom,material\n5,clay\n", "no unit"),
        ("bottom (m),N\n5,3\n", "material"),
    ],
)
def test_a_bad_boring_table_is_named(text, words, tmp_path):
    (tmp_path / "b.csv").write_text(text)
    with pytest.raises(InputError, match=f"b.csv.*{words}"):
        calculate_file(written(tmp_path, "acip-pile", ground={"file": "b.csv"}))


def test_users_text_stays_text(tmp_path, capsys):
    text = "[red]#Łódź {0} *1*"
    designed = calculate_file(
        written(tmp_path, "broms", title=text + "\x1b[2J", **on_sand(name=text, phi=50))
    )
    print_design(designed)
    printed = capsys.readouterr().out
    assert printed.count(text) >= 3 and "\x1b" not in printed
    write_design(designed, tmp_path / "sheet.pdf")
    assert text in PdfReader(tmp_path / "sheet.pdf").pages[0].extract_text()


def scaled(value, factor):
    if isinstance(value, str) and value[0].isdigit():
        number, unit = value.split(" ", 1)
        return f"{float(number) * factor} {unit}"
    return value * factor if type(value) in (int, float) else value


@settings(max_examples=120)
@given(st.sampled_from(list(METHODS)), st.data())
def test_any_numbers_give_an_answer_or_a_message(tmp_path_factory, method, data):
    document, path = example(method), tmp_path_factory.getbasetemp() / "any.toml"
    for table in (document, *document.get("ground", {}).get("layer", ())):
        key = data.draw(st.sampled_from(sorted(table)))
        table[key] = scaled(table[key], data.draw(st.sampled_from([1, 0.7, 1.5, 0.1, 5, 0.01, 0])))
    path.write_text(tomli_w.dumps(document), "utf-8")
    try:
        result = answer(path)
    except InputError as error:
        assert "any.toml" in str(error) and "Message" not in str(error)
    else:
        assert all(value >= 0 for value in result.values() if isinstance(value, float))

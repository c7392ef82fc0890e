"""Schedules as people type them, and the ids by which piles are found in them."""

import io

import pytest
import xlsxwriter

import pilewatch
from analysis.naming import id_key, ids_in, is_lookalike
from daq.config.files import load_job
from daq.config.soil_names import material_of
from tests.tables import ACIP, analyse, csv_of, rig_samples, said

JOB = ACIP + '[schedule]\nfile = "piles.csv"\n'


def log_of(name):
    return csv_of(
        ["pile", "time (s)", "depth (m)", "grout volume (L)"], *([name, *row[:3]] for row in rig_samples())
    )


def plans(folder, content, more=""):
    (folder / "piles.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    (folder / "job.toml").write_text(JOB + more)
    job = load_job(folder / "job.toml")
    return {name: job.plan.for_pile(name) for name in job.schedule.places}, job.schedule.warnings


@pytest.mark.parametrize(
    ("one", "other", "relation"),
    [
        *(("P-2", other, "same") for other in ("p2", "P 002", "P–2", "p_2", "Ｐ-２")),
        ("B1-02", "b 1.2", "same"),
        *(("P-2", other, "near") for other in ("2", "Pile 2", "P-2A", "TP-2")),
        *(
            ("P-10", "P-1O", "near"),
            ("1-12", "11-2", "near"),
            ("P1-20", "P7", "near"),
            ("North 3", "Nroth 3", "near"),
        ),
        *(("P-2", other, "other") for other in ("P-3", "P-20", "B-2", "P-22")),
        *(("North 1", "South 1", "other"), ("P1-20", "P21", "other")),
    ],
)
def test_ids_are_the_same_or_near_or_other(one, other, relation):
    keys = id_key(other), id_key(one)
    assert ("same" if keys[0] == keys[1] else "near" if is_lookalike(*keys) else "other") == relation


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        *(
            (text, ["P-8", "P-9", "P-10"])
            for text in ("P-8 to P-10", "P-8 - P-10", "P-8..10", "P-8–P-10", "P-8, 9 & 10")
        ),
        ("A08 thru A10", ["A08", "A09", "A10"]),
        ("1 to 2, 5", ["1", "2", "5"]),
        *((text, [text]) for text in ("1-20", "P1-20", "Bent 1, Pile 2", "P-9 to P-8", "A1-B3")),
    ],
)
def test_a_cell_may_name_several_piles(text, ids):
    assert ids_in(text, 100) == ids


@pytest.mark.parametrize(
    ("name", "listed", "verdict", "unlisted"),
    [
        ("p 02", "P-2", "fail", False),
        ("P-3", "P-2", "pass", True),
        ("2", "P-2", "review", True),
        ("p2", "P-2,9\nP-02", "review", True),
        ("P-02", "P-2,6\nP-02", "fail", False),
    ],
)
def test_a_pile_is_judged_by_its_row_or_said_to_be_unlisted(tmp_path, name, listed, verdict, unlisted):
    results = analyse(tmp_path, log_of(name), JOB, piles_csv=f"Pile,Depth (m)\n{listed},9")
    assert (results["piles"][0]["verdict"], results["records"][0]["unlisted"]) == (verdict, unlisted)
    assert ("Unlisted piles" in said(results)) == unlisted


def test_a_file_with_no_id_is_the_pile_that_it_is_named_after(tmp_path):
    text = csv_of(["time (s)", "depth (m)", "grout volume (L)"], *(row[:3] for row in rig_samples()))
    (pile,) = analyse(tmp_path, text, JOB, "p-2.csv", piles_csv="Pile,Depth (m)\nP-1,6\nP-2,9")["piles"]
    assert (pile["id"], pile["verdict"]) == ("p-2", "fail")


def test_a_piles_own_row_overrules_a_range(tmp_path):
    found, _ = plans(
        tmp_path, "Piles,Depth (m)\nP1 to P3,6\np-2,9\nTotal,21\nNote: depths are from the platform"
    )
    assert {name: plan.design_depth for name, plan in found.items()} == {"P1": 6, "P3": 6, "p-2": 9}


@pytest.mark.parametrize(
    ("heading", "cell"), [("", "1.2"), ("", "120%"), (" (%)", "120"), ("", "120"), (" (%)", "1.2")]
)
def test_a_grout_factor_may_be_a_percentage(tmp_path, heading, cell):
    found, _ = plans(tmp_path, f"Pile,Grout factor{heading}\nP-1,{cell}")
    assert found["P-1"].criteria.min_grout_factor == pytest.approx(1.2)


def test_an_overbreak_is_not_taken_for_a_factor(tmp_path):
    with pytest.raises(pilewatch.InputError, match=r"line 2.*write 1\.15"):
        plans(tmp_path, "Pile,Grout factor\nP-1,15%")


def test_a_workbook_is_read_as_it_is_seen(tmp_path):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet, other = book.add_worksheet("Area A"), book.add_worksheet("Area B")
        rows = [["Pile", "Depth (m)", "Depth (m)", "Tilt (%)"], ["P-1", 1, 5], ["P-1", 1, 9], ["P-2", 1, 8]]
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
        sheet.write(2, 3, 0.015, book.add_format({"num_format": "0.0%"}))
        sheet.set_column(1, 1, None, None, {"hidden": True})
        for line in (1, 3):
            sheet.set_row(line, None, None, {"hidden": True})
        other.write_row(0, 0, ["Pile", "Depth (m)"])
        other.write_row(1, 0, ["P-3", 7])
    found, warnings = plans(tmp_path, data.getvalue())
    assert {name: plan.design_depth for name, plan in found.items()} == {"P-1": 9, "P-2": 8, "P-3": 7}
    assert found["P-1"].criteria.max_tilt == pytest.approx(0.015)
    assert warnings == ("piles.csv: hidden rows were used, for P-2",)
    assert list(plans(tmp_path, data.getvalue(), 'sheet = "Area B"')[0]) == ["P-3"]


def test_an_assumed_code_page_is_said(tmp_path):
    results = analyse(tmp_path, log_of("Süd 1"), JOB, piles_csv="Pile,Depth (m)\nSüd 1,9".encode("cp1252"))
    assert (results["piles"][0]["verdict"], "Windows-1252" in said(results)) == ("fail", True)


@pytest.mark.parametrize(
    ("words", "material"),
    [
        ("Silty SAND", "sand"),
        ("Stiff brown sandy CLAY with some gravel", "clay"),
        ("dense silty sand, trace clay", "sand"),
        ("CLAY, sand lenses", "clay"),
        ("FILL: sand and gravel", "fill"),
        ("Glacial clay till", "till"),
        ("Weathered LIMESTONE", "rock"),
        ("clay shale", "shale"),
        ("SAND and GRAVEL", "sand"),
        ("SP-SM", "sand"),
        ("Made ground", "fill"),
    ],
)
def test_a_soil_description_names_its_material(words, material):
    assert material_of(words) == material


def test_a_description_of_two_soils_is_refused():
    with pytest.raises(ValueError, match="could be clay or sand"):
        material_of("Interbedded sand and clay")


def test_n60_is_not_corrected_for_energy_again(tmp_path):
    (tmp_path / "boring.csv").write_text(
        "From (m),To (m),Description,N,N60\n0,4,Silty SAND,10,\n4,9,Sandy GRAVEL,20,30"
    )
    (tmp_path / "job.toml").write_text(ACIP + '[ground]\nfile = "boring.csv"\nenergy_ratio = 1.25')
    ground = load_job(tmp_path / "job.toml").plan.ground
    assert [(layer.material, ground.n60(layer)) for layer in ground.layers] == [
        ("sand", 12.5),
        ("gravel", 30),
    ]

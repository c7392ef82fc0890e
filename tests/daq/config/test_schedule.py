"""Schedules as people type them, and the ids by which piles are found in them."""

import io

import pytest
import xlsxwriter

import pilewatch
from analysis.naming import id_key, ids_in, is_lookalike
from daq.config.files import load_job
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
    "text",
    [
        "Pile,Nominal auger dia. (mm),Min. bored depth (m)\nP1 -> P2,Ø600,9 min",
        "From pile,To pile,Diameter (mm),Depth (m)\nP1,P2,600,9",
        "Pile,Size (m),L (m)\nP1/P2,0.6,≥ 9",
        'Pile,Dia (mm),Depth (m)\nZone A\nP1,600,9\nP2,ditto,""""',
        "No.,Pile mark,Dia (mm),Depth (m)\n1,P1,600,9\n2,P2,600,9",
        "Pile,Dia (mm),Platform level (m),Design toe level (m)\nP1,600,4,-5\nP2,600,12.5,3.5",
    ],
)
def test_each_way_to_type_it_gives_the_same_piles(tmp_path, text):
    found, _ = plans(tmp_path, text)
    sizes = {name: (plan.diameter, plan.design_depth) for name, plan in found.items()}
    assert sizes == dict.fromkeys(("P1", "P2"), pytest.approx((0.6, 9)))


def test_a_raked_pile_is_longer_than_the_fall_to_its_tip(tmp_path):
    found, _ = plans(tmp_path, "Pile,Rake,Ground level (m),Tip level (m)\nP1,1:4,2,-10")
    assert found["P1"].design_depth == pytest.approx(153**0.5)  # 12 m down and 3 m across


@pytest.mark.parametrize(("ground", "verdict"), [("", "review"), ("3 m", "pass"), ("4 m", "fail")])
def test_a_tips_level_is_judged_only_from_a_known_ground(tmp_path, ground, verdict):
    job = JOB.replace("[schedule]", f'ground_level = "{ground}"\n' * bool(ground) + "[schedule]")
    (pile,) = analyse(tmp_path, log_of("P1"), job, piles_csv="Pile,Tip level (m)\nP1,-3")["piles"]
    assert pile["verdict"] == verdict


@pytest.mark.parametrize("value", ["#REF!", ""])
def test_a_formula_with_no_value_does_not_fall_back_on_the_jobs_depth(tmp_path, value):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Pile", "Depth (m)", "Dia (mm)"])
        sheet.write_row(1, 0, ["P-1", "", 600])
        sheet.write_formula(1, 1, "=Z9*2", None, value)
    with pytest.raises(pilewatch.InputError, match="formula has no value"):
        plans(tmp_path, data.getvalue())

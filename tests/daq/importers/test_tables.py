import io
import math
import re
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter

import pilewatch
from drivers.files.tables.columns import numbers_of
from drivers.files.tables.dates import times_of
from drivers.files.tables.table import Settings, Table, TableColumn
from tests.exports import workbook
from tests.support import check_against_truth, reference

START = datetime(2026, 3, 4, 23, 58)
HEADINGS = ["Time (s)", "Depth (m)", "KDK pressure (bar)", "Rotation (rpm)", "Grout volume (L)"]
JOB = '[pile]\nid = "A"\nkind = "acip"\ndiameter = "500 mm"\ndesign_depth = "6 m"\n'
AREA = math.pi * 0.25**2


def rig_rows():
    """Down 6 m at 0.1 m/s, a head of 2 m in 40 s, and up at 0.04 m/s with a grout factor of 1.25."""
    for t in range(256):
        lifted = min(max(t - 100, 0) * 0.04, 6)
        grout = AREA * (2 * min(max(t - 60, 0), 40) / 40 + 1.25 * lifted)
        yield [
            t,
            round(min(0.1 * t, 6) - lifted, 2),
            round(100 + 5 * math.sin(t), 1),
            30,
            round(1e3 * grout, 2),
        ]


def as_text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


CLEAN = as_text([HEADINGS, *rig_rows()])


def analyse(folder, content, more="", encoding="utf-8"):
    (folder / "job.toml").write_text(JOB + more, "utf-8")
    (folder / "log.csv").write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return pilewatch.analyze(folder / "log.csv", folder / "job.toml")


def with_times(form, headings="Time"):
    rows = [[(START + timedelta(seconds=t)).strftime(form), *rest] for t, *rest in rig_rows()]
    return as_text([[headings, *HEADINGS[1:]], *rows], ";")


def test_a_table_gives_the_pile_that_was_put_in_it(tmp_path):
    (pile,) = analyse(tmp_path, CLEAN)["piles"]
    assert (pile["depth_m"], pile["verdict"]) == (6, "pass")
    assert pile["grout_m3"] == pytest.approx(AREA * (2 + 1.25 * 6), rel=1e-3)
    assert pile["increments"][3]["grout_factor"] == pytest.approx(1.25, abs=0.005)
    assert pile["increments"][3]["rotation_rpm"] == pytest.approx(30)


BODY = CLEAN.partition("\n")[2]
SAVED = {
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs, utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "titles": ("Depth log, Süd\nRig:,7\n\n" + CLEAN.upper().replace("\n5,", "\n,,,,\n\n5,")).encode("cp1252"),
    "units row": "time,depth,KDK,rotation,grout\n[s],[m],[bar],[rpm],[L]\n" + BODY,
    "units twice, and a total": CLEAN.replace("\n", "\ns,m,bar,rpm,L\n", 1) + "Total,,,,1865\n",
    "bare units": "time_s,Depth m,kdkPressure_bar,RPM,grout_volume_l\n" + BODY,
    "units in cells": "Time (s),Depth,KDK (bar),RPM,Grout (L)\n" + re.sub(r"(?m)^(\d+,[^,]+)", r"\1 m", BODY),
    "thousands": re.sub(r",(\d)(\d{3}\.\d+)\n", r',"\1,\2"\n', CLEAN),
    "iso": with_times("%Y-%m-%dT%H:%M:%SZ"),
    "points": with_times("%d.%m.%Y %H:%M:%S"),
    "month name": with_times("%b %d, %Y %I:%M:%S %p"),
    "date apart": with_times("%Y/%m/%d;%H:%M:%S", "Date;Time"),
    "past midnight": with_times("%H:%M:%S"),
    "xlsx": workbook([["Read me"]], [["Site 4"], [], HEADINGS, *rig_rows()]),
    "xlsx dates": workbook(
        [["Time", *HEADINGS[1:]], *([START + timedelta(seconds=t), *r] for t, *r in rig_rows())]
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_as_people_save_it_gives_the_same_result(tmp_path, way):
    clean, saved = analyse(tmp_path, CLEAN), analyse(tmp_path, SAVED[way])
    others = [words for words in saved["warnings"] if "code page" not in words]
    assert (saved["piles"], others) == (clean["piles"], clean["warnings"])


@pytest.mark.parametrize(
    ("content", "message", "setting"),
    [
        (with_times("%d/%m/%Y %H:%M:%S"), "line 2.*day or month.*date_order", '[import]\ndate_order = "dmy"'),
        (
            CLEAN.replace("Depth (m)", "Depth"),
            "'Depth': it has no unit.*channels. depth",
            '[channels]\ndepth = { field = "depth", unit = "m" }',
        ),
        (
            CLEAN.replace("Depth (m)", "Głębokość (m)"),
            "no column such as 'depth",
            '[channels]\ndepth = { field = "głębokość" }',
        ),
        (re.sub(r"(?m)^[^,]*,", "", CLEAN), "no column such as 'time.*period", '[import]\nperiod = "1 s"'),
        (
            workbook(*[[HEADINGS, *rig_rows()]] * 2),
            "'Sheet1', 'Sheet2'.*import. sheet",
            '[import]\nsheet = "sheet2"',
        ),
    ],
    ids=["dates", "unit", "name", "time", "sheet"],
)
def test_an_ambiguous_table_names_the_setting_that_settles_it(tmp_path, content, message, setting):
    with pytest.raises(pilewatch.InputError, match=message):
        analyse(tmp_path, content)
    assert analyse(tmp_path, content, setting)["piles"] == analyse(tmp_path, CLEAN)["piles"]


def test_a_mapped_counter_wraps(tmp_path):
    rows = [[t, (65_500 - round(100 * depth)) % 65_536 + 0, *rest] for t, depth, *rest in rig_rows()]
    rows = [[t, (count + 300) % 65_536, *rest] for t, count, *rest in rows]
    mapping = '[channels]\ndepth = { field = "winch", per_count = "1 cm", counter_bits = 16, reverse = true }'
    (pile,) = analyse(tmp_path, as_text([["t (s)", "Winch", *HEADINGS[2:]], *rows]), mapping)["piles"]
    assert (pile["depth_m"], pile["verdict"]) == (6, "pass")


def test_a_bare_flow_is_not_taken_for_grout(tmp_path):
    results = analyse(tmp_path, CLEAN.replace("Grout volume", "Volume"))
    assert results["piles"][0]["verdict"] == "review"
    assert "Columns not used: Volume" in results["warnings"][0]


def test_a_column_of_ids_parts_the_piles_and_its_letters_are_not_guessed(tmp_path):
    rows = [[name * (row[0] == 0), *row] for name in ("Łódź-1", "7") for row in rig_rows()]
    text = as_text([["Pile", *HEADINGS], *rows])
    with pytest.raises(pilewatch.InputError, match=r"line 2.*encoding"):
        analyse(tmp_path, text, encoding="cp1250")
    piles = analyse(tmp_path, text, '[import]\nencoding = "cp1250"', "cp1250")["piles"]
    assert [(pile["id"], pile["verdict"]) for pile in piles] == [("Łódź-1", "pass"), ("7", "pass")]


def test_missing_rows_are_a_gap(tmp_path):
    (pile,) = analyse(tmp_path, as_text([HEADINGS, *(r for r in rig_rows() if not 150 < r[0] < 180)]))[
        "piles"
    ]
    assert [finding["code"] for finding in pile["findings"]] == ["data_gap"]


def test_an_inspectors_log_is_a_driven_pile(tmp_path):
    (tmp_path / "log.csv").write_text("Depth (ft);Blow count\n10;12\n11;20\n12;40\n")
    (pile,) = pilewatch.analyze(tmp_path / "log.csv")["piles"]
    assert (pile["blow_count"], pile["log"][2]["set_mm"]) == (72, pytest.approx(304.8 / 40))


def column_of(cells, **settings):
    column = TableColumn("x", "x", "", cells)
    return Table("f", [column], range(2, len(cells) + 2), 1, Settings(**settings), ";"), column


@given(st.lists(st.integers(-(10**10), 10**10), min_size=1), st.sampled_from([",.", ".,", " ,", "'.", "_."]))
def test_any_way_of_writing_numbers_reads_the_same(cents, marks):
    cells = [f"{n / 100:,.2f}".translate(str.maketrans(",.", marks)).replace("_", "") for n in cents]
    assert numbers_of(*column_of(cells))[0].tolist() == [n / 100 for n in cents]


def test_a_mark_that_could_group_thousands_is_asked_about():
    with pytest.raises(pilewatch.InputError, match=r"line 3.*'1,234'.*decimal"):
        numbers_of(*column_of(["7", "1,234"]))
    assert numbers_of(*column_of(["7", "1,234"], decimal="."))[0].tolist() == [7, 1234]
    assert numbers_of(*column_of(["7,5", "1,234"]))[0].tolist() == [7.5, 1.234]


@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from([("%d/%m/%y", "dmy"), ("%m-%d-%Y", "mdy"), ("%d %B %Y", None), ("%Y%m%d", None)]),
)
def test_any_way_of_writing_dates_reads_the_same(moment, way):
    cell = moment.strftime(f"{way[0]} %H:%M:%S.%f+02:00")
    times, dated = times_of(*column_of([cell], date_order=way[1]), None)
    assert dated
    assert times[0] == pytest.approx(moment.replace(tzinfo=UTC).timestamp() - 7200, abs=1e-3)


def tdms_of(case, path, units=("µε", "µm/m", "g", "g"), groups=1):
    signals = np.loadtxt(case, delimiter=",", skiprows=1).T[1:]
    with TdmsWriter(path) as writer:
        for group in range(groups):
            writer.write_segment(
                ChannelObject(f"blow {group}", name, values, {"unit_string": unit, "wf_increment": 1e-4})
                for name, values, unit in zip(
                    ("Strain 1", "Strain 2", "Acc1", "Acc2"), signals, units, strict=True
                )
            )
    return path


def test_tdms_gives_the_known_blow_for_each_group(tmp_path):
    case = reference("clay")
    job = case.with_suffix(".toml")
    check_against_truth(case, pilewatch.analyze(tdms_of(case, tmp_path / "a.tdms"), job))
    assert pilewatch.analyze(tdms_of(case, tmp_path / "b.tdms", groups=3), job)["piles"][0]["blow_count"] == 3
    (tmp_path / "cut.tdms").write_bytes((tmp_path / "b.tdms").read_bytes()[: -80_000 + 4000])
    assert any("cut short" in text for text in pilewatch.analyze(tmp_path / "cut.tdms", job)["warnings"])
    with pytest.raises(pilewatch.InputError, match="'Acc2': it has no unit"):
        pilewatch.analyze(tdms_of(case, tmp_path / "c.tdms", ("µε", "µε", "g", "")), job)


@pytest.mark.parametrize(
    ("stem", "name", "rows", "depth"),
    [("50001180101070101D", "SP1", 976, 15.0), ("59650240611100849D", "TEST HOLE 1", 54, 1.83 * 0.3048)],
)
def test_a_lim_log_agrees_with_its_makers_own_export(field_data, stem, name, rows, depth):
    packed, exported = (pilewatch.open(field_data / "lim" / f"{stem}.{end}") for end in ("bor", "csv"))
    assert (packed.piles.id[0], len(packed.samples)) == (name, rows)
    assert packed.piles.depth_m[0] == pytest.approx(depth, abs=1e-4)
    for key in ("penetration_rate_m_s", "kdk_pressure_kPa", "crowd_pressure_kPa"):
        assert list(packed.increments[key]) == pytest.approx(list(exported.increments[key]), rel=1e-3)


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(description_xml="<d/>", data_nc="CDF\x01 no"), "not a whole LIM log"),
        (zipped(description_xml='<!DOCTYPE d [<!ENTITY e "x">]><d>&e;</d>'), "DOCTYPE"),
        (zipped(other_txt="x"), "not a workbook"),
        (workbook([HEADINGS])[:900], "cut short"),
        (b"TDSm" + bytes(range(200)), "TDMS|no channel"),
        (CLEAN.replace("\n9,0.9", "\n9,deep"), "line 11, column 'Depth .m.': 'deep' is not a number"),
        (CLEAN.replace(".", ","), "separate the columns by semicolons"),
        (CLEAN.replace("Rotation (rpm)", "Tiefe (m)").replace("Depth", "Penetration"), "both depth"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(pilewatch.InputError, match=message):
        analyse(tmp_path, content)


def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("drivers.files.archives.MAX_UNPACKED", 1 << 20)
    with pytest.raises(pilewatch.InputError, match="over the limit of 1 MB"):
        analyse(tmp_path, zipped(sheet_xml=bytes(2 << 20)))


def test_a_wild_cell_changes_no_other_blow(tmp_path):
    case = reference("short-pipe")
    heading, *blow = case.read_text().splitlines()
    wild = [*blow[:-9], re.sub("[^,]+$", "9e6", blow[-9]), *blow[-8:]]
    (tmp_path / "two.csv").write_text("\n".join([heading, *blow, *wild]))
    (alone,), (both,) = (
        pilewatch.analyze(path, case.with_suffix(".toml"))["piles"] for path in (case, tmp_path / "two.csv")
    )
    assert both["blows"][0] == alone["blows"][0]


def test_a_finding_from_a_later_release_is_refused_and_not_taken_for_a_review(tmp_path):
    case = reference("dropout")
    pilewatch.open(case, case.with_suffix(".toml")).export(path := tmp_path / "pile.xml", "diggs")
    path.write_text(path.read_text("utf-8").replace("data_gap", "new_defect"), "utf-8")
    with pytest.raises(pilewatch.InputError, match="'new_defect', which this Pilewatch does not know"):
        pilewatch.analyze(path)

import pytest

import pilewatch
from tests.support import codes, reference

GUH = """[HEADER]
BoreholeID=Süd-1

[PARAMETER]
Datum;Depth;RotationTool;PressurePulldown
-;m;rpm;bar

[DATA]
""" + "".join(f"2024-03-05T10:00:{n:02};{-0.05 * n:.2f};30;40\n" for n in range(41))

DIGGS = """<?xml version="1.0" encoding="UTF-8"?>
<Diggs xmlns="http://diggsml.org/schemas/3" xmlns:gml="http://www.opengis.net/gml/3.2"
  xmlns:xlink="http://www.w3.org/1999/xlink">
<samplingFeature><Borehole gml:id="h"><gml:name>Süd-1</gml:name></Borehole></samplingFeature>
<measurement><MeasurementWhileDrilling><samplingFeatureRef xlink:href="#h"/><MWDResult>
<TimeIntervalList unit="second"><timeIntervalList>0 2 4 6</timeIntervalList></TimeIntervalList>
<properties>
<Property index="2"><propertyClass codeSpace="x#depth">Depth</propertyClass><uom>ft</uom></Property>
<Property index="1"><propertyClass codeSpace="x#hydraulic_torque_pressure">Torque</propertyClass>
<uom>bar</uom><nullValue>9999</nullValue></Property>
</properties>
<dataValues cs="," ts=" ">50,0 50,1 9999.0,2 50,3</dataValues>
</MWDResult></MeasurementWhileDrilling></measurement></Diggs>"""

BLOW = reference("short-pipe")


def analyse(tmp_path, text, encoding="utf-8", job=None):
    path = tmp_path / "file.txt"
    path.write_bytes(text.encode(encoding))
    return pilewatch.analyze(path, job)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    ("text", "depth", "rate"), [(GUH, 2.0, 0.05), (DIGGS, 0.9144, 0.1524)], ids=["guh", "xml"]
)
def test_a_log_reads_the_same_in_any_encoding(tmp_path, text, depth, rate, encoding):
    (pile,) = analyse(tmp_path, text.replace("\n", "\r\n"), encoding)["piles"]
    assert (pile["id"], pile["depth_m"], pile["grout_m3"], pile["verdict"]) == (
        "Süd-1",
        depth,
        None,
        "review",
    )
    assert pile["increments"][0]["penetration_rate_m_s"] == pytest.approx(rate)


def test_a_null_value_is_not_a_reading(tmp_path):
    (pile,) = analyse(tmp_path, DIGGS)["piles"]
    assert [increment["kdk_pressure_kPa"] for increment in pile["increments"]] == [5000, 5000]


def test_each_hole_in_a_file_is_a_pile(tmp_path):
    start, end = DIGGS.index("<measurement>"), DIGGS.index("</Diggs>")
    second = DIGGS[start:end].replace("#h", "#other").replace("50,3<", "50,4<")
    piles = analyse(tmp_path, DIGGS[:end] + second + DIGGS[end:])["piles"]
    assert [(pile["id"], pile["depth_m"]) for pile in piles] == [("Süd-1", 0.9144), ("other", 1.2192)]
    assert [codes(pile) for pile in piles] == [{"not_judged"}] * 2


def test_a_bad_row_is_skipped_and_named(tmp_path):
    results = analyse(tmp_path, GUH.replace("10:00:07;", "10:00:07;x") + "2024-03-05T10:00:41;-2")
    assert results["stream"]["frames"] == 40
    assert "2 unreadable rows were skipped, the first at line 16" in results["warnings"][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIGGS.replace("<Diggs ", '<!DOCTYPE d [<!ENTITY e "x">]><Diggs '), "DOCTYPE"),
        (DIGGS[:-30], "not well-formed"),
        (DIGGS.replace("0 2 4 6", "0 2 4"), "3 times and 4 rows"),
        (DIGGS.replace("<uom>ft</uom>", ""), "no unit"),
        (DIGGS.replace("50,1", "50,x"), "row 2"),
        (GUH.replace("Depth", "Tiefe"), "no Depth column"),
        (GUH.replace("2024-03-05T", "03/05/2024 "), "is not a time such as"),
        ("just some words", "not a kind of file"),
        ("", "is empty"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(pilewatch.InputError, match=rf"file\.txt.*{message}"):
        analyse(tmp_path, text)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.guh").open("wb") as file:
        file.write(GUH.encode())
        file.truncate(300 << 20)
    with pytest.raises(pilewatch.InputError, match="limit of 256 MB"):
        pilewatch.analyze(tmp_path / "big.guh")


def _units_on_their_own_row(text):
    return "Time,Strain 1,Strain 2,Accel 1,Accel 2\nms,µm/m,µε,g,G\n" + text.partition("\n")[2]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", "\t").upper(),
        lambda text: "Pile 7, blow 12\n\n" + text.replace("\n", ",\n") + ",,,,\n\n",
        _units_on_their_own_row,
    ],
)
def test_a_table_as_people_save_it_gives_the_same_blow(tmp_path, resave):
    job = BLOW.with_suffix(".toml")
    assert analyse(tmp_path, resave(BLOW.read_text()), "utf-16", job) == pilewatch.analyze(BLOW, job)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace(" (g)", ""), "'accel_1': it has no unit"),
        (lambda text: text.replace("(g)", "(V)"), "not a unit of acceleration"),
        (lambda text: text.replace("accel", "other"), "no column such as 'accel_1"),
        (lambda text: text.replace("\n0.30,", "\nx,"), "line 5"),
        (lambda text: text.replace("(ms)", "(s)"), "10 Hz"),
        (lambda text: "\n".join(text.split("\n")[:90]), "No blow was found"),
        (lambda text: "\n".join(text.split("\n")[:200]), "ends 10 ms after the impact"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, spoil, message):
    with pytest.raises(pilewatch.InputError, match=message):
        analyse(tmp_path, spoil(BLOW.read_text()), job=BLOW.with_suffix(".toml"))


def test_a_table_may_hold_one_record_after_another(tmp_path):
    text = BLOW.read_text()
    (pile,) = analyse(tmp_path, text * 3, job=BLOW.with_suffix(".toml"))["piles"]
    assert pile["blows"] == [pile["blows"][0]] * 3


@pytest.mark.parametrize(
    ("name", "rows", "depth"),
    [
        ("diggs/JetGroutingExample.xml", 790 + 4119, 21.49),
        ("diggs/MWDExample.xml", 54, 1.83 * 0.3048),
        ("hatlapa/B-03.guh", 5405, 12.31),
        ("hatlapa/B-11.guh", 4605, 5.67),
        ("hatlapa/B-2.guh", 523, 5.58),
        ("hatlapa/no-depth.guh", 255, 0),
    ],
)
def test_a_real_log_is_one_pile_of_its_known_depth(field_data, name, rows, depth):
    results = pilewatch.analyze(field_data / name)
    (pile,) = results["piles"]
    assert (results["stream"]["frames"], pile["verdict"]) == (rows, "review")
    assert pile["depth_m"] == pytest.approx(depth, abs=0.005)


def test_real_logs_warn_of_their_own_quirks(field_data):
    jet = pilewatch.analyze(field_data / "diggs/JetGroutingExample.xml")
    assert jet["piles"][0]["grout_m3"] == pytest.approx(7220.82 * 3.785411784e-3, rel=0.001)
    assert jet["piles"][0]["grout_factor"] is None
    assert "labelled psi" in jet["warnings"][0]
    corrected = pilewatch.analyze(field_data / "hatlapa/B-11.guh")
    assert any("5.49 m" in warning for warning in corrected["warnings"])
    assert "sensor_fault" in codes(corrected["piles"][0])


def test_a_job_gives_a_real_log_its_diameter(field_data, tmp_path):
    (tmp_path / "job.toml").write_text('[pile]\nkind = "acip"\ndiameter = "5 ft"\n')
    (pile,) = pilewatch.analyze(field_data / "diggs/JetGroutingExample.xml", tmp_path / "job.toml")["piles"]
    # About 107 US gal/min at 5.9 in/min, into a 60 in column.
    assert pile["increments"][25]["grout_factor"] == pytest.approx(107 * 231 / 5.9 / (3.1416 * 900), rel=0.03)

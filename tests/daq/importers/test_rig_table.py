"""One augered pile, in each form that a rig's log takes."""

import json
from datetime import datetime, timedelta
from itertools import pairwise

import pytest

import pilewatch
from tests.exports import workbook
from tests.support import codes
from tests.tables import ACIP, GROUT, analyse, csv_of, rig_samples, said

START = datetime(2026, 3, 17, 9, 30, 20)
SAMPLES = list(rig_samples())
HEADINGS = ["time (s)", "depth (m)", "grout volume (L)", "grout pressure (bar)"]


def with_column(place, heading, value):
    rows = [[*row[:place], value(row[place]), *row[place + 1 :]] for row in SAMPLES]
    return csv_of([*HEADINGS[:place], heading, *HEADINGS[place + 1 :]], *rows)


def at(seconds):
    return START + timedelta(seconds=seconds)


def per_row(heading):
    return csv_of(
        [*HEADINGS[:2], heading], *([*now[:2], round(now[2] - was[2], 2)] for was, now in pairwise(SAMPLES))
    )


RECORDS = [dict(zip(HEADINGS, row, strict=True)) for row in SAMPLES]
FORMS = {
    "mm:ss": with_column(0, "Elapsed (mm:ss)", lambda t: f"{t // 60}:{t % 60:02}"),
    "mm:ss unsaid": with_column(0, "Time", lambda t: f"{t // 60:02}:{t % 60:02}"),
    "mm:ss past the hour": with_column(0, "Time", lambda t: f"{(t // 60 + 58) % 60:02}:{t % 60:02}.0"),
    "hhmmss": with_column(0, "Time (hhmmss)", lambda t: f"{at(t):%H%M%S}"),
    "spreadsheet days": with_column(0, "Timestamp", lambda t: round(46_098.4 + t / 86_400, 8)),
    "epoch ms": with_column(0, "Timestamp", lambda t: 1_797_500_000_000 + 1000 * t),
    **{
        f"time as {way}": with_column(0, "Time", lambda t, way=way: f"{at(t):{way}}")
        for way in (
            *("%H.%M.%S", "%Y-%m-%d_%H-%M-%S", "%Y%m%dT%H%M%S", "%H:%M:%S:000"),
            *("%Y-%m-%d %H:%M:%S EST", "%H:%M:%S %d/%m/%Y", "%a %b %d %H:%M:%S %Y"),
        )
    },
    "days and a time": with_column(0, "Elapsed", lambda t: f"0 days 00:{t // 60:02}:{t % 60:02}"),
    "ISO duration": with_column(0, "Elapsed", lambda t: f"PT{t // 60}M{t % 60}S"),
    "minutes and seconds": with_column(0, "Elapsed", lambda t: f"{t // 60}m {t % 60}s"),
    "reworded": csv_of(
        ["Log time (s)", "augerTipDepth_m", "Cum. Conc. Vol. (L)", "Concrete line press. (bar(g))"], *SAMPLES
    ),
    "no seconds": with_column(0, "Time", lambda t: f"{at(t):%m/%d/%Y %H:%M}"),
    "clock learns the date": with_column(
        0, "Time", lambda t: at(t) if t > 150 else datetime(1970, 1, 2) + timedelta(seconds=t)
    ),
    "summer time": with_column(0, "Time", lambda t: at(t + 3600 * (t > 150))),
    "two times": csv_of(
        ["Timestamp", "Elapsed (s)", *HEADINGS[1:]], *([at(row[0]), *row] for row in SAMPLES)
    ),
    "newest first": csv_of(HEADINGS, *SAMPLES[::-1]),
    "sorted by depth": csv_of(HEADINGS, *sorted(SAMPLES, key=lambda row: row[1])),
    "negative": with_column(1, "Depth (m bgl)", lambda depth: -depth),
    "elevation": "Ground level (m): 12.5\n" + with_column(1, "Tip elevation (m)", lambda depth: 12.5 - depth),
    "cubic feet": with_column(2, "Grout (cu. ft.)", lambda litres: litres / 28.316846592),
    "imperial gallons": with_column(2, "Concrete volume (imp gal)", lambda litres: litres / 4.54609),
    "kg/cm2": with_column(3, "Grout pressure (kg/cm²)", lambda bar: bar / 0.980665),
    "per row": per_row("Grout volume (L)"),
    "per row by its heading": per_row("Incremental volume (L)"),
    "three rows": csv_of(
        ["", "", "Grout", ""], ["Time", "Depth", "volume", "pressure"], ["s", "m", "L", "bar"], *SAMPLES
    ),
    "footer": csv_of(HEADINGS, *SAMPLES, ["Maximum", 6, 1865, 5.2], ["Signed"]),
    "records": json.dumps({"rig": "R4", "data": {"samples": RECORDS}, "events": [{"time": 4, "text": "go"}]}),
    "a record a line": "\n".join(map(json.dumps, RECORDS)),
    "arrays": json.dumps({key: [row[key] for row in RECORDS] for key in HEADINGS}),
    "rows": json.dumps(
        {"columns": ["t", "depth", "grout", "grout_p"], "units": ["s", "m", "L", "bar"], "data": SAMPLES}
    ),
    "TOA5 saved again": csv_of(
        ["TOA5", "Rig"],
        ["TIMESTAMP", "RECORD", "Depth_Avg", "Grout_Volume_Tot"],
        ["TS", "RN", "meters", "liters"],
        ["", "", "Avg", "Tot"],
        *([at(b[0]), b[0], b[1], round(b[2] - a[2], 2)] for a, b in pairwise(SAMPLES)),
        delimiter=";",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_pile(tmp_path, form):
    results = analyse(tmp_path, FORMS[form], ACIP)
    ((pile,), (record,)) = results["piles"], results["records"]
    assert (pile["verdict"], pile["depth_m"]) == ("pass", 6), said(results)
    assert (pile["grout_m3"], record["duration_s"]) == pytest.approx((GROUT, 247), rel=0.02)


def test_strokes_need_the_volume_of_one(tmp_path):
    text = with_column(2, "Pump strokes", lambda litres: int(litres / 4))
    assert "[rig] stroke_volume" in said(analyse(tmp_path, text, ACIP))
    (pile,) = analyse(tmp_path, text, ACIP + '[rig]\nstroke_volume = "4 L"')["piles"]
    assert (pile["verdict"], pile["grout_m3"]) == ("pass", pytest.approx(GROUT, rel=0.01))


@pytest.mark.parametrize(
    "title",
    [
        *("Pile No.:,P-7", "Pile ID = P-7", "# Rig: R4   Pile: P-7   Date: today", "Job,Pile no\n12,P-7"),
        *("Pfahl-Nr.:,P-7", "Pile designation,P-7", "Record of pile P-7 (east wall)"),
    ],
)
def test_a_title_block_names_the_pile(tmp_path, title):
    (pile,) = analyse(tmp_path, f"{title}\n\n{csv_of(HEADINGS, *SAMPLES)}", ACIP + 'id = "P-1"')["piles"]
    assert pile["id"] == "P-7"


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        (csv_of(HEADINGS, *([min(t, 180), *rest] for t, *rest in rig_samples(400))), "", "clock stood still"),
        (csv_of(["time (ms)", *HEADINGS[1:]], *SAMPLES), "", "unit of time"),
        (
            csv_of(HEADINGS, *SAMPLES),
            '[channels]\ngrout_volume = { field = "grout volume", unit = "gal" }',
            "overrule",
        ),
    ],
    ids=["stuck clock", "wrong unit of time", "heading against job"],
)
def test_what_may_be_misread_is_said_and_cannot_pass(tmp_path, text, more, words):
    results = analyse(tmp_path, text, ACIP + more)
    assert words in said(results)
    assert "pass" not in [pile["verdict"] for pile in results["piles"]]


def test_milliseconds_since_1970_under_a_heading_of_seconds_are_refused(tmp_path):
    with pytest.raises(pilewatch.InputError, match="dates, but not in s"):
        analyse(tmp_path, with_column(0, "Time (s)", lambda t: 1_797_500_000_000 + 1000 * t), ACIP)


def test_the_job_can_overrule_a_wrong_heading(tmp_path):
    text = csv_of(HEADINGS, *SAMPLES).replace("(L)", "(gal)")
    mapping = '[channels]\ngrout_volume = { field = "grout volume", unit = "L", overrule = true }'
    (pile,) = analyse(tmp_path, text, ACIP + mapping)["piles"]
    assert (pile["verdict"], pile["grout_m3"]) == ("pass", pytest.approx(GROUT, rel=0.01))


@pytest.mark.parametrize(
    ("bar", "more", "is_fault"),
    [
        (349, "", False),
        (351, "", True),
        (-4.9, "", False),
        (-5.1, "", True),
        (327.67, "", True),
        (59, "missing = [59]", True),
        *((word, "", True) for word in ("ERR", "+OVER", "*****")),
    ],
)
def test_a_pressure_that_cannot_be_true_is_a_fault(tmp_path, bar, more, is_fault):
    text = csv_of(HEADINGS, *([*row[:3], bar if row[0] == 150 else row[3]] for row in SAMPLES))
    mapping = f'[channels.grout_pressure]\nfield = "grout pressure"\n{more}'
    assert ("sensor_fault" in codes(analyse(tmp_path, text, ACIP + mapping)["piles"][0])) == is_fault


def test_a_json_file_with_two_tables_says_which_key_chooses(tmp_path):
    text = json.dumps({"runs": [{"log": RECORDS[:80]}, {"log": RECORDS}]})
    with pytest.raises(pilewatch.InputError, match=r'\[import\] table = "runs.0.log"'):
        analyse(tmp_path, text, ACIP)
    assert analyse(tmp_path, text, ACIP + '[import]\ntable = "runs.1.log"')["piles"][0]["verdict"] == "pass"
    with pytest.raises(pilewatch.InputError, match=r"holds no table.*runs\.1\.log"):
        analyse(tmp_path, text, ACIP + '[import]\ntable = "runs.2.log"')


def test_a_json_file_may_list_its_piles(tmp_path):
    text = json.dumps([{"id": name, "log": RECORDS} for name in ("A1", "A2")])
    assert [pile["id"] for pile in analyse(tmp_path, text, ACIP)["piles"]] == ["A1", "A2"]


def test_one_pile_on_two_sheets_is_refused(tmp_path):
    rows = [["Pile", *HEADINGS], *(["P-1", *row] for row in SAMPLES)]
    with pytest.raises(pilewatch.InputError, match=r"both hold pile 'P-1'.*\[import\] sheet"):
        analyse(tmp_path, workbook(("East", rows), ("West", rows)), ACIP)


@pytest.mark.parametrize("kind", ["text", "workbook"])
@pytest.mark.parametrize(("limit", "is_refused"), [(1000, True), (1500, False)])
def test_too_many_cells_are_refused(tmp_path, monkeypatch, kind, limit, is_refused):
    monkeypatch.setattr("drivers.files.tables.table.MAX_CELLS", limit)
    content = csv_of(HEADINGS, *SAMPLES) if kind == "text" else workbook(("Log", [HEADINGS, *SAMPLES]))
    if is_refused:
        with pytest.raises(pilewatch.InputError, match="over the limit of 1,000 cells"):
            analyse(tmp_path, content, ACIP)
    else:
        assert analyse(tmp_path, content, ACIP)["piles"]

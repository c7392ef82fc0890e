"""One pile, driven from 25 to 35 ft, in each form that a driving log takes."""

from itertools import accumulate

import pytest

import pilewatch
from tests.exports import workbook
from tests.tables import DRIVEN, analyse, csv_of, said

FOOT = 0.3048
COUNTS = [8, 12, 11, 17, 22, 20, 31, 38, 36, 52]
ROWS = list(zip(range(26, 36), COUNTS, accumulate(COUNTS), strict=True))
TOTAL = sum(COUNTS)
REFUSAL = DRIVEN + "[criteria]\nrefusal_blows = 10\nrefusal_length = '1 in'\n"


def log(headings, row, *more):
    return csv_of(headings, *(row(*each) for each in ROWS), *more)


def counts(heading="Blows", *more):
    return log(["Depth (ft)", heading], lambda d, n, _: [d, n], *more)


FORMS = {
    **{
        name: counts(name)
        for name in ("No. of blows", "BPF", "Blows per foot", "BLC (bl/ft)", "N", "blows_per_ft")
    },
    "per metre": log(["z [m]", "Blowcount [Blows/m]"], lambda d, n, _: [d * FOOT, n / FOOT]),
    "per 250 mm": log(["Depth (mm)", "Blows/250mm"], lambda d, n, _: [d * 304.8, n / FOOT / 4]),
    "per inch": log(["Penetration (ft.)", "Blows (per inch)"], lambda d, n, _: [d, n / 12]),
    "set": log(["Depth (ft)", "Set (in)"], lambda d, n, _: [d, 12 / n]),
    "total": log(["Depth (ft)", "Cumulative blows"], lambda d, _, total: [d, total]),
    "total by its shape": log(["Depth (ft)", "Blows"], lambda d, _, total: [d, total]),
    "total beside a rate": log(
        ["Depth (ft)", "Number of blows", "Blows/ft"], lambda d, n, total: [d, total, n]
    ),
    "count beside a total": log(["Depth (ft)", "Blows", "Total"], lambda d, n, total: [d, n, total]),
    "total that is a count": counts("Total blows"),
    "ranges": log(["Depth (ft)", "Blows"], lambda d, n, _: [f"{d - 1}-{d}", n]),
    "ranges with units": log(["Depth", "Blows"], lambda d, n, _: [f"{d - 1} to {d} ft", n]),
    "ranges in feet": log(["Depth", "Blows"], lambda d, n, _: [f"{d - 1}' - {d}'", n]),
    "feet and inches": log(["Depth", "Blows"], lambda d, n, _: [f"{d - 1} ft 12 in", n]),
    "ft-in": log(["Depth (ft-in)", "Blows"], lambda d, n, _: [f"{d}-0", n]),
    "feet beside inches": log(["Depth (ft)", "Depth (in)", "Blows"], lambda d, n, _: [d, 0, n]),
    "two units": log(["Depth (ft)", "Depth (m)", "Blows"], lambda d, n, _: [d, round(d * FOOT, 2), n]),
    "two rows": csv_of(["Depth (ft)", "", "Blows"]) + log(["From", "To", ""], lambda d, n, _: [d - 1, d, n]),
    "units below": csv_of(["Depth", "Blows"]) + log(["ft", "per ft"], lambda d, n, _: [d, n]),
    "elevations": "Ground elevation:,100\n"
    + log(["Tip elevation (ft)", "Blows"], lambda d, n, _: [100 - d, n]),
    "deepest first": csv_of(["Depth (ft)", "Blow no."], *([d, total] for d, _, total in ROWS[::-1])),
    "negative and deepest first": csv_of(["Depth (ft)", "Blows"], *([-d, n] for d, n, _ in ROWS[::-1])),
    "blank above and below": csv_of(
        ["Depth (ft)", "Blows"], [24, ""], [25, "-"], *(r[:2] for r in ROWS), [36, 0], [37, ""]
    ),
    "totals and notes": counts(
        "Blows", ["Total blows", 247], ["Average", 24.7], ["Inspector:", "A 1"], ["End of driving"]
    ),
    "remark between": counts().replace("30,22\n", "30,22\nStopped 20 min to splice\n"),
    "beside itself": csv_of(
        ["Depth (ft)", "Blows", ""] * 2,
        *([*a[:2], "", *b[:2], ""] for a, b in zip(ROWS, ROWS[5:], strict=False)),
    ),
    "marks": counts().replace("35,52", "35,52*"),
    "spaces": counts().replace(",", "   "),
    **{
        name: counts(name)
        for name in ("Observed blow count", "Blows (for each foot)", "bl/ft", "Hammer blows per linear foot")
    },
    **{
        name: log(["Depth (ft)", name], lambda d, _, total: [d, total])
        for name in ("Blows (cumulative)", "Cum. no. of blows", "Blows to date", "Σ blows")
    },
    **{
        name: counts().replace("Depth (ft)", name)
        for name in ("Pile tip depth below grade (ft)", "penetrationFt", "Feet", "Depth (ft below mudline)")
    },
    "set of ten blows": log(["Depth (ft)", "Set (in/10 blows)"], lambda d, n, _: [d, 120 / n]),
    "set of ten by name": log(["Depth (ft)", "Set per 10 blows (in)"], lambda d, n, _: [d, 120 / n]),
    "top and bottom": log(["Top (ft)", "Bottom (ft)", "Blows"], lambda d, n, _: [d - 1, d, n]),
    "ranges from below": csv_of(["Depth (ft)", "Blows"], *([f"{d}-{d - 1}", n] for d, n, _ in ROWS[::-1])),
    "ranges of elevations": "Grade elev.:,El. 10\n"
    + log(["Tip elevation (ft)", "Blows"], lambda d, n, _: [f"{11 - d} to {10 - d}", n]),
    "a column of ground levels": log(
        ["Mudline elevation (ft)", "Tip elevation (ft)", "Blows"], lambda d, n, _: [-20, -20 - d, n]
    ),
    "final depth on each row": log(["Penetration (ft)", "z (ft)", "Blows"], lambda d, n, _: [35, d, n]),
    "a total with no word": counts("Blows", ["", TOTAL]),
    "a total at the last depth": counts("Blows", [35, TOTAL]),
    "end of driving": counts("Blows", [36, "EOD"]),
    "a total at rest": log(
        ["Depth (ft)", "Total blows"], lambda d, _, total: [d, total], [36, TOTAL], [37, TOTAL]
    ),
    "a row for each blow": csv_of(
        ["Blow no.", "Depth (ft)"], *([total - n + k + 1, d] for d, n, total in ROWS for k in range(n))
    ),
    "strokes in words": log(["Depth (ft)", "Blows", "Stroke (ft)"], lambda d, n, _: [d, n, "low"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_pile(tmp_path, form):
    (pile,) = analyse(tmp_path, FORMS[form], REFUSAL)["piles"]
    assert (pile["depth_m"], pile["blow_count"]) == (pytest.approx(35 * FOOT), sum(COUNTS))
    assert [row["blows_per_m"] for row in pile["log"][1:]] == pytest.approx([n / FOOT for n in COUNTS[1:]])
    assert [finding["message"] for finding in pile["findings"]] == ["No refusal yet"]


@pytest.mark.parametrize("delimiter", ";\t|")
@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_nor_does_a_separator_an_encoding_or_the_case_change_it(tmp_path, delimiter, encoding):
    for form in ("total beside a rate", "ranges", "elevations", "per 250 mm"):
        text = FORMS[form].replace(",", delimiter).upper()
        assert analyse(tmp_path, text.encode(encoding), DRIVEN)["piles"][0]["blow_count"] == sum(COUNTS)


@pytest.mark.parametrize(
    ("last", "verdict", "depth"),
    [
        ([35.25, '30/3"'], "pass", 35.25),
        ([35.25, '29/3"'], "review", 35.25),
        ([36, "30 for 3 in"], "pass", 35.25),
        ([35.25, "30/3"], "pass", 35.25),
        ([35.25, '30 (3") R'], "pass", 35.25),
        ([36, '15 bls @ 1 1/2"'], "pass", 35.125),
        (["", '30/3"'], "pass", 35.25),
        ([36, "30/3"], "review", 36),
        ([36, 120], "pass", 36),
        ([36, 119], "review", 36),
        ([34, 120], "review", 35),
        ([360, 20_000], "review", 360),
    ],
)
@pytest.mark.parametrize("heading", ["Blows", "Blows/ft"])
def test_the_last_row_decides_refusal(tmp_path, heading, last, verdict, depth):
    (pile,) = analyse(tmp_path, counts(heading, last), REFUSAL)["piles"]
    assert (pile["verdict"], pile["depth_m"]) == (verdict, pytest.approx(depth * FOOT))


@pytest.mark.parametrize("word", ["WOH", "w.o.h.", "WOR", "weight of hammer", "Push", "self-weight", "Vibro"])
def test_a_pile_that_sinks_takes_no_blows(tmp_path, word):
    (pile,) = analyse(tmp_path, counts().replace("26,8", f"26,{word}"), DRIVEN)["piles"]
    assert [row["blows"] for row in pile["log"][:2]] == [0, 12]


def test_counts_that_rise_to_rock_are_in_doubt_until_the_job_settles_it(tmp_path):
    text = csv_of(["Depth (ft)", "Blows"], *enumerate([2, 5, 9, 14, 22, 35, 60, 130], 20))
    results = analyse(tmp_path, text, REFUSAL)
    assert (results["piles"][0]["verdict"], "[import] blows" in said(results)) == ("review", True)
    for word, verdict, count in (("each row", "pass", 277), ("total", "review", 130)):
        (pile,) = analyse(tmp_path, text, f'{REFUSAL}[import]\nblows = "{word}"')["piles"]
        assert (pile["verdict"], pile["blow_count"]) == (verdict, count)


def test_a_rate_that_the_count_does_not_bear_out_cannot_pass(tmp_path):
    text = log(
        ["Depth (ft)", "Total blows", "Blows/ft"], lambda d, n, total: [d, total, 150 if d == 35 else n]
    )
    assert analyse(tmp_path, text, REFUSAL)["piles"][0]["verdict"] == "review"


def test_a_ditto_mark_is_the_count_above(tmp_path):
    (pile,) = analyse(tmp_path, counts().replace("28,11", '28,""""'), DRIVEN)["piles"]
    assert [row["blows"] for row in pile["log"][:4]] == [8, 12, 12, 17]


def test_a_log_may_go_over_to_blows_per_inch(tmp_path):
    text = log(["Depth (ft)", "BPF", "BPI"], lambda d, n, _: [d, n, ""], [35.25, "", 10])
    (pile,) = analyse(tmp_path, text, REFUSAL)["piles"]
    assert (pile["verdict"], pile["blow_count"]) == ("pass", TOTAL + 30)


@pytest.mark.parametrize("total", [15, 900])
def test_a_slip_in_a_running_total_makes_no_refusal(tmp_path, total):
    text = FORMS["total"].replace("33,159", f"33,{total}")
    results = analyse(tmp_path, text, REFUSAL)
    (pile,) = results["piles"]
    assert (pile["verdict"], pile["blow_count"]) == ("review", TOTAL)
    assert "total of blows falls" in said(results)


def block(name, extra):
    return csv_of(
        ["Pile No:", name], ["Hammer:", "D19"], ["Depth (ft)", "Blows"], *([d, n + extra] for d, n, _ in ROWS)
    )


MANY = {
    "column": csv_of(
        ["Location ID", "Depth (ft)", "Blows"],
        *([p, d, n + k] for d, n, _ in ROWS for k, p in enumerate(["B1", "B2"])),
    ),
    "ids on rows of their own": csv_of(
        ["Pile", "Depth (ft)", "Blows"],
        ["B1"],
        *(["", d, n] for d, n, _ in ROWS),
        ["B1 total", "", 247],
        ["B2"],
        *(["", d, n + 1] for d, n, _ in ROWS),
    ),
    "blocks": block("B1", 0) + "\n" + block("B2", 1),
    "side by side": log(["Depth (ft)", "B1 blows", "B2 blows"], lambda d, n, _: [d, n, n + 1]),
    "ids under a heading": csv_of(["Depth (ft)", "Blows", ""])
    + log(["", "B1", "B2"], lambda d, n, _: [d, n, n + 1]),
    "ids over the headings": csv_of(["Pile B1", "", "Pile B2", ""])
    + log(["Depth (ft)", "Blows"] * 2, lambda d, n, _: [d, n, d, n + 1]),
    "captions": csv_of(
        ["Depth (ft)", "Blows"], ["B1"], *(r[:2] for r in ROWS), ["B2"], *([d, n + 1] for d, n, _ in ROWS)
    ),
    "an unknown heading": csv_of(
        ["Turbine", "Depth (ft)", "Blows"],
        *([p, d, n + k] for k, p in enumerate(["B1", "B2"]) for d, n, _ in ROWS),
    ),
    "sheets": workbook(
        ("Summary", [["Pile", "Depth (ft)", "Blows"], ["B1", 35, 247], ["B2", 35, 257]]),
        *(
            (name, [["Depth (ft)", "Blows"], *([d, n + k] for d, n, _ in ROWS)])
            for k, name in enumerate(["B1", "B2"])
        ),
    ),
}


@pytest.mark.parametrize("form", MANY)
def test_many_piles_in_one_file(tmp_path, form):
    piles = analyse(tmp_path, MANY[form], DRIVEN + 'id = "X"')["piles"]
    assert [(pile["id"], pile["blow_count"]) for pile in piles] == [("B1", 247), ("B2", 257)]


def test_piles_that_each_bent_numbers_for_itself_are_kept_apart(tmp_path):
    rows = ([bent, 1, d, n + bent] for bent in (1, 2) for d, n, _ in ROWS)
    piles = analyse(tmp_path, csv_of(["Bent", "Pile", "Depth (ft)", "Blows"], *rows), DRIVEN)["piles"]
    assert [(pile["id"], pile["blow_count"]) for pile in piles] == [("1-1", TOTAL + 10), ("2-1", TOTAL + 20)]


def test_a_column_that_the_job_calls_blows_is_still_read_by_its_heading(tmp_path):
    text = log(["Tiefe (m)", "Schläge [Blows/m]"], lambda d, n, _: [d / 2, 2 * n])
    (pile,) = analyse(tmp_path, text, DRIVEN + '[channels]\nblows = { field = "Schläge" }')["piles"]
    assert pile["blow_count"] == sum(COUNTS)


def test_elevations_take_each_piles_ground_from_the_schedule(tmp_path):
    text = log(["Pile", "Toe level (m)", "Blows"], lambda d, n, _: ["p 1", 5 - d, n])
    job = DRIVEN + '[schedule]\nfile = "piles.csv"'
    (pile,) = analyse(tmp_path, text, job, piles_csv="Pile,Ground level (m)\nP-01,5")["piles"]
    assert pile["depth_m"] == 35


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (counts("Hits"), "no column such as 'blows'"),
        (counts().replace("Depth", "Mark"), "no column such as 'depth"),
        (counts("Blows (per rod)"), "not blows in a length"),
        (counts().replace("Depth", "Tip elevation"), "ground_level"),
        (counts().replace("35,52", "35,lots"), "line 11.*'lots' is not a number"),
        (log(["Depth (m)", "Blows", "RMX (tons)"], lambda d, n, _: [d, n, 90]), "short ton"),
    ],
)
def test_a_refusal_names_the_real_cause(tmp_path, text, words):
    with pytest.raises(pilewatch.InputError, match=words):
        analyse(tmp_path, text, DRIVEN)


@pytest.mark.parametrize("depth", ["about 36", "approx. 35.5 ft", "Tip at 39.4"])
def test_a_depth_in_words_is_refused_so_that_the_row_above_cannot_pass_the_pile(tmp_path, depth):
    with pytest.raises(pilewatch.InputError, match=f"line 12.*{depth}"):
        analyse(tmp_path, counts("Blows", [depth, 12]), REFUSAL)


@pytest.mark.parametrize("words", ["Hammer D36", "Fuel setting 4", "Cut-off at 39.6", "Last 36 blows"])
def test_a_remark_whose_number_is_no_depth_is_left_out(tmp_path, words):
    (pile,) = analyse(tmp_path, counts("Blows", [words, 12]), REFUSAL)["piles"]
    assert pile["blow_count"] == TOTAL

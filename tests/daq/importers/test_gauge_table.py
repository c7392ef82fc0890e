"""One blow with known results, as each family of logger exports it."""

import numpy as np
import pytest

from tests.support import check_against_truth, reference
from tests.tables import analyse, csv_of, said

CASE = reference("short-pipe")
JOB = CASE.with_suffix(".toml").read_text()
BLOW = np.loadtxt(CASE, delimiter=",", skiprows=1)
SECONDS = (BLOW * [1e-3, 1, 1, 1, 1]).round(7).tolist()
VOLTS = (BLOW * [1e-3, 1 / 200, 1 / 200, 1 / 100, 1 / 100]).round(7)
NAMES, UNITS = ["S1", "S2", "A1", "A2"], ["µm/m", "µm/m", "g", "g"]


def scaled(*fields, more=""):
    ends = [
        ("strain_1", "200 microstrain"),
        ("strain_2", "200 microstrain"),
        ("accel_1", "100 g"),
        ("accel_2", "100 g"),
    ]
    lines = (
        f'{channel} = {{ field = "{field}", raw = [0, 1], range = ["0 {end.split()[1]}", "{end}"]{more} }}\n'
        for field, (channel, end) in zip(fields, ends, strict=True)
    )
    return "[channels]\n" + "".join(lines)


def lvm(rows, *, segments=1, delimiter="\t"):
    top = csv_of(["LabVIEW Measurement", ""], ["***End_of_Header***"], [""], delimiter=delimiter)
    heads = (
        [
            ["Date", "2026/12/17"],
            ["Time", f"09:33:{20 + 1.5 * n}"],
            ["Y_Unit_Label", *UNITS],
            ["Delta_X", 1e-4],
        ]
        for n in range(segments)
    )
    return top + "".join(
        csv_of(*head, ["X_Value", *NAMES, "Comment"], *rows, [""], delimiter=delimiter) for head in heads
    )


CATMAN = csv_of(
    *(
        ["HBM_CATMAN_DATAFILE_40"],
        [],
        ["13.11.2026"],
        ["CHANNELS: 5"],
        ["SEPARATOR: 9"],
        ["MAXLINES: 2400"],
        [],
    ),
    *(["Time  1 - default sample rate", *NAMES], ["s", *UNITS], ["T0 =05.11.2026 12:13:58"] * 5),
    *(["dt =0,1 ms"] * 5, ["Gage factor"] * 5, [2] * 5, []),
    *(
        [f"{row[0]:.2f}".replace(".", ","), *(str(each).replace(".", ",") for each in row[1:])]
        for row in SECONDS
    ),
    delimiter="\t",
)
CHANNELS = ["CH1", "CH2", "CH3", "CH4"]
FORMS = {
    "LVM with commas": (lvm(SECONDS, delimiter=","), ""),
    "LVM with no time": (lvm([["", *row[1:]] for row in SECONDS]).replace(".", ","), ""),
    "catman": (CATMAN.encode("cp1252"), ""),
    "millivolts": (
        csv_of(["Time", *CHANNELS], ["(s)", "(mV)", "(V)", "(mV)", "(V)"], *(VOLTS * [1, 1e3, 1, 1e3, 1])),
        scaled(*CHANNELS),
    ),
    "millivolts, settled": (
        csv_of(["Time (s)", *(f"{c} (mV)" for c in CHANNELS)], *(VOLTS * [1, 1e3, 1e3, 1e3, 1e3])),
        scaled(*CHANNELS, more=', raw_unit = "V"'),
    ),
    "numbered channels": (
        csv_of(["x-axis", 1, 2, 3, 4], ["second", *["Volt"] * 4], *VOLTS),
        scaled(1, 2, 3, 4),
    ),
    "source": (
        csv_of(["Record Length", "Analog:2400"], ["Source", *CHANNELS], ["Second", *["Volt"] * 4], *VOLTS),
        scaled(*CHANNELS),
    ),
    "in volts": (csv_of(["in s", *(f"{c} in V" for c in CHANNELS)], *VOLTS), scaled(*CHANNELS)),
    "units in the titles": (
        csv_of(["Horizontal Units", "s"], ["Vertical Units", *"VVVV"], [], ["TIME", *CHANNELS], *VOLTS),
        scaled(*CHANNELS),
    ),
    "numbered rows": (
        csv_of(
            ["X", *CHANNELS, "Start", "Increment", ""],
            ["Sequence", *["Volt"] * 4, -0.02, 1e-4],
            *([n, *row[1:], ""] for n, row in enumerate(VOLTS)),
        ),
        scaled(*CHANNELS),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_export_gives_the_known_blow(tmp_path, form):
    content, channels = FORMS[form]
    check_against_truth(CASE, analyse(tmp_path, content, JOB + channels))


def test_the_segments_of_an_lvm_file_are_as_far_apart_as_their_headers_say(tmp_path):
    (pile,) = analyse(tmp_path, lvm(SECONDS, segments=3), JOB)["piles"]
    assert [blow["rate_bpm"] for blow in pile["blows"]] == [None, pytest.approx(40), pytest.approx(40)]


@pytest.mark.parametrize(("column", "value"), [(1, 3000), (2, 9999), (3, 1e6), (4, 4900)])
def test_a_wild_cell_in_a_blow_is_a_lost_sample(tmp_path, column, value):
    rows = BLOW.copy()
    rows[400, column] = value
    results = analyse(tmp_path, csv_of(CASE.read_text().partition("\n")[0].split(","), *rows), JOB)
    (blow,) = results["piles"][0]["blows"]
    assert (blow["flags"], blow["rmx_kN"], "line 402" in said(results)) == (["data_gap"], None, True)

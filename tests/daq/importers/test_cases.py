"""A small file or capture of each kind that people and stock devices produce, with its right values."""

import json

import pytest

import pilewatch
from tests.support import DATA, codes

CASES = sorted(case for kind in ("files", "devices") for case in (DATA / "reference" / kind).iterdir())
TOLERANCES = {"dfn_mm": 0.12, "grout_pressure_kPa": 0.05, "rmx_kN": 0.03, "duration_s": 0.03, "blow_count": 0}


def figures(pile, record):
    pressures = [row["grout_pressure_kPa"] for row in pile.get("increments", [])]
    known = [each for each in pressures if each is not None]
    more = {"last_blows_per_m": (pile.get("log") or [{}])[-1].get("blows_per_m")}
    more["grout_pressure_kPa"] = sum(known) / len(known) if known else None
    return (pile.get("blows") or [{}])[0] | pile | record | more


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_case_gives_its_right_values(case):
    expected = json.loads((case / "expect.json").read_text("utf-8"))
    results = pilewatch.analyze(case / expected["file"], case / "job.toml")
    for wanted, pile, record in zip(expected["piles"], results["piles"], results["records"], strict=True):
        assert pile["verdict"] != wanted.pop("verdict_not", None)
        assert codes(pile) >= {wanted.pop("finding", None)} - {None}
        found = figures(pile, record)
        for key, value in wanted.items():
            is_number = isinstance(value, int | float)
            assert found[key] == (
                pytest.approx(value, rel=TOLERANCES.get(key, 0.01)) if is_number else value
            ), key

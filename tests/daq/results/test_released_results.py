"""ACIP results as release 0.1.0 gave them. They stay, unless one was wrong."""

import json

import pytest

import pilewatch
from tests.recording import save
from tests.support import DATA, open_case

RELEASED = json.loads((DATA / "released-results.json").read_text())
TOE = 2  # increments. The release counted the initial head as part of them.


@pytest.mark.parametrize("name", RELEASED)
def test_a_release_keeps_its_piles_ids_and_seals(name, session):
    if name.endswith(".stream"):
        results = pilewatch.analyze(save(open_case(DATA / "reference" / "rig" / name), session))
    else:
        results = pilewatch.analyze(DATA / "sessions" / name)
    for was, pile, record in zip(RELEASED[name], results["piles"], results["records"], strict=True):
        for key in ("id", "verdict", "depth_m", "redrills", "seal", "started"):
            assert (pile | record)[key] == was[key], key
        for key in ("grout_m3", "grout_factor"):
            assert pile[key] == pytest.approx(was[key], rel=0.003), key
        assert pile["initial_head_m"] == pytest.approx(was["initial_head_m"], abs=0.02)
        assert [f["code"] for f in pile["findings"]] == [code for code, *_ in was["findings"]]
        for key, released in (("grout_factor", was["factors"]), ("penetration_rate_m_s", was["rates"])):
            now = [increment[key] for increment in pile["increments"]]
            assert now[:-TOE] == [v and pytest.approx(v, rel=0.01) for v in released[:-TOE]], key

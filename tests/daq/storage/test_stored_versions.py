"""Sessions of every format version must open, whole, for good."""

import pytest

import pilewatch
from daq.storage.store import FORMAT_VERSION
from tests.support import DATA, codes

VERSIONS = range(1, FORMAT_VERSION + 1)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_rig_session(version):
    """A 457 mm pile to 5.25 m, with a factor of 0.6 from 2.0 to 2.6 m, recorded in two sittings."""
    results = pilewatch.analyze(DATA / "sessions" / f"v{version}-acip.pilewatch")
    (pile,) = results["piles"]
    assert (pile["id"], pile["depth_m"], codes(pile)) == ("A-7", 5.25, {"low_grout"})
    assert pile["grout_m3"] == pytest.approx(0.16403 * (2 + 1.35 * 4.65 + 0.6 * 0.6), rel=0.01)
    assert pile["grout_return_m"] is not None
    assert [note["text"] for note in results["notes"]] == ["Ł =1+1"]
    assert results["stream"]["lost"] == 0


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_driving_session(version):
    """Two blows over MQTT, from a 3,000 kg ram falling 0.9 m."""
    (pile,) = pilewatch.analyze(DATA / "sessions" / f"v{version}-driving.pilewatch")["piles"]
    assert [blow["flags"] for blow in pile["blows"]] == [[], []]
    assert all(0.7 < blow["emx_kJ"] / (3 * 9.81 * 0.9) < 1 for blow in pile["blows"])


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_session_with_a_schedule_a_boring_and_corrections(version):
    """B-1, to 3.25 m in clay of 1 tsf. Corrected to B-2, planned to 4 m, and to 0.9 L a stroke."""
    results = pilewatch.analyze(DATA / "sessions" / f"v{version}-office.pilewatch")
    (pile,) = results["piles"]
    assert (pile["id"], codes(pile), len(results["changes"])) == ("B-2", {"short_pile"}, 2)
    assert pile["grout_m3"] == pytest.approx(0.9 * 0.16403 * (2 + 1.35 * 3.25), rel=0.01)
    assert pile["estimate"]["shaft_kN"] == pytest.approx(0.56 * 95.76 * 3.1416 * 0.457 * 3.25, rel=0.01)

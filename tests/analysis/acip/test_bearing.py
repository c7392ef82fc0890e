import math

import pytest

import pilewatch
from daq.config.files import load_job
from simulators.devices.rig_logger import log_rig
from simulators.models.boring import ground_tables
from simulators.models.rig import SOIL, DrillingLayer, RigScript
from tests.exports import close_to, through_diggs
from tests.office import pages
from tests.recording import save
from tests.screens import replayed, sees, text
from tests.support import codes, reference, results_of

TSF = 95.7605  # kPa
CLAY = {"water_table": "none", "layer": [{"bottom": "30 m", "material": "clay", "su": "1 tsf"}]}


def built(fault=None, till_top=12.5, soil=SOIL, depth=15.0, **tables):
    script = RigScript(design_depth=depth, soil=soil).install(fault)
    return log_rig(script, tables=ground_tables(till_top) | tables)


def pile_of(*arguments, **options):
    return results_of(built(*arguments, **options))["piles"][0]


def test_extra_grout_earns_nothing_and_a_neck_costs_its_shaft():
    sound, necked = (pile_of(fault, ground=CLAY, criteria={})["estimate"] for fault in (None, "necked"))
    friction = 0.56 * TSF * math.pi * 0.457  # α = 0.56 at 1 tsf
    assert sound["shaft_kN"] == pytest.approx(friction * 15.25, rel=0.002)
    assert sound["base_kN"] == pytest.approx(8.7 * TSF * math.pi * 0.457**2 / 4, rel=0.002)  # N*c
    assert sound["shaft_kN"] - necked["shaft_kN"] == pytest.approx(friction * 1.8 * (1 - 0.6**0.5), rel=0.05)


@pytest.mark.parametrize("till_top", [12.5, 11.3])
def test_the_socket_counts_from_where_the_drilling_turns_hard(till_top):
    pile = pile_of(till_top=till_top)
    assert pile["estimate"]["found_top_m"] == pytest.approx(12.5, abs=0.15)
    assert pile["estimate"]["socket_m"] == pytest.approx(2.75, abs=0.15)
    assert (pile["verdict"], bool(pile["estimate"]["remarks"])) == ("pass", till_top < 12)


def test_a_socket_that_is_long_enough_only_by_the_boring_fails():
    assert codes(pile_of(till_top=11.3, depth=14.0, criteria={"min_socket": "2.5 m"})) == {
        "short_socket",
        "hard_layer",
    }


@pytest.mark.parametrize("depth", [15.0, 13.3])
def test_a_hard_layer_that_the_drilling_never_shows_gives_no_pass(depth):
    pile = pile_of(soil=[DrillingLayer(math.inf, 0.08, 11e6)], depth=depth, criteria={"min_socket": "1 m"})
    assert (pile["verdict"], codes(pile)) == ("review", {"hard_layer"})


def test_a_low_or_unknown_estimate_asks_for_review():
    assert codes(pile_of(criteria={"capacity": "500 tons"})) == {"low_estimate"}
    pile = pile_of("dropout")
    assert (pile["estimate"]["capacity_kN"], codes(pile)) == (None, {"data_gap", "not_judged"})


def test_a_jobs_boring_table_goes_into_the_job(tmp_path):
    case = reference("sound")
    (tmp_path / "b.csv").write_text("From (m);To (m);Soil;Su (tsf);Odd\n0;30;CL;1,0;x\n")
    (tmp_path / "job.toml").write_text(case.with_suffix(".toml").read_text() + '\n[ground]\nfile = "b.csv"\n')
    results = pilewatch.analyze(case, tmp_path / "job.toml")
    (pile,) = results["piles"]
    assert pile["estimate"]["shaft_kN"] == pytest.approx(
        0.56 * TSF * math.pi * 0.457 * pile["depth_m"], rel=0.01
    )
    assert {"water_table", "Odd"} <= set(" ".join(results["warnings"]).replace(",", " ").split())
    assert 'su = "1 tsf"' in load_job(tmp_path / "job.toml").text


@pytest.mark.parametrize(
    ("tables", "message"), [({}, "needs a .ground"), ({"ground": CLAY}, "no hard layer")]
)
def test_a_criterion_that_the_ground_cannot_answer_is_refused(tables, message):
    with pytest.raises(pilewatch.InputError, match=message):
        log_rig(RigScript(), tables=tables | {"criteria": {"min_socket": "1 m"}})


def test_the_estimate_is_printed_as_one_and_survives_diggs(tmp_path, session):
    first, back = through_diggs(save(built(till_top=11.3), session), tmp_path)
    assert back["piles"][0]["estimate"] == close_to(first["piles"][0]["estimate"])
    pilewatch.open(session).report(tmp_path / "out.pdf")
    (page,) = pages(tmp_path / "out.pdf")
    assert f"Ultimate, estimated {first['piles'][0]['estimate']['capacity_kN']:.0f} kN" in page
    assert "11.3 m by the boring, 12.5 m by the drilling" in page
    assert "not a load test" in page


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_the_cab_shows_the_strata_and_asks_for_the_whole_socket(size):
    async with replayed(built(till_top=11.3, depth=14.0), 197, size) as pilot:
        for words in ("boring", "till", "sand", "/2.5 m", "need", "est.", "1.2 m below the"):
            await sees(pilot, words)
        assert "DRILLON" in text(pilot.app).replace(" ", "")

"""The driving log, the criteria, and what the inspector does, from the bytes that a hammer's gauges send."""

import statistics
from functools import cache

import numpy as np
import pytest

import pilewatch
from analysis.driving.formulas import diesel_stroke
from daq.config.files import job_from, parse_job
from daq.storage.entries import Entry
from simulators.demo import running
from simulators.devices.gauge_logger import PIPE, RATE, Burst, block_entries, job_document
from simulators.models.hammer import Damage, HammerModel, SoilModel, strike
from simulators.models.population import gauge_signals
from tests.support import action, codes, recording_of, reference, results_of, with_entries

SOFT, HARD, ROCK = 600e3, 1500e3, 3200e3
FOOT, KIP = 0.3048, 4.4482216


@cache
def signals(resistance, damage=None):
    blow = strike(
        PIPE, HammerModel(drop=1.1), SoilModel(0.3 * resistance, 0.7 * resistance), RATE, 0.24, damage
    )
    rows = gauge_signals(PIPE, blow, RATE, np.random.default_rng(1))
    return np.column_stack([rows, np.zeros(len(rows))])


def dead(resistance):
    return signals(resistance) * [1, 0, 1, 1, 1]


def job(criteria=None, **pile):
    document = job_document(PIPE)
    del document["channels"]["depth"]
    document["pile"] |= pile
    return document | {"criteria": criteria or {}}


def recording(blows, *actions, document=None, times=None):
    """Blow n, from 1, lands at n seconds unless `times` says otherwise."""
    rows = [signals(blow) if isinstance(blow, float) else blow for blow in blows]
    bursts = map(Burst, times or range(1, len(rows) + 1), rows)
    return with_entries(
        recording_of(job_from(document or job(), "job"), list(block_entries(bursts))), *actions
    )


def drive(*arguments, **options):
    (pile,) = results_of(recording(*arguments, **options))["piles"]
    return pile


CAPACITY = {"capacity": "1200 kN", "blows": 3}
REFUSAL = {"refusal_blows": 3, "refusal_length": "6 mm"}
DAMAGED = signals(HARD, Damage(8.0, 0.6))


@pytest.mark.parametrize(
    ("blows", "criteria", "instruction", "found"),
    [
        ([SOFT] * 3, CAPACITY, "keep driving", {"low_capacity"}),
        ([SOFT, HARD, HARD], CAPACITY, "keep driving", {"not_judged"}),
        ([SOFT, HARD, HARD, HARD], CAPACITY, "criteria met", set()),
        ([HARD, HARD, HARD, SOFT], CAPACITY, "keep driving", {"not_judged"}),
        ([HARD, HARD, dead(HARD)], CAPACITY, "check gauges", {"sensor_fault", "not_judged"}),
        (
            [HARD, signals(HARD) * [1.5, 0.5, 1, 1, 1], HARD],
            CAPACITY,
            "keep driving",
            {"sensor_fault", "not_judged"},
        ),
        ([HARD] * 3, CAPACITY | {"min_depth": "13 m"}, "keep driving", {"short_pile"}),
        ([HARD] * 3, CAPACITY | {"method": "cubic", "capacity": "9000 kN"}, "keep driving", None),
        ([SOFT], CAPACITY | {"max_compression": "100 MPa"}, "reduce energy", {"overstress", "low_capacity"}),
        ([SOFT], CAPACITY | {"max_tension": "1 MPa"}, "reduce energy", {"overstress", "low_capacity"}),
        ([HARD, HARD, HARD, DAMAGED], CAPACITY, "stop: damage", None),
        ([DAMAGED, HARD, HARD, HARD], CAPACITY, "criteria met", {"possible_damage"}),
        ([DAMAGED] * 3 + [HARD] * 3, CAPACITY, "stop: damage", {"damage"}),
        ([ROCK] * 3, REFUSAL, "criteria met", set()),
        ([HARD] * 3, REFUSAL, "keep driving", {"not_judged"}),
        ([ROCK] * 3, REFUSAL | {"capacity": "9000 kN"}, "stop: refusal", {"refusal"}),
        ([ROCK] * 3, REFUSAL | {"min_depth": "13 m"}, "stop: refusal", {"short_pile"}),
        ([HARD] * 3, {}, "no criteria", {"not_judged"}),
    ],
)
def test_the_one_instruction(blows, criteria, instruction, found):
    pile = drive(blows, document=job(criteria, yield_strength="450 MPa"))
    assert pile["instruction"] == instruction
    assert codes(pile) == found if found is not None else pile["verdict"] != "pass"


@pytest.mark.parametrize(
    ("material", "limits_ksi"),
    [
        ({"material": "steel", "yield_strength": "50 ksi"}, (45, 45)),
        (
            {"material": "concrete", "compressive_strength": "6.25 ksi", "prestress": "0.7 ksi"},
            (4.6125, 0.9375),
        ),
        ({"material": "timber", "allowable_stress": "1.2 ksi"}, (3.6, 3.6)),
    ],
)
def test_stress_limits(material, limits_ksi):
    criteria = job_from({"pile": {"kind": "driven"} | material}, "job").plan.criteria
    assert (criteria.max_compression / 6.894757e6, criteria.max_tension / 6.894757e6) == pytest.approx(
        limits_ksi
    )


def test_marks_make_the_log_and_a_stray_one_can_be_mended():
    marks = [
        action(2.25, "mark"),
        action(5.9, "mark"),
        action(6.0, "mark"),
        action(6.0, "set_depth", "", 12.45),
    ]
    pile = drive([SOFT, SOFT, SOFT, HARD, HARD, HARD], *marks)
    rows = [(row["depth_m"], row["blows"], row["set_mm"]) for row in pile["log"]]
    assert rows == [(12.25, 2, 125), (12.45, 3, pytest.approx(200 / 3)), (None, 1, None)]
    assert [blow["depth_m"] for blow in pile["blows"]][:2] == [12.125, 12.25]
    rmx, row = [blow["rmx_kN"] for blow in pile["blows"][2:5]], pile["log"][1]
    assert (row["rmx_kN"], row["rmx_max_kN"], row["rmx_min_kN"]) == pytest.approx(
        (sum(rmx) / 3, rmx[1], rmx[0])
    )
    assert (pile["depth_m"], row["rate_bpm"]) == (12.45, 60)


def with_depth_source(criteria=None):
    document = job(criteria)
    document["source"].append({"url": "loop://", "format": "lines", "fields": ["down"]})
    document["channels"]["depth"] = {"field": "down", "unit": "mm"}
    return document


def test_depth_from_a_second_source_and_none_from_its_move_to_the_next_pile():
    readings = [(n / 5 + 0.1, 500 + 100 * min(int(n / 5 + 0.1), 6) if n < 60 else 0) for n in range(90)]
    entries = [Entry("bytes", clock, b"%d\n" % down, 1) for clock, down in readings]
    pile = drive([HARD] * 6, *entries, document=with_depth_source({"min_depth": "12.6 m"}))
    assert [(row["depth_m"], row["blows"]) for row in pile["log"]] == [(12.25, 3), (12.5, 2), (12.6, 1)]
    assert pile["verdict"] == "pass"


def test_a_silent_depth_sensor_is_no_pass():
    pile = drive([HARD] * 3, document=with_depth_source(CAPACITY | {"min_depth": "1 m"}))
    assert (pile["verdict"], pile["depth_m"], "data_gap" in codes(pile)) == ("review", None, True)


def test_pauses_splices_and_restrikes():
    times = [1, 2, 200, 201, 5000, 5001, 5002, 95_000, 95_001, 95_002, 95_003]
    pile = drive(
        [SOFT] * 7 + [HARD] * 3 + [SOFT], action(300, "splice", "", 20.0), times=times, document=job(CAPACITY)
    )
    assert [(b["kind"], b["after_blow"], round(b["duration_s"])) for b in pile["breaks"]] == [
        *(("pause", 2, 198), ("splice", 4, 4799), ("restrike", 7, 89_998))
    ]
    rmx = [blow["rmx_kN"] for blow in pile["blows"]]
    assert rmx[0] == rmx[3] != rmx[4]
    assert pile["restrikes"][0]["set_up"] == pytest.approx(rmx[7] / statistics.mean(rmx[2:7]))
    assert (pile["instruction"], pile["blows"][2]["rate_bpm"]) == ("criteria met", None)


def test_naming_an_earlier_pile_restrikes_it():
    names = [action(2.9, "name_next_pile", "D-22"), action(3.9, "name_next_pile", "D-21")]
    first, second = results_of(recording([SOFT, SOFT, SOFT, HARD], *names))["piles"]
    assert (first["blow_count"], second["blow_count"], first["restrikes"][0]["after_blow"]) == (3, 1, 2)


@pytest.mark.parametrize(
    ("setting", "value", "keys"),
    [
        ("case_damping", 0.3, {"case_damping": 0.3}),
        ("length", 16.0, {"length_below_gauges": "16 m"}),
        ("wave_speed", 5000.0, {"modulus": "196.25 GPa"}),
    ],
)
def test_a_correction_gives_what_the_right_job_would_have(setting, value, keys):
    results = results_of(recording([SOFT, HARD, HARD], action(2.9, "correct", setting, value)))
    assert (
        results["piles"] == [drive([SOFT, HARD, HARD], document=job(**keys))] != [drive([SOFT, HARD, HARD])]
    )
    assert "corrected to" in results["changes"][0]["text"]


def test_a_gauge_switched_off_and_a_blow_excluded():
    blows = [HARD, dead(HARD), dead(HARD), dead(HARD)]
    pile = drive(blows, action(3.9, "gauge_off", "strain_2"), document=job(CAPACITY))
    assert [blow["gauges_off"] for blow in pile["blows"]] == [[], *[["strain_2"]] * 3]
    assert pile["verdict"] == "pass"
    pile = drive([HARD, HARD, dead(HARD), HARD], action(5, "exclude", "", 3), document=job(CAPACITY))
    assert (pile["verdict"], pile["blow_count"], pile["blows"][2]["excluded"]) == ("pass", 4, True)


def test_a_key_pressed_while_a_blow_is_arriving_does_not_cut_it_short():
    pile = drive([SOFT, HARD], action(1.06, "mark"))
    assert (pile["log"][0]["blows"], pile["blows"][0] | {"depth_m": None}) == (1, drive([SOFT])["blows"][0])


def test_one_bad_blow_does_not_stop_the_run():
    pile = drive([HARD, signals(HARD)[:350], HARD])
    assert [blow["flags"] for blow in pile["blows"]] == [[], ["unusable"], []]
    assert "too short" in pile["findings"][0]["message"]


@pytest.mark.parametrize("keep", ["all", "blows"])
def test_a_continuous_stream_is_stored_whole_or_only_its_blows(tmp_path, keep):
    stream = np.tile(signals(HARD)[:200], (400, 1))
    for at in (15_000, 18_700, 40_000, 70_000):
        stream[at : at + 2600] = signals(HARD)
    whole = recording([stream], document=job() | {"trigger": {"keep": keep}})
    with running(whole, tmp_path / "s", speed=0) as demo:
        demo.wait_until_stored(patience=1)
    results = pilewatch.analyze(tmp_path / "s")
    assert results["piles"] == results_of(whole)["piles"]
    assert (results["piles"][0]["blow_count"], results["stream"]["lost"], results["stream"]["rejected"]) == (
        4,
        0,
        0,
    )
    assert results["stream"]["frames"] == 320 if keep == "all" else results["stream"]["frames"] < 80


def test_a_table_may_carry_depth(tmp_path):
    header, *rows = reference("clay").read_text().splitlines()
    lines = [f"{row},{depth}" for depth in (20.1, 20.2, 20.3) for row in rows]
    (tmp_path / "blows.csv").write_text("\n".join([header + ",depth (m)", *lines]))
    (pile,) = pilewatch.analyze(tmp_path / "blows.csv", reference("clay").with_suffix(".toml"))["piles"]
    assert (pile["blow_count"], pile["depth_m"]) == (3, pytest.approx(20.3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('yield_strength = "50 ksi"', 'material = "steel"'),
        (
            'length_below_gauges = "9 m"\narea = "1 m^2"\ndensity = "7850 kg/m^3"\nmodulus = "207 MPa"',
            "wave speed is 162",
        ),
    ],
)
def test_a_job_that_cannot_be_right_is_refused(text, message):
    with pytest.raises(pilewatch.InputError, match=message):
        parse_job(f'[pile]\nkind = "driven"\n{text}', "job.toml")


def test_a_real_driving_record(field_data, tmp_path):
    path = field_data / "diggs/PileDrivingExample.xml"
    results = pilewatch.analyze(path)
    (pile,) = results["piles"]
    assert (len(pile["log"]), pile["blow_count"], pile["verdict"]) == (51, 867, "review")
    last = pile["log"][-1]
    assert (pile["depth_m"] / FOOT, last["rmx_kN"] / KIP, last["csx_MPa"]) == (
        pytest.approx(70.75),
        pytest.approx(561),
        None,
    )
    for words in ("861", "CSX is blank at blow 867", "blows 74, 321, 561", "mislabelled", "unit weight"):
        assert any(words in warning for warning in results["warnings"]), words
    errors = [abs(diesel_stroke(row["rate_bpm"] / 60) - row["stroke_m"]) / FOOT for row in pile["log"]]
    assert statistics.median(errors) == pytest.approx(0.08, abs=0.005)

    for kips, verdict in ((550, "pass"), (680, "fail")):
        (tmp_path / "job.toml").write_text(f'[pile]\nkind = "driven"\n[criteria]\ncapacity = "{kips} kips"')
        assert pilewatch.analyze(path, tmp_path / "job.toml")["piles"][0]["verdict"] == verdict

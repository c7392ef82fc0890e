"""Which blows decide damage, tension and the wave speed, after docs/matching.md."""

import pytest
from pytest import approx

from analysis.driving.acceptance import alarms_of, cautions_of, findings_of
from analysis.driving.log import DrivingBreak
from analysis.driving.soundness import checked_blows, greatest_tension, other_wave_speed, settled, shortening
from tests.analysis.driving.stated_blows import FLAGGED, codes, driven, found, matched, said, told

SOUND, MATCHED = {}, {"match": matched()}
ECHO = {"bta": 0.7, "damage_depth": 8.0}
HIDDEN = {"match": matched(damage=(0.65, 17.0, 20.0))}


def deep_enough(*blows, **criteria):
    return driven(*blows, plan={"start_depth": 10.0}, min_depth=10.0, **criteria)


@pytest.mark.parametrize(("criteria", "least"), [({}, 0.8), ({"min_bta": 0.9}, 0.9)])
def test_bta_is_held_to_the_jobs_limit(criteria, least):
    assert codes(deep_enough(ECHO | {"bta": least}, **criteria)) == []
    damaged = deep_enough(ECHO | {"bta": least - 0.001}, **criteria)
    assert (found(damaged), told(damaged)) == (
        [("damage", least - 0.001, 8)],
        ("STOP: DAMAGE", least - 0.001, 8),
    )


@pytest.mark.parametrize(("bta", "broken"), [(0.6, False), (0.599, True)])
def test_the_worst_blow_is_reported_and_under_60_percent_is_a_break(bta, broken):
    (finding,) = findings_of(deep_enough(ECHO, {"bta": bta, "damage_depth": 9.0}, ECHO))
    assert (finding.detail.values, "break" in finding.detail.template) == ((bta, 9.0), broken)


@pytest.mark.parametrize(
    ("blows", "findings"),
    [
        ([SOUND, ECHO], ["damage"]),
        ([ECHO, ECHO, *[SOUND] * 20], ["possible_damage"]),
        ([ECHO, ECHO, ECHO, *[SOUND] * 20], ["damage"]),
        ([SOUND, ECHO | {"excluded": True}], []),
        ([ECHO | {"match": matched(quality=0.01)}], []),
        ([MATCHED, HIDDEN], ["possible_damage"]),
        ([MATCHED, HIDDEN, HIDDEN], ["damage"]),
        ([HIDDEN, MATCHED, MATCHED], ["possible_damage"]),
        ([HIDDEN, MATCHED, MATCHED, MATCHED], []),
        ([HIDDEN, *[FLAGGED] * 9], ["damage", "sensor_fault", "not_judged"]),
        ([ECHO, *[FLAGGED] * 10], ["possible_damage", "sensor_fault", "not_judged"]),
        ([MATCHED, ECHO], []),  # its match is a moment away, and may clear it
    ],
)
def test_when_damage_is_sure(blows, findings):
    record = deep_enough(*blows)
    assert (codes(record), told(record)[0] == "STOP: DAMAGE") == (findings, "damage" in findings)


def test_damage_is_the_first_alarm_for_ten_blows():
    assert said(alarms_of(deep_enough(ECHO, *[SOUND] * 8, FLAGGED))) == [
        ("possible_damage", 0.7, 8.0),
        ("sensor_fault", 1, 10),
    ]
    assert alarms_of(deep_enough(ECHO, *[SOUND] * 10)) == []


@pytest.mark.parametrize(
    ("blows", "serials"),
    [
        ([SOUND, MATCHED, SOUND], [1, 0]),
        ([MATCHED, SOUND], [0]),
        ([MATCHED, SOUND, SOUND], [2, 1]),
        ([MATCHED, MATCHED, MATCHED], [2, 1]),
        ([MATCHED, MATCHED, FLAGGED], [2, 1]),
    ],
)
def test_only_a_blow_whose_match_is_a_moment_away_is_waited_for(blows, serials):
    assert [blow.serial for blow in settled(driven(*blows), 2)] == serials


def checked(*blows, **criteria):
    return {blow.serial for blow in checked_blows(driven(*blows, **criteria))}


def test_the_blows_that_a_verdict_rests_on():
    assert checked(*[SOUND] * 18, MATCHED, SOUND) == {0, 1, 16, 17, 18, 19}
    assert checked(FLAGGED, {"excluded": True}, *[SOUND] * 17, FLAGGED) == {2, 3, 16, 17, 18, 19}
    assert checked(*[FLAGGED] * 9, *[SOUND] * 11) == {9, 17, 18, 19}
    assert checked(*[ECHO] * 20, *[SOUND] * 5) == {0, 1, *range(8, 20), 22, 23, 24}
    tense = [{"tsx": 90e6 if n == 3 else 60e6} for n in range(23)]
    assert checked(*tense, *[{"tsx": 50e6}] * 7, max_tension=50e6) == {1, 3, *range(0, 23, 2), 27, 28, 29}


def test_tension_over_the_limit_is_scaled_as_the_nearest_matches_scale_theirs():
    """Every other blow is checked. The 80 MPa one is not, and its neighbours keep 0.5 and 0.9."""
    stresses = {4: (60e6, 30e6), 5: (80e6, 1.0), 6: (60e6, 54e6), 10: (90e6, 9e6)}
    pairs = (stresses.get(n, (60e6, 6e6)) for n in range(23))
    blows = [{"tsx": waves, "match": matched(tension=match)} for waves, match in pairs]
    assert greatest_tension(driven(*blows, *[MATCHED] * 3, max_tension=50e6)) == approx(0.7 * 80e6)


def test_the_last_blows_have_their_matches_tension_and_the_others_their_waves():
    assert greatest_tension(driven(*[MATCHED] * 3)) == 5e6
    assert greatest_tension(driven(*[MATCHED] * 4)) == 10e6
    assert (
        greatest_tension(
            driven({"tsx": 60e6, "match": matched(tension=0.0)}, *[MATCHED] * 3, max_tension=5e7)
        )
        == 5e6
    )
    assert greatest_tension(driven(FLAGGED)) is None


def at_speeds(*speeds):
    return deep_enough(
        *({"match": matched(wave_speed=speed, quality=0.01 if speed else 1)} for speed in speeds)
    )


def test_a_toe_whose_echo_comes_5_percent_sooner_may_be_lost():
    assert codes(at_speeds(4900, 5000, 5249, 5400, 5400)) == []
    shorter = at_speeds(4900, 5000, 5251, 5400, 5400)
    assert found(shorter) == said(alarms_of(shorter)) == [("possible_damage", approx(20 * (1 - 5000 / 5251)))]
    assert shortening(at_speeds(5000, 5000, 0, 5400, 5400)) is None
    assert shortening(at_speeds(5000, 5000, 5400, 5400)) is None


def test_a_splice_starts_the_comparison_of_lengths_again():
    for speeds, lost in (([5400] * 5, None), ([5000] * 2 + [5400] * 3, approx(20 * 400 / 5400))):
        record = at_speeds(4000, 4000, *speeds)
        record.breaks.append(DrivingBreak("splice", 2, 10.0))
        assert shortening(record) == lost


@pytest.mark.parametrize(
    ("blow", "speed"),
    [
        ({"match": matched(wave_speed=5199)}, None),
        ({"match": matched(wave_speed=5201)}, 5201),
        ({"match": matched(wave_speed=4799)}, 4799),
        ({"wave_speed": 5399}, None),
        ({"wave_speed": 5401}, 5401),
        ({"wave_speed": 5401, "match": matched(wave_speed=6000, quality=0.1)}, 5401),
        ({"match": matched(wave_speed=6000, damage=(0.9, 1, 2))}, None),
    ],
)
def test_another_wave_speed_is_4_percent_off_by_the_match_or_8_by_the_echo(blow, speed):
    cautions = cautions_of(driven(SOUND, *[blow] * 3))
    assert [each.values for each in cautions] == ([(speed, 5000)] if speed else [])


def test_another_wave_speed_is_the_median_of_three_blows_that_all_disagree():
    assert [other_wave_speed(at_speeds(*each)) for each in ((5300, 5900, 5400), (5000, 5400, 5400), ())] == [
        5400,
        None,
        None,
    ]

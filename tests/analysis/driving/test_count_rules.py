"""The arithmetic of blow counts and strokes, on rows whose answers are worked out by hand."""

import math

import pytest
from pytest import approx

from analysis.driving.acceptance import cautions_of
from analysis.driving.count_criteria import count_in_length, final_blows, final_capacity, stroke_of
from analysis.driving.log import DrivingBreak, Spread
from analysis.driving.plan import Hammer
from analysis.driving.progress import final_rows
from tests.analysis.driving.stated_blows import codes, driven, found, logged, row, told, why

KIP, FOOT, INCH = 4448.2216, 0.3048, 0.0254
RAM = {"hammer": Hammer(ram_weight=4 * KIP)}
LONG, SHORT = 9 * FOOT, 4 * FOOT


def gates(blows_an_inch, feet=9):
    return approx((1.75 * math.sqrt(4000 * feet) * math.log10(10 * blows_an_inch) - 100) * KIP)


def by_gates(*rows, **criteria):
    return logged(*rows, plan=RAM, method="gates", **criteria)


@pytest.mark.parametrize(
    ("hammer", "counts_blows", "rows", "strokes"),
    [
        (Hammer(stroke=1.0), False, [row(9), row(9)], [1.0, 1.0]),
        (Hammer(stroke=1.0), False, [row(9, stroke=0.7), row(9)], [0.7, None]),
        (Hammer(stroke=1.0), True, [row(9, stroke=0.7), row(9)], [0.7, 1.0]),
        (Hammer(), False, [row(9, rate=1.0)], [None]),
        (Hammer(), False, [row(9, stroke=Spread(2.0, 1.9))], [None]),
        (Hammer("open-end-diesel"), False, [row(9, stroke=2.0, rate=1.0), row(9)], [2.0, None]),
        (
            Hammer("open-end-diesel"),
            False,
            [row(9, rate=rate) for rate in (0.499, 0.5, 1.25, 1.251)],
            [None, (16.04 - 0.3) * FOOT, (4.01 * 0.64 - 0.3) * FOOT, None],
        ),
    ],
)
def test_a_rows_stroke(hammer, counts_blows, rows, strokes):
    record = logged(*rows, plan={"hammer": hammer, "counts_blows": counts_blows})
    assert [stroke_of(each) for each in record.log()] == approx(strokes)


@pytest.mark.parametrize(
    ("rows", "final"),
    [
        ([row(50, 1.0, stroke=1.0), row(4, 0.1, stroke=2.0), row(6, 0.2, stroke=3.0)], (10, 0.3, 2.0)),
        ([row(50, 1.0, stroke=1.0), row(9, 0.1, stroke=2.0)], (59, 1.1, 1.0)),
        ([row(9, 0.1, stroke=2.0), row(0, 0.2), row(1, 0.1, stroke=2.0)], (10, 0.4, 2.0)),
        ([row(9, 0.1), row(1, 0.1, stroke=2.0)], (10, 0.2, None)),
        ([row(20, 0.1, stated_count=400.0)], (20, 0.05, None)),
        ([row(9)], None),
        ([row(20, flagged=1), row(9)], None),
        ([row(20), row(9, None)], None),
    ],
)
def test_the_final_blows_are_whole_rows_at_their_shortest_stroke(rows, final):
    assert final_blows(rows, driven().plan) == (final and approx(final))


@pytest.mark.parametrize(
    ("rows", "capacity"),
    [
        ([row(5, 3 * INCH, stroke=LONG), row(5, INCH, stroke=LONG)], gates(2.5)),
        ([row(9, INCH, stroke=LONG), row(2, INCH, stroke=LONG)], gates(2)),
        ([row(5, INCH, stroke=SHORT), row(5, INCH, stroke=LONG)], gates(5, feet=4)),
        ([row(10, 0.0, stroke=LONG)], gates(800 * INCH)),
        ([row(10, INCH, stroke=SHORT - 0.001)], None),
        ([row(9, INCH, stroke=LONG)], None),
    ],
)
def test_the_final_capacity_is_that_of_the_softer_count_and_the_shorter_stroke(rows, capacity):
    assert final_capacity(rows, by_gates(min_stroke=SHORT).plan) == capacity


def test_gates_rates_no_row_that_is_in_doubt_or_of_a_restrike():
    sound = row(10, INCH, stroke=LONG)
    record = by_gates(
        row(10, INCH, stroke=LONG, flagged=1), row(10, None, stroke=LONG), row(10), sound, sound
    )
    assert [each.capacity for each in record.log()] == [None, None, None, gates(10), gates(10)]
    record.breaks.append(DrivingBreak("restrike", 40, 10.0))
    assert ([each.capacity for each in record.log()][3:], len(final_rows(record))) == ([gates(10), None], 4)
    assert logged(sound, method="gates").log()[0].capacity is None
    assert logged(sound, plan=RAM, method="wave-equation").log()[0].capacity is None


def test_gates_decides_the_pile_and_says_that_it_is_rough():
    """10 blows an inch at 36,000 ft·lb give 564.08 kips."""
    enough, short = (by_gates(row(10, INCH, stroke=LONG), capacity=kips * KIP) for kips in (564, 565))
    assert (found(enough), told(enough), len(cautions_of(enough))) == ([], ("CRITERIA MET",), 1)
    assert found(short) == [("low_capacity", gates(10), 565 * KIP)]
    assert told(short) == ("KEEP DRIVING", gates(10), 565 * KIP)


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        ([row(99, stroke=2.0), row(30, stroke=2.0)], (30, 30, True)),
        ([row(40, 0.5, stroke=2.0), row(8, 0.05, stroke=2.0)], (24, 24, True)),
        ([row(40, 0.5, stroke=2.0), row(8, 0.05, stroke=1.9), row(3, 0.0, stroke=2.0)], (27, 3, True)),
        ([row(30, 0.249, stroke=2.0)], (30, 30, False)),
        ([row(99, stroke=2.0), row(99, flagged=1), row(5, 0.1, stroke=2.0)], (5, 5, False)),
        ([row(99, stroke=2.0), row(99, None), row(5, 0.1)], (5, 0, False)),
        ([row(99, 0.0, stroke=2.0), row(30, stroke=2.0)], (30, 30, True)),
    ],
)
def test_the_count_in_the_last_quarter_metre(rows, count):
    assert count_in_length(rows, driven(min_stroke=2.0).plan) == approx(count, abs=1e-5)


def test_a_least_count():
    assert (found(logged(row(20), min_blows=20)), found(logged(row(19), min_blows=20))) == (
        [],
        [("low_capacity", 19, 0.25, 20)],
    )
    assert found(logged(row(19, 0.2), min_blows=20)) == [("not_judged", 19, 20, 0.25)]
    assert codes(logged(row(60, 0.75), min_blows=20)) == []
    assert codes(logged(row(10, 0.025), min_blows=20, refusal_blows=10)) == []
    strong = Spread(1e6, 1e6, 1e6)
    for blows, findings in ((20, []), (19, ["low_capacity"])):
        assert codes(logged(row(blows, rmx=strong), min_blows=20, capacity=1e6)) == findings
    assert codes(logged(row(20, rmx=strong), min_blows=20, capacity=1.1e6)) == ["low_capacity"]


@pytest.mark.parametrize(
    "criteria", [{"min_blows": 20}, {"refusal_blows": 10}, {"method": "gates", "capacity": 1e5}], ids=str
)
@pytest.mark.parametrize(
    ("last", "words", "figures"),
    [
        (row(30, None, stroke=2.0), "give the depth", (30,)),
        (row(30, 0.01, stroke=2.0, flagged=3), "in doubt", ()),
        (row(30, 0.01), "stroke is unknown", ()),
        (row(30, None, stroke=1.9, stated_count=3000.0), "Stroke", (1.9, 2.0)),
    ],
)
def test_a_count_that_cannot_be_judged_says_why(criteria, last, words, figures):
    record = logged(last, plan=RAM, min_stroke=2.0, **criteria)
    assert (found(record), words in why(record)) == ([("not_judged", *figures)], True)


def test_gates_needs_a_stroke_and_enough_blows():
    assert "stroke is unknown" in why(by_gates(row(30), capacity=1e5))
    assert found(by_gates(row(9, stroke=LONG), capacity=1e5)) == [("not_judged", 10)]

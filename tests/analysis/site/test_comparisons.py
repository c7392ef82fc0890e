import numpy as np
import pytest

from analysis.site.fresh_grout import drilled_near_fresh
from analysis.site.grout_drift import grout_drifts
from analysis.site.hard_layer_levels import odd_hard_layers
from analysis.site.piles import PlacedPile

HOURS = 3600.0


@pytest.mark.parametrize(
    ("distance", "age", "grouted", "found"),
    [
        (2.99, 11.99, True, [1]),
        (3.0, 1, True, []),
        (1, 12.01, True, []),
        (1, -0.1, True, [1]),
        (1, 1, False, []),
    ],
)
def test_fresh_grout_is_within_six_diameters_and_twelve_hours(distance, age, grouted, found):
    first = PlacedPile("A", (0, 0), 0.5, 0.0, HOURS, grouted=grouted)
    second = PlacedPile("B", (0, distance), 0.4, (1 + age) * HOURS, (2 + age) * HOURS)
    assert [each.pile for each in drilled_near_fresh([first, second])] == found


def grid(layer, **middle):
    places = [(3.0 * (n % 5), 3.0 * (n // 5)) for n in range(25)]
    piles = [
        PlacedPile(str(n), at, depth=20, hard_top=layer(*at), ground_level=0) for n, at in enumerate(places)
    ]
    piles[12] = piles[12]._replace(**middle)
    return [each.pile for each in odd_hard_layers(piles)]


@pytest.mark.parametrize(
    ("middle", "found"),
    [
        ({"hard_top": 11.49}, []), ({"hard_top": 11.51}, [12]),
        ({"hard_top": 8.51}, []), ({"hard_top": 8.49}, [12]),
        ({"hard_top": 13, "ground_level": 3}, []), ({"hard_top": 10, "ground_level": 3}, [12]),
        ({"hard_top": None, "depth": 12.9}, []), ({"hard_top": None, "depth": 13.1}, [12]),
    ],
)  # fmt: skip
def test_a_hard_layer_is_held_against_the_neighbours_at_one_elevation(middle, found):
    assert grid(lambda x, y: 10.0, **middle) == found


@pytest.mark.parametrize(("top", "depth", "found"), [(6.4, 10, 0), (6.6, 10, 1), (5, 13.1, 1)])
def test_a_stratum_that_the_neighbours_passed_through_is_not_the_hard_layer(top, depth, found):
    piles = [PlacedPile(str(n), (n, 0), depth=20, hard_top=10, upper_tops=(5,)) for n in range(5)]
    assert len(list(odd_hard_layers([*piles, PlacedPile("X", (2, 1), depth=depth, hard_top=top)]))) == found


def test_a_layer_that_dips_is_no_surprise():
    assert grid(lambda x, y: 6 + 0.4 * x + 0.2 * y) == []


def drifts(factors, rig=lambda n: "R1"):
    return list(
        grout_drifts(
            [PlacedPile(str(n), None, 0.5, rig=rig(n), grout_factor=f) for n, f in enumerate(factors)]
        )
    )


@pytest.mark.parametrize(("last", "count"), [(1.259, 0), (1.261, 1), (1.141, 0), (1.139, 1)])
def test_a_drift_is_over_five_per_cent(last, count):
    assert len(drifts([1.2] * 3 + [last] * 3)) == count


def test_two_rigs_that_differ_have_not_drifted():
    assert drifts([1.2] * 6 + [1.4] * 6, rig=lambda n: n // 6) == []


def test_a_wearing_pump_is_found_in_scatter_that_alone_seldom_raises_a_word():
    scatter = np.random.default_rng(1).normal(1.3, 0.05, (200, 30))
    assert sum(bool(drifts(row)) for row in scatter) <= 6
    assert sum(bool(drifts(row * np.linspace(1, 1.2, 30))) for row in scatter) >= 190

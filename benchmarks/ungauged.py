"""Capacity from the blow count alone, against the truth, on simulated sites that each have one test pile.

A site's production piles have its pile and its hammer. Their shaft and toe resistance differ from the test
pile's by a factor of 0.6 to 1.5 each, their damping by up to 15 %, and the stroke by up to 10 %.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from analysis.driving.blow_result import BlowSetup, analyse_blow
from analysis.driving.calibration import CalibrationError, calibrated_model
from analysis.driving.formulas import gates_capacity
from analysis.driving.matching.fit import match_blow
from analysis.driving.wave_equation.graph import resistance_at
from analysis.driving.wave_equation.inputs import (
    USUAL_EFFICIENCY,
    Cushion,
    SmithHammer,
    SmithModel,
    SmithPile,
    SmithSoil,
)
from daq.quantities.units import GRAVITY
from simulators.models.hard_population import hard_specimen

FIRST_SEED, SITES, PILES = 500_000, 60, 5
SETS = (0.0025, 0.025)  # m: from 10 blows an inch to 1
KINDS = {"diesel": "open-end-diesel", "hydraulic": "hydraulic", "drop": "drop", "cushioned": "drop"}


def site(seed):
    """Yield each production pile's capacity by each method, as a share of the truth."""
    test, random = hard_specimen(seed), np.random.default_rng([seed, 15])
    kind, pile = KINDS[test.hammer_type], test.stated_pile
    longest = 1.1 * (
        stroke := test.hammer.drop / min(USUAL_EFFICIENCY[kind] * random.uniform(0.8, 1.25), 0.95)
    )
    ram, helmet = GRAVITY * test.hammer.ram_mass, GRAVITY * test.hammer.helmet_mass
    shaft = SmithPile(pile.length, pile.area, pile.modulus, pile.density)
    stated = SmithHammer(
        ram, stroke, USUAL_EFFICIENCY[kind], Cushion(test.hammer.cushion, 0.8), helmet, None, longest
    )
    soil = SmithSoil(0.8, shaft_damping=0.65) if test.ground == "clay" else SmithSoil(0.5)
    usual = SmithModel(replace(stated, pile_cushion=Cushion(test.hammer.pile_cushion, 0.8)), shaft, soil)

    setup, capture = (
        BlowSetup(replace(pile, soil=None if test.ground == "smith" else test.ground)),
        test.capture(test.struck()),
    )
    result, match = analyse_blow(setup, capture), match_blow(setup, capture)
    if result.faulty or match.poor or not SETS[0] < (result.dfn or 0) < SETS[1]:
        return
    try:
        start = replace(stated, helmet_weight=0.15 * ram)
        calibrated = calibrated_model(shaft, start, result, match, match.capacity, result.dfn)
    except CalibrationError:
        yield None
        return
    for _ in range(PILES):
        side, toe, damping, lift = random.uniform([0.6, 0.6, 0.85, 0.9], [1.5, 1.5, 1.15, 1.1])
        own = replace(
            test.soil,
            shaft=side * test.soil.shaft,
            toe=toe * test.soil.toe,
            shaft_damping=damping * test.soil.shaft_damping,
        )
        if rates := own.radiation:
            own = replace(own, radiation=rates._replace(shaft_rate=damping * rates.shaft_rate))
        blow = replace(test, soil=own, hammer=replace(test.hammer, drop=lift * test.hammer.drop)).struck()
        if SETS[0] < blow.set < SETS[1]:
            found = {"Gates": gates_capacity(ram, lift * stroke, 1 / blow.set)}
            for name, model in (
                ("Wave equation, usual values", usual),
                ("Calibrated on the test pile", calibrated),
            ):
                found[name] = resistance_at(model, 1 / blow.set, lift * stroke) or 0.0
            yield {name: capacity / own.capacity for name, capacity in found.items()}


def main(seeds=range(FIRST_SEED, FIRST_SEED + SITES)):
    ratios, sites = defaultdict(list), [list(site(seed)) for seed in seeds]
    for pile in (pile for piles in sites for pile in piles if pile):
        for name, ratio in pile.items():
            ratios[name].append(ratio)
    print("| Method | Result ÷ truth | Within 20 % | Over 30 % too high |")
    for name, own in ((name, np.array(each)) for name, each in ratios.items()):
        within, over = (abs(own - 1) <= 0.2).mean(), (own > 1.3).mean()
        print(f"| {name} | {own.mean():.2f} ± {own.std():.2f} | {within:.0%} | {over:.0%} |")
    used, refused = sum(any(piles) for piles in sites), sum(piles == [None] for piles in sites)
    print(f"{len(own)} piles on {used} sites. The test blow could not be calibrated on {refused} more.")


if __name__ == "__main__":
    main()

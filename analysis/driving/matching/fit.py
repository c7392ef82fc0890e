"""The match of one blow, and its interval. Nothing here is random, so one blow has one answer."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.driving.blow_result import BlowSetup, analyse_blow
from analysis.driving.case_method import case_waves
from analysis.driving.integrity import integrity_of
from analysis.driving.match_result import LEAST_SET, Match
from analysis.driving.matching.model import SoilParameter
from analysis.driving.matching.problem import MatchProblem, ModelRun
from analysis.driving.matching.search import search
from analysis.driving.matching.solver import SoilFit
from analysis.driving.matching.static import LoadTest, load_test
from analysis.driving.matching.unknowns import SoilLaw, Unknown
from analysis.driving.motion import Motion, motion_of
from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture

# Costs above the best. A capacity that is too high is the worse error, so lower ones are heard longer.
_AS_GOOD, _FITS_ABOVE, _FITS_BELOW = 8.0, 7.0, 20.0
# Along a shaft, sand can mimic clay of far less strength. So the less the toe bears or the pile
# moves, the longer clay is heard.
_FRICTION_PILE, _END_BEARING = 60.0, 0.4
# What no blow can show, as a share of the capacity: calibration, and α against static resistance.
_LEAST_ERROR: dict[SoilLaw, float] = {"smith": 0.07, "sand": 0.13, "silt": 0.2, "clay": 0.21}
_DEVIATIONS = 1.65
_MODEL_ERROR = 20.0  # shares of the capacity, for each share of misfit
_DAMAGED = 0.5  # shares of the capacity, for each share of impedance that is lost
_UNSLIPPED = 0.3  # of the capacity: soil that hardly slips does not show its strength
# Friction that grows with speed can pass for a strong toe. So as a clay's toe goes from the first of these
# shares of the capacity to the second, the low end falls by up to a further tenth.
_CLAY_TOE, _FALSE_TOE = (0.2, 0.3), 0.1


def match_blow(setup: BlowSetup, capture: Capture) -> Match:
    """Return the soil that best gives the measured wave up, with its capacity and interval (N)."""
    pile = setup.pile
    motion = motion_of(pile, capture.without(setup.off))
    problem, waves = MatchProblem(pile, motion), case_waves(pile, motion)
    fits, evidence = search(
        problem, waves.rmx(0.6) if waves else 0.7 * problem.force, integrity_of(pile, motion)
    )
    least = min(fit.cost for fit in fits.values())
    law = min((law for law in fits if fits[law].cost <= least + _AS_GOOD), key=lambda law: fits[law].capacity)
    x, capacity = fits[law].x, fits[law].capacity
    outcome, laws = problem.outcome(x), problem.laws(x).tolist()
    low, high = _interval(problem, fits, motion.set)
    ratio, top, length = x[Unknown.IMPEDANCE :].tolist()
    reached = outcome.reached
    return Match(
        low=low,
        high=high,
        shaft=float(reached[:-1].sum()),
        toe=float(reached[-1]),
        quality=float(np.sqrt(np.mean((outcome.computed - outcome.measured) ** 2))) / problem.force,
        computed_set=outcome.set,
        measured_set=motion.set,
        davisson=_load_test(problem, x, outcome).davisson,
        case_damping=waves.damping_for(capacity) if waves else None,
        shaft_quake=outcome.shaft_quake,
        toe_quake=laws[SoilParameter.TOE_QUAKE],
        shaft_damping=outcome.shaft_damping,
        toe_damping=laws[SoilParameter.TOE_DAMPING]
        + laws[SoilParameter.TOE_DASHPOT] / max(laws[SoilParameter.TOE], 1e3),
        toe_gap=laws[SoilParameter.GAP],
        plug_mass=laws[SoilParameter.PLUG_MASS],
        soil_law=law,
        rate_effect=laws[SoilParameter.SHAFT_RATE],
        wave_speed=pile.wave_speed * (1 + float(x[Unknown.SPEED]) / 100),
        tension=max(-float(outcome.least.min()), 0.0),
        tension_depth=(int(outcome.least.argmin()) + 1) * pile.length / problem.segments,
        compression=float(outcome.most.max()),
        damage_evidence=evidence,
        damage=(ratio, top * pile.length, min(top + length, 1) * pile.length) if ratio < 0.97 else None,
        friction=reached[:-1].astype("<f4").tobytes(),
        unknowns=x.astype("<f8").tobytes(),
    )


def _interval(
    problem: MatchProblem, fits: dict[SoilLaw, SoilFit], measured_set: float
) -> tuple[float, float]:
    """It spans every soil law that fits, each with its own doubt."""
    least = min(fit.cost for fit in fits.values())
    lows: list[float] = []
    highs: list[float] = []
    unmoved = min(max(1.5 - measured_set / LEAST_SET, 0), 1)
    at_toe = _toe_share(min(fits.values(), key=lambda fit: fit.cost))
    below = _FITS_BELOW + _FRICTION_PILE * max(1 - at_toe / _END_BEARING, unmoved)
    for law, fit in fits.items():
        lost = _DAMAGED * (1 - fit.x[Unknown.IMPEDANCE])
        elastic = max(unmoved, 1 - fit.capacity / (problem.strength(fit.x) or 1))
        share = math.hypot(_LEAST_ERROR[law], _MODEL_ERROR * fit.misfit, _UNSLIPPED * elastic, lost)
        doubt = math.hypot(share * fit.capacity, _DEVIATIONS * fit.scatter)
        false_toe = _FALSE_TOE * float(np.interp(_toe_share(fit), _CLAY_TOE, (0, 1))) * (law == "clay")
        lows += [max(fit.capacity * (1 - false_toe) - doubt, 0.0)] * (fit.cost <= least + below)
        highs += [fit.capacity + doubt] * (fit.cost <= least + _FITS_ABOVE)
    return min(lows), max(highs)


def _toe_share(fit: SoilFit) -> float:
    return float(fit.x[Unknown.TOE] / (fit.x[: Unknown.TOE + 1].sum() or 1))


def curves_of(setup: BlowSetup, motion: Motion, match: Match) -> tuple[ModelRun, LoadTest]:
    """Return the matched model's wave up, and its static load test, for plotting."""
    problem, x = MatchProblem(setup.pile, motion), np.frombuffer(match.unknowns, "<f8").copy()
    outcome = problem.outcome(x)
    return outcome, _load_test(problem, x, outcome)


def _load_test(problem: MatchProblem, x: Floats, outcome: ModelRun) -> LoadTest:
    toe_quake = problem.laws(x)[SoilParameter.TOE_QUAKE]
    return load_test(
        problem.pile, problem.ratios(x[None])[0], outcome.reached, outcome.shaft_quake, toe_quake
    )


def warm_up() -> None:
    """Compile or load the machine code, so that the first real blow does not wait for it."""
    time = np.arange(-0.01, 0.06, 1e-4)
    wave = np.sin(np.pi * np.clip(time / 0.005, 0, 1))[:, None] ** 2
    setup = BlowSetup(DrivenPile(10.0, 0.01, 200e9, 8000.0))
    capture = Capture(1e4, wave * 4e-4, wave * 2.0, trigger=105, integrated=True)
    analyse_blow(setup, capture)
    match_blow(setup, capture)

"""Every soil that fits a blow, with the damage that the pile must have for any to fit."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.integrity import SAME_PLACE, SUSPECT, Integrity
from analysis.driving.matching.problem import MatchProblem
from analysis.driving.matching.solver import LEAST_MISFIT, READINGS, SoilFit, solve
from analysis.driving.matching.unknowns import KNOTS, TOE_SHARES, SoilLaw, Unknown, priors_of

_STEPS = 14
_HOPELESS = 25.0  # of cost above the best
_LEVEL, _ALIKE = 5.0, 45.0  # of cost above the best, between which a law is tried again from the best's soil
_CLOSE = 0.0013  # a misfit that can hide little
_LOOSE = 0.0025  # a misfit above which damage needs more evidence
_GOOD = 0.004  # a misfit at which no other start is tried
_SIZES = np.array([0.4, 0.6, 0.8, 1.0, 1.3, 1.6])  # of a first guess at the capacity
_WORTH_TRYING = 0.2  # of the squared misfit, that damage must promise to remove
# The cost that damage must remove. A slight loss also mends what the soil's model gets wrong, so needs more.
_PLAIN, _HEAVY, _ECHOED = 25.0, 9.0, 9.0
_PROMISING = 3.0  # of cost, for which heavier damage is tried in the same place
_HEAVY_LOSS = 0.75  # of the impedance that is left
_TOPS = np.linspace(0.08, 0.92, 18)  # of the pile's length
_NECK = 1.5  # m
_TRIAL_IMPEDANCE = 0.7

Fits = dict[SoilLaw, SoilFit]


class SoilSearch(NamedTuple):
    fits: Fits
    evidence: float = 0.0
    """By how much damage lowered the cost, if the fits have any."""


def search(problem: MatchProblem, guess: float, echo: Integrity) -> SoilSearch:
    """Return the best fit of each soil law that the job allows, from a guess at the capacity (N) and BTA."""
    laws: list[SoilLaw] = [problem.pile.soil] if problem.pile.soil else ["sand", "clay"]
    laws.append("smith")
    total = float(np.clip(guess / problem.force, 0.15, 2))
    sound = _from_scratch(problem, laws, total, np.ones(3))
    damaged: Fits = {}
    echoed = echo.depth / problem.pile.length if echo.depth and (echo.bta or 0) < SUSPECT else None
    if scanned := _with_damage(problem, _best(sound), sound[_best(sound)], echoed):
        damaged[_best(sound)] = scanned
    if min(fit.misfit for fit in [*sound.values(), *damaged.values()]) > _GOOD:
        # A sound pile's soil is a poor start for a broken one, so the echo is tried with a fresh soil.
        if echoed and (echo.bta or 0) < _TRIAL_IMPEDANCE + 0.1:
            place = np.array([max(echo.bta or 0, 0.3), echoed, 1])
            damaged = _better(damaged, _from_scratch(problem, laws, total, place, _least(sound | damaged)))
        else:
            sound = _better(sound, _from_scratch(problem, laws, total, np.ones(3), _least(sound), 0.3))
    sound = _shared(problem, laws, sound) if _least(damaged) > _least(sound) - 2 * _PLAIN else sound
    if not damaged or _least(sound) - _least(damaged) < _evidence_needed(damaged[_best(damaged)], echoed):
        return SoilSearch(sound)
    damaged = _shared(problem, laws, damaged)
    return SoilSearch(damaged, _least(sound) - _least(damaged))


def _evidence_needed(damaged: SoilFit, echoed: float | None) -> float:
    """With no echo to show it, damage that still leaves a loose fit may only be mending the soil's model."""
    if echoed and abs(damaged.x[Unknown.DAMAGE_TOP] - echoed) < SAME_PLACE:
        return _ECHOED
    needed = _HEAVY if damaged.x[Unknown.IMPEDANCE] < _HEAVY_LOSS else _PLAIN
    return needed * min(max(damaged.misfit / _LOOSE, 1), 2)


def _best(fits: Fits) -> SoilLaw:
    return min(fits, key=lambda law: fits[law].cost)


def _least(fits: Fits) -> float:
    return min((fit.cost for fit in fits.values()), default=np.inf)


def _better(old: Fits, new: Fits) -> Fits:
    return old | {law: fit for law, fit in new.items() if law not in old or fit.cost < old[law].cost}


def _fit(problem: MatchProblem, law: SoilLaw, x: Floats, steps: int, give_up: float = np.inf) -> SoilFit:
    priors = priors_of(law, steel=problem.pile.is_steel, damaged=bool(x[Unknown.IMPEDANCE] < 1))
    return solve(problem.misfits, x, priors, steps, give_up)


def _usual(problem: MatchProblem, law: SoilLaw) -> Floats:
    return priors_of(law, steel=problem.pile.is_steel, damaged=False).usual.copy()


def _sized(problem: MatchProblem, x: Floats) -> tuple[float, Floats]:
    """The misfit and unknowns of the best of a few sizes of this soil."""
    xs = np.tile(x, (len(_SIZES), 1))
    xs[:, : KNOTS + 1] *= _SIZES[:, None]
    misfits = np.linalg.norm(problem.misfits(xs)[0], axis=1)
    return float(misfits.min()), xs[misfits.argmin()]


def _from_scratch(
    problem: MatchProblem,
    laws: list[SoilLaw],
    total: float,
    damage: Floats,
    least: float = np.inf,
    more_toe: float = 0.0,
) -> Fits:
    """The law that starts nearest goes first, so that the others can be given up early."""
    starts, fits = {}, {}
    for law in laws:
        x, toe = _usual(problem, law), TOE_SHARES[law][0] + more_toe
        x[:KNOTS] = total * (1 - toe) * np.linspace(0.3, 1.7, KNOTS) / (KNOTS - 1)
        x[Unknown.TOE], x[Unknown.IMPEDANCE :] = total * toe, damage
        starts[law] = _sized(problem, x)
    for law in sorted(laws, key=lambda law: starts[law][0]):
        fits[law] = _fit(problem, law, starts[law][1], _STEPS, least + _HOPELESS)
        least = min(least, fits[law].cost)
    return fits


def _shared(problem: MatchProblem, laws: list[SoilLaw], fits: Fits) -> Fits:
    """Starts the other laws from the best one's soil, so that none is ruled out by a poor start."""
    best = _best(fits)
    found = fits[best]
    for law in laws:
        behind = fits[law].cost - found.cost if law in fits else _ALIKE
        if behind < _LEVEL or (behind > _ALIKE and "smith" in (law, best)):
            continue
        x, own = found.x.copy(), _usual(problem, law)
        rates = slice(Unknown.SHAFT_RATE, Unknown.TOE_RATE + 1)
        if "smith" in (law, best):
            x[Unknown.SHAFT_DAMPING : Unknown.LOCKED_SLOPE] = own[
                Unknown.SHAFT_DAMPING : Unknown.LOCKED_SLOPE
            ]
            x[Unknown.VISCOSITY] = found.x[Unknown.VISCOSITY]
            x = _sized(problem, x)[1]
        else:  # the same strength at a slip of 1 m/s
            x[: KNOTS + 1] *= ((1 + x[rates]) / (1 + own[rates])).repeat([KNOTS, 1])
            x[rates] = own[rates]
        fits = _better(fits, {law: _fit(problem, law, x, _STEPS // 2, found.cost + _HOPELESS)})
    return _shared(problem, laws, fits) if _least(fits) < found.cost - _LEVEL else fits


def _with_damage(problem: MatchProblem, law: SoilLaw, sound: SoilFit, echoed: float | None) -> SoilFit | None:
    """Tries a neck, and a loss down to the toe, at each depth. The likeliest of each is fitted."""
    places = [(top, length) for length in (1, _NECK / problem.pile.length) for top in _TOPS]
    xs = np.tile(sound.x, (len(places) + 1, 1))
    xs[1:, Unknown.IMPEDANCE], xs[1:, Unknown.DAMAGE_TOP :] = _TRIAL_IMPEDANCE, places
    errors = problem.misfits(xs)[0]
    # What the soil could do as well is no sign of damage, so that is taken out of each echo.
    loose, noise = sound.priors.high > sound.priors.low, sound.misfit**2 + LEAST_MISFIT**2
    normal = sound.slopes @ sound.slopes.T + noise / READINGS * sound.priors.precision[np.ix_(loose, loose)]
    echoes = errors[1:] - errors[0]
    own = echoes - np.linalg.solve(normal, sound.slopes @ echoes.T).T @ sound.slopes
    promise = np.maximum(-own @ errors[0], 0) ** 2 / ((echoes * own).sum(axis=1) + 1e-12) / noise
    if echoed:
        promise[np.abs(xs[1:, Unknown.DAMAGE_TOP] - echoed) < SAME_PLACE / 2] += _WORTH_TRYING
    chosen = promise.reshape(2, -1).argmax(axis=1) + np.array([0, len(_TOPS)])
    worth = _WORTH_TRYING * min(_CLOSE / max(sound.misfit, 1e-9), 1) ** 2  # a poor fit hides more
    tries = [_fit(problem, law, xs[1 + n], 4) for n in chosen if promise[n] >= worth]
    if not tries:
        return None
    found = _fit(problem, law, min(tries, key=lambda fit: fit.cost).x, _STEPS, sound.cost)
    if found.x[Unknown.IMPEDANCE] < _HEAVY_LOSS or sound.cost - found.cost < _PROMISING:
        return found
    # The soil of a sound pile has grown to hide the damage, and holds the fit at a slight loss.
    damage = np.array([0.5, *found.x[Unknown.DAMAGE_TOP :]])
    fresh = _from_scratch(problem, [law], sound.capacity / problem.force, damage, found.cost)[law]
    return min(found, fresh, key=lambda fit: fit.cost)

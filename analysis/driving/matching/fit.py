"""The match of one blow, and its interval. Nothing here is random, so one blow has one answer."""

import numpy as np

from analysis.arrays import Floats
from analysis.driving.blow_result import BlowSetup, analyse_blow
from analysis.driving.case_method import case_waves
from analysis.driving.integrity import integrity_of
from analysis.driving.match_result import Match
from analysis.driving.matching.model import SoilParameter
from analysis.driving.matching.problem import KNOTS, SOUND, MatchProblem, ModelRun
from analysis.driving.matching.solver import least_squares
from analysis.driving.matching.static import LoadTest, load_test
from analysis.driving.motion import Motion, motion_of
from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture

_GOOD = 0.006  # a quality at which no other start is tried
_WORTH_DAMAGE = 0.3  # of the cost: damage that BTA did not show must cut it to this
_MODEL_ERROR = 0.004  # a soil fits about as well if it adds no more than this, and the best one's error
_LEAST_ERROR = 0.05  # of the capacity, for what no fit can see, such as calibration
_PROBE = 0.12  # of the capacity

_Fit = tuple[Floats, float]


def match_blow(setup: BlowSetup, capture: Capture) -> Match:
    """Return the soil that best gives the measured wave up, with its capacity and interval (N)."""
    pile = setup.pile
    motion = motion_of(pile, capture.without(setup.off))
    problem, waves = MatchProblem(pile, motion), case_waves(pile, motion)
    x, cost = _best_fit(problem, motion, waves.rmx(0.6) if waves else 0.7 * problem.force)
    outcome, laws = problem.outcome(x), problem.laws(x).tolist()
    quality, capacity = float(np.linalg.norm(problem.misfits(x[None])[0])), float(outcome.reached.sum())
    low, high = (_bound(problem, x, cost, quality, side) for side in (-1, 1))
    ratio, top, length = x[SOUND:].tolist() or (1.0, 0.0, 0.0)
    return Match(
        low=low * capacity,
        high=high * capacity,
        shaft=float(outcome.reached[:-1].sum()),
        toe=float(outcome.reached[-1]),
        quality=quality,
        computed_set=outcome.set,
        measured_set=float(motion.displacement[-1]),
        davisson=_load_test(problem, x, outcome).davisson,
        case_damping=waves.damping_for(capacity) if waves else None,
        shaft_quake=laws[SoilParameter.SHAFT_QUAKE],
        toe_quake=laws[SoilParameter.TOE_QUAKE],
        shaft_damping=laws[SoilParameter.SHAFT_DAMPING],
        toe_damping=laws[SoilParameter.TOE_DAMPING],
        toe_gap=laws[SoilParameter.GAP],
        plug_mass=laws[SoilParameter.PLUG_MASS],
        damage=(ratio, top * pile.length, min(top + length, 1) * pile.length) if ratio < 0.97 else None,
        friction=outcome.reached[:-1].astype("<f4").tobytes(),
        unknowns=x.astype("<f8").tobytes(),
    )


def curves_of(setup: BlowSetup, motion: Motion, match: Match) -> tuple[ModelRun, LoadTest]:
    """Return the matched model's wave up, and its static load test, for plotting."""
    problem, x = MatchProblem(setup.pile, motion), np.frombuffer(match.unknowns, "<f8").copy()
    outcome = problem.outcome(x)
    return outcome, _load_test(problem, x, outcome)


def _load_test(problem: MatchProblem, x: Floats, outcome: ModelRun) -> LoadTest:
    ratios, laws = problem.impedances(x[None])[0] / problem.pile.impedance, problem.laws(x)
    return load_test(
        problem.pile, ratios, outcome.reached, laws[SoilParameter.SHAFT_QUAKE], laws[SoilParameter.TOE_QUAKE]
    )


def _solve(problem: MatchProblem, x: Floats, steps: int = 25, total: float | None = None) -> _Fit:
    """With `total`, the ultimate resistance is held there."""

    def residuals(xs: Floats) -> Floats:
        held = [0.5 * (xs[:, : KNOTS + 1].sum(axis=1, keepdims=True) / total - 1)] if total else []
        return np.hstack([problem.misfits(xs)[0], problem.penalties(xs), *held])

    return least_squares(residuals, x, problem.low[: len(x)], problem.high[: len(x)], steps)


def _best_fit(problem: MatchProblem, motion: Motion, guess: float) -> _Fit:
    integrity, pile = integrity_of(problem.pile, motion), problem.pile
    # The damage may run on to the toe, or be a short neck, whose two echoes partly cancel.
    bta, top = integrity.bta or 0.0, (integrity.depth or 0.0) / pile.length
    damages = [[bta, top, 1.0], [bta**2, top, 2 / pile.length]] if integrity.depth else [[]]
    fits: list[_Fit] = []
    for shaft_share in (0.6, 0.2):
        for damage in damages:
            if not fits or min(cost for _, cost in fits) > _GOOD**2:
                fits.append(_solve(problem, np.r_[problem.start(guess, shaft_share), damage]))
    x, cost = min(fits, key=lambda fit: fit[1])
    if cost > _GOOD**2:
        # Heavy friction can hide damage from BTA, and a uniform pile would then be matched too high.
        tries = [_solve(problem, np.r_[x[:SOUND], 0.7, depth, 1.0], 3) for depth in (0.3, 0.5, 0.7, 0.85)]
        damaged = _solve(problem, min(tries, key=lambda fit: fit[1])[0])
        if damaged[1] < (cost if integrity.depth else _WORTH_DAMAGE * cost):
            return damaged
    return x, cost


def _bound(problem: MatchProblem, x: Floats, cost: float, quality: float, side: int) -> float:
    """How far the capacity can go, as a multiple of the best, with all else fitted again to suit."""
    allowed, capacity = _MODEL_ERROR**2 + quality**2, float(problem.misfits(x[None])[1][0])
    if capacity <= 0:
        return 1.0
    # Resistance that was not mobilised costs nothing to remove, so it goes first on the way down.
    ultimate = float(x[: KNOTS + 1].sum())
    total = (capacity / problem.force if side < 0 else ultimate) * (1 + side * _PROBE)
    moved = x.copy()
    moved[: KNOTS + 1] *= total / ultimate
    moved, moved_cost = _solve(problem, moved, 6, total)
    change = abs(float(problem.misfits(moved[None])[1][0]) / capacity - 1)
    reach = change * (allowed / max(moved_cost - cost, allowed / 16)) ** 0.5  # the cost is near a parabola
    return max(1 + side * float(np.hypot(reach, _LEAST_ERROR)), 0.0)


def warm_up() -> None:
    """Compile or load the machine code, so that the first real blow does not wait for it."""
    time = np.arange(-0.01, 0.06, 1e-4)
    wave = np.sin(np.pi * np.clip(time / 0.005, 0, 1))[:, None] ** 2
    setup = BlowSetup(DrivenPile(10.0, 0.01, 200e9, 8000.0))
    capture = Capture(1e4, wave * 4e-4, wave * 2.0, trigger=105, integrated=True)
    analyse_blow(setup, capture)
    match_blow(setup, capture)

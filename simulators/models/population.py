"""Varied piles, hammers and soils with known answers, for measuring how well each method does."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture
from daq.quantities.units import GRAVITY
from simulators.models.hammer import Damage, HammerModel, SimulatedBlow, SoilModel, strike

_BEFORE = 0.02  # s of quiet before the blow
_DURATION = 0.23  # s of the blow itself


@dataclass(frozen=True, slots=True)
class Specimen:
    seed: int
    pile: DrivenPile
    hammer: HammerModel
    soil: SoilModel
    damage: Damage | None
    rate: int

    def struck(self) -> SimulatedBlow:
        return strike(self.pile, self.hammer, self.soil, self.rate, _DURATION, self.damage)

    def capture(self) -> Capture:
        signals = gauge_signals(self.pile, self.struck(), self.rate, np.random.default_rng(self.seed))
        strain = signals[:, :2]
        trigger = int(np.argmax(np.abs(strain - strain[0]).mean(axis=1) > 50e-6))
        return Capture(self.rate, strain, signals[:, 2:], trigger)


def gauge_signals(pile: DrivenPile, blow: SimulatedBlow, rate: int, noise: np.random.Generator) -> Floats:
    """Return two strains and two accelerations (m/s²), with real gauges' offsets, bending and noise."""
    strain, bending = blow.force / (pile.modulus * pile.area), noise.uniform(-0.1, 0.1)
    # A converter's filter averages over each sample, which keeps the area under a sharp peak.
    acceleration = np.gradient(blow.velocity, 1 / rate)
    shifted = [acceleration + noise.normal(0, 0.25 * GRAVITY) for _ in range(2)]
    signals = np.column_stack([strain * (1 + bending), strain * (1 - bending), *shifted])
    signals = np.pad(signals, ((round(_BEFORE * rate), 0), (0, 0))) + np.array([31e-6, -22e-6, 4.0, -2.5])
    return np.asarray(signals + noise.normal(0, [1e-6, 1e-6, 0.1 * GRAVITY, 0.1 * GRAVITY], signals.shape))


def specimen(seed: int, *, nonlinear: bool = False, damaged: bool = False, length: float = 0.0) -> Specimen:
    """Return a steel or concrete pile of 8 to 55 m, with a hammer that suits it."""
    random = np.random.default_rng([seed, nonlinear, damaged])

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    steel = random.random() < 0.6
    length = length or between(15 if damaged else 8, 55 if steel else 35)
    if steel:
        pile = DrivenPile(length, between(0.005, 0.035), 207e9, 7850.0, case_damping=0.6)
    else:
        pile = DrivenPile(length, between(0.06, 0.25), between(32e9, 45e9), 2450.0, case_damping=0.6)
    ram = pile.impedance * (between(0.004, 0.011) if steel else between(0.002, 0.006))
    rise = between(0.001, 0.004) if steel or damaged else between(0.002, 0.007)
    hammer = HammerModel(
        ram_mass=ram,
        drop=between(0.7, 1.6) if steel else between(0.35, 0.9),
        cushion=1.5 * pile.impedance / rise,
        helmet_mass=ram * random.uniform(0, 0.2),
        restitution=random.uniform(0.75, 1),
    )
    free = strike(pile, hammer, SoilModel(0, 0), 10_000, 0.012)
    push = (free.force + pile.impedance * free.velocity).max() / 2
    capacity, toe_share = push * between(0.3, 1.15), random.uniform(0.1, 0.8)
    layers = random.uniform(0.4, 1.6, 9) * np.linspace(random.random(), 1, 9)
    layers[: random.integers(1, 4)] = 0
    soil = SoilModel(
        shaft=capacity * (1 - toe_share),
        toe=capacity * toe_share,
        profile=tuple(layers.tolist()),
        shaft_quake=between(0.0015, 0.0035),
        toe_quake=between(0.002, 0.005),
        shaft_damping=between(0.16, 0.7),
        toe_damping=between(0.3, 0.7),
        viscous=random.random() < 0.5,
        exponent=random.uniform(0.2, 0.7) if nonlinear else 1.0,
        softening=random.uniform(0, 0.3) if nonlinear else 0.0,
        plug_mass=pile.mass * random.uniform(0, 0.08) if nonlinear else 0.0,
    )
    damage = Damage(length * random.uniform(0.25, 0.75), random.uniform(0.45, 0.78)) if damaged else None
    return Specimen(seed, pile, hammer, soil, damage, int(random.choice([10_000, 20_000])))

"""Blows as a site gives them: real hammers, soil that radiates, locked-in stress, and imperfect gauges."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analysis.driving.pile import DrivenPile
from analysis.driving.trigger import Capture, Trigger, TriggerSettings
from daq.quantities.units import GRAVITY
from simulators.models.hammer import Damage, HammerModel, Radiation, SimulatedBlow, SoilModel, strike

HammerType = Literal["diesel", "hydraulic", "drop", "cushioned"]
Ground = Literal["smith", "sand", "clay"]
HAMMERS: tuple[HammerType, ...] = ("diesel", "hydraulic", "drop", "cushioned")
GROUNDS: tuple[Ground, ...] = ("smith", "sand", "clay")
RATE = 10_000  # Hz
_SECONDS = 0.4  # that are simulated, to see where the pile comes to rest


@dataclass(frozen=True, slots=True)
class HardSpecimen:
    seed: int
    ground: Ground
    hammer_type: HammerType
    pile: DrivenPile
    hammer: HammerModel
    soil: SoilModel
    damage: Damage | None
    earlier: int
    stated_speed: float
    """The job's wave speed ÷ the pile's."""
    before: float
    after: float
    """Seconds that are recorded either side of the impact."""

    @property
    def stated_pile(self) -> DrivenPile:
        """As the job describes it."""
        return replace(self.pile, modulus=self.pile.modulus * self.stated_speed**2, width=None)

    def struck(self) -> SimulatedBlow:
        return strike(self.pile, self.hammer, self.soil, RATE, _SECONDS, self.damage, self.earlier)

    def capture(self, blow: SimulatedBlow) -> Capture:
        """Return what two strain gauges and two accelerometers record of it, each out by up to 2 %."""
        noise, before = np.random.default_rng(self.seed), round(self.before * RATE)
        strain = blow.force / (self.pile.modulus * self.pile.area) * noise.uniform(0.98, 1.02)
        bending, acceleration = noise.uniform(-0.18, 0.18), blow.acceleration * noise.uniform(0.98, 1.02)
        impact = int(np.argmax(blow.force > 1.05 * self.hammer.precompression))
        landed = np.arange(len(strain)) >= impact
        shifted = [acceleration + landed * noise.normal(0, 0.3 * GRAVITY) for _ in range(2)]
        signals = np.column_stack([strain * (1 + bending), strain * (1 - bending), *shifted])
        signals = np.pad(signals, ((before, 0), (0, 0)))[impact : impact + before + round(self.after * RATE)]
        signals += noise.normal([31e-6, -22e-6, 4, -2.5], [1e-6, 1e-6, 1, 1], signals.shape)
        trigger = Trigger(TriggerSettings(pre_trigger=self.before), RATE, 2)
        return (trigger.add(0, signals) + trigger.flush())[0]


def hard_specimen(seed: int, *, damaged: bool = False) -> HardSpecimen:
    """Return a pile of 10 to 45 m. Seeds take the soils and hammers in turn, and one in five has 100 ms."""
    random = np.random.default_rng([seed, damaged, 14])
    ground, kind, between = GROUNDS[seed % 3], HAMMERS[seed % 4], random.uniform
    steel, width = random.random() < 0.5, between(0.3, 0.6)
    if steel:
        pile = DrivenPile(between(10, 45), math.pi * width * between(0.01, 0.02), 207e9, 7850.0, 0.6)
    else:
        pile = DrivenPile(between(10, 26), 0.8 * width**2, 40e9, 2450.0, 0.6)
    pile = replace(pile, width=width)
    hammer = _hammer(kind, pile, random, steel=steel)
    free = strike(pile, hammer, SoilModel(0, 0), RATE, 0.09)
    capacity = (free.force + pile.impedance * free.velocity).max() / 2 * between(0.3, 0.8)
    share = between(*{"smith": (0.3, 0.75), "sand": (0.25, 0.7), "clay": (0.7, 0.92)}[ground])
    layers = between(0.6, 1.4, 13) * np.linspace(between(0.1, 1), 1, 13)
    layers[: random.integers(1, 4)] = 0
    radiation = {
        "sand": Radiation(between(30e6, 90e6), between(0.1, 0.4), between(0, 0.1)),
        "clay": Radiation(between(10e6, 40e6), between(0.6, 1.4), between(0.2, 0.6)),
    }
    soil = SoilModel(
        shaft=capacity * share,
        toe=capacity * (1 - share),
        profile=tuple(layers.tolist()),
        shaft_quake=between(0.0015, 0.004),
        toe_quake=between(0.0025, 0.008),
        shaft_damping=between(0.16, 0.65),
        toe_damping=between(0.3, 0.55),
        viscous=random.random() < 0.5,
        plug_mass=between(0, 1200) * width**3,
        radiation=radiation.get(ground),
    )
    # Half the section is lost: over a metre or two, from part way down, or near the toe.
    place, reach = ((0.25, 0.75), between(1, 2)) if seed % 5 < 2 else ((0.25, 0.9), math.inf)
    damage = Damage(pile.length * between(*place), 0.5, reach) if damaged else None
    stated, earlier = 1.0 if steel else between(0.97, 1.03), 2 * (random.random() < 0.8)
    record = (0.015, 0.085) if random.random() < 0.2 else (0.03, 0.17)
    return HardSpecimen(seed, ground, kind, pile, hammer, soil, damage, earlier, stated, *record)


def _hammer(kind: HammerType, pile: DrivenPile, random: np.random.Generator, *, steel: bool) -> HammerModel:
    between = random.uniform
    ram = pile.impedance * (between(0.003, 0.008) if steel else between(0.0012, 0.004))
    speed = between(5.2, 6.5) if kind == "diesel" else between(3.2, 4.5)
    rise = between(*{"hydraulic": (0.0003, 0.0007), "cushioned": (0.0015, 0.004)}.get(kind, (0.0006, 0.002)))
    return HammerModel(
        ram_mass=ram,
        drop=speed**2 / (2 * GRAVITY),
        cushion=1.5 * pile.impedance / rise,
        helmet_mass=ram * between(0.1, 0.25),
        restitution=between(0.8, 0.95),
        pile_cushion=pile.impedance / (0.00015 if steel else between(0.001, 0.005)),
        precompression=ram * between(80, 130) * (kind == "diesel"),
        bounces=True,
    )

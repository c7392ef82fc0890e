"""A pile driven through layers by a diesel hammer, with its gauges and a depth wire sent as blocks."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.pile import DrivenPile
from daq.config.files import job_from
from daq.processing.recording import Recording, job_entry
from daq.quantities.units import FOOT, GRAVITY
from daq.storage.entries import Entry
from drivers.protocols import blocks
from simulators.models.hammer import Damage, HammerModel, SoilModel, strike
from simulators.models.population import gauge_signals

RATE = 10_000  # Hz
PIPE = DrivenPile(length=17.5, area=0.0095, modulus=207e9, density=7850.0, case_damping=0.9, width=0.324)
GAUGE_FAULTS = ("dead-gauge", "reversed", "clipped", "bending", "drift", "lost-samples")
FAULTS = ("damage", "overstress", "restrike", "vibratory", *GAUGE_FAULTS)

_COUNTS = np.array([0.1e-6, 0.1e-6, 0.05 * GRAVITY, 0.05 * GRAVITY, 1e-3])
_BLOCK = 250  # samples
_START, _END = 12.0, 14.4  # m of penetration
_FAULT_AT = 13.0
_RAM, _EFFICIENCY = 2200.0, 0.55
# Depth, toe resistance, and friction a metre: fill, soft clay, a lens of sand, clay, and dense sand.
_LAYERS = np.array(
    [
        (0.0, 200e3, 20e3),
        (12.3, 160e3, 42e3),
        (12.7, 480e3, 60e3),
        (13.1, 200e3, 45e3),
        (13.7, 260e3, 50e3),
        (14.4, 950e3, 110e3),
        (20.0, 1300e3, 130e3),
    ]
)


class Burst(NamedTuple):
    """Samples from `time` on: two strains, two accelerations and the depth from its start."""

    time: float
    signals: Floats


def job_document(pile: DrivenPile) -> dict[str, Any]:
    channels = {
        f"{kind}_{n}": {"field": f"{kind[0]}{n}", "per_count": step, "serial": f"SIM-{kind[0].upper()}{n}"}
        for kind, step in {"strain": "0.1 microstrain", "accel": "0.05 g"}.items()
        for n in (1, 2)
    }
    return {
        "synthetic": True,
        "pile": {
            "id": "D-21",
            "kind": "driven",
            "material": "steel",
            "yield_strength": "310 MPa",
            "length_below_gauges": f"{pile.length:g} m",
            "area": f"{pile.area * 1e4:g} cm^2",
            "modulus": f"{pile.modulus / 1e9:g} GPa",
            "density": f"{pile.density:g} kg/m^3",
            "width": f"{(pile.width or 0.4) * 1e3:g} mm",
            "case_damping": pile.case_damping or 0.0,
            "start_depth": f"{_START:g} m",
        },
        "hammer": {"kind": "open-end-diesel", "ram_weight": f"{_RAM * GRAVITY / 1e3:.1f} kN"},
        "criteria": {"capacity": "1200 kN", "min_depth": "14 m"},
        "source": [{"url": "loop://", "format": "blocks", "fields": ["s1", "s2", "a1", "a2", "wire"]}],
        "channels": channels | {"depth": {"field": "wire", "per_count": "1 mm"}},
    }


def soil_at(depth: float, set_up: float = 1.0) -> SoilModel:
    along = np.linspace(depth - PIPE.length, depth, 60)
    friction = np.interp(along, _LAYERS[:, 0], _LAYERS[:, 2], left=0)
    toe = float(np.interp(depth, _LAYERS[:, 0], _LAYERS[:, 1]))
    shaft = set_up * float(friction.mean()) * PIPE.length
    return SoilModel(shaft, toe, tuple(friction.tolist()), shaft_damping=0.2, toe_damping=0.25, viscous=False)


def drive(faults: Sequence[str], seed: int) -> Iterator[Burst]:
    """Yield each blow's signals, until the pile is at its depth."""
    noise, depth, time = np.random.default_rng(seed), _START, 0.0
    restrikes = 6 * ("restrike" in faults)
    set_up, since_fault = 1.0, 0
    while since_fault < 25 or "damage" not in faults:
        if depth >= _END:
            if not restrikes:
                return
            time += 2 * 3600 * (set_up == 1)
            set_up, restrikes = 1.6, restrikes - 1
        since_fault += depth >= _FAULT_AT
        soil = soil_at(depth, set_up)
        stroke = (1.7 + soil.capacity / 2.2e6) * noise.normal(1, 0.015)
        stroke *= 2.8 if "overstress" in faults and 0 < since_fault <= 8 else 1
        damage = Damage(9.0, max(1 - 0.04 * since_fault, 0.55)) if "damage" in faults else None
        hammer = HammerModel(_RAM, _EFFICIENCY * stroke, 5e8, 200.0, 0.85)
        blow = strike(PIPE, hammer, soil, RATE, 0.24, damage)
        signals = gauge_signals(PIPE, blow, RATE, noise)
        moved = np.pad(blow.displacement, (len(signals) - len(blow.displacement), 0))
        signals = np.column_stack([signals, depth - _START + moved])
        time += math.sqrt((stroke / FOOT + 0.3) / 4.01)
        yield Burst(time, _spoil(signals, faults, since_fault))
        depth += float(moved[-500:].mean())


def _spoil(signals: Floats, faults: Sequence[str], since_fault: int) -> Floats:
    """Return `signals` with the gauge faults. A dead gauge stays dead, and the others last eight blows."""
    if since_fault and "dead-gauge" in faults:
        signals[:, 1] = signals[0, 1]
    for fault in faults if 0 < since_fault <= 8 else ():
        if fault == "reversed":
            signals[:, 3] *= -1
        elif fault == "clipped":
            signals[:, 2] = np.minimum(signals[:, 2], 0.6 * signals[:, 2].max())
        elif fault == "bending":
            signals[:, :2] *= (1.45, 0.55)
        elif fault == "drift":
            signals[250:, 2] += 4 * GRAVITY
        elif fault == "lost-samples":
            signals[_BLOCK] = np.nan
    return signals


def _vibrate(seconds: int, seed: int) -> Iterator[Burst]:
    """Yield each second of a rigid pile at 25 Hz, with the force that a steady motion in cubic soil needs."""
    noise, omega = np.random.default_rng(seed), math.tau * 25
    for second in range(seconds):
        x = 0.004 * np.sin(omega * np.arange(RATE) / RATE)
        force = -PIPE.mass * omega**2 * x + (500e3 + 10e3 * second) * (x / 0.004) ** 3
        strain, acceleration = force / (PIPE.modulus * PIPE.area), -(omega**2) * x
        signals = np.column_stack([strain, strain, acceleration, acceleration, 0.03 * second + 0 * x])
        yield Burst(second, signals + noise.normal(0, [1e-6, 1e-6, 1, 1, 0], signals.shape))


def block_entries(bursts: Iterable[Burst]) -> Iterator[Entry]:
    """Yield the bursts as encoded blocks. One that holds NaN is left out, as if it were lost."""
    for time, signals in bursts:
        for at in range(0, len(signals), _BLOCK):
            counts = np.clip(np.rint(signals[at : at + _BLOCK] / _COUNTS), -32768, 32767)
            if not np.isnan(counts).any():
                first = round(time * RATE) + at
                block = blocks.Block(len(_COUNTS), RATE, 1, first, counts.astype("<i2").tobytes())
                yield Entry("bytes", (first + len(counts)) / RATE, blocks.encode(block), 0)


def log_drive(blows: int | None = None, faults: Sequence[str] = (), *, seed: int = 0) -> Recording:
    """Return the recording of the whole pile, or of its first `blows`."""
    document, vibratory = job_document(PIPE), "vibratory" in faults
    if vibratory:
        document |= {"hammer": {"kind": "vibratory"}, "criteria": {}}
    job = job_from(document, "the simulated hammer")

    def entries() -> Iterator[Entry]:
        yield job_entry(job)
        yield from block_entries(islice(_vibrate(60, seed) if vibratory else drive(faults, seed), blows))

    return Recording("the simulated hammer", job, entries)

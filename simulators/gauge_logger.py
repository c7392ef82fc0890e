"""Two strain gauges and two accelerometers on a simulated pile, sent as blocks around each blow."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from analysis.driving.pile import DrivenPile
from daq.entries import Entry
from daq.job.files import job_from
from daq.recordings import Recording, job_entry
from daq.units import GRAVITY
from drivers.formats import blocks
from simulators.hammer import PIPE, Hammer, Soil, Strikes, strike

RATE = 10_000  # Hz
_COUNTS = np.array([0.1e-6, 0.1e-6, 0.05 * GRAVITY, 0.05 * GRAVITY])
_BEFORE, _BLOCK = 250, 250  # samples
_INTERVAL = 1.4  # s between blows


def _job_document(pile: DrivenPile) -> dict[str, Any]:
    fields = ["s1", "s2", "a1", "a2"]
    return {
        "synthetic": True,
        "pile": {
            "id": pile.id,
            "kind": "driven",
            "length_below_gauges": f"{pile.length:g} m",
            "area": f"{pile.area * 1e4:g} cm^2",
            "modulus": f"{pile.modulus / 1e9:g} GPa",
            "density": f"{pile.density:g} kg/m^3",
            "case_damping": pile.case_damping or 0.0,
        },
        "source": [{"url": "loop://", "format": "blocks", "fields": fields}],
        "channels": {
            **{f"strain_{n}": {"field": f"s{n}", "per_count": "0.1 microstrain"} for n in (1, 2)},
            **{f"accel_{n}": {"field": f"a{n}", "per_count": "0.05 g"} for n in (1, 2)},
        },
    }


def log_strikes(pile: DrivenPile, strikes: Strikes, *, seed: int = 0) -> Recording:
    """With the offsets, bending, noise and zero shift of real gauges."""
    job = job_from(_job_document(pile), "the simulated hammer")

    def entries() -> Iterator[Entry]:
        noise = np.random.default_rng(seed)
        yield job_entry(job)
        for number, (force, acceleration) in enumerate(zip(strikes.force, strikes.acceleration, strict=True)):
            strain, bending = force / (pile.modulus * pile.area), noise.uniform(-0.08, 0.08)
            shifted = [acceleration + noise.normal(0, 0.2 * GRAVITY) for _ in range(2)]
            signals = np.column_stack([strain * (1 + bending), strain * (1 - bending), *shifted])
            counts = np.pad(signals, ((_BEFORE, 0), (0, 0))) / _COUNTS + [310, -220, 8, -5]
            counts += noise.normal(0, [10, 10, 2, 2], counts.shape)
            samples = np.clip(np.rint(counts), -32768, 32767).astype("<i2")
            for at in range(0, len(samples), _BLOCK):
                first = round(number * _INTERVAL * RATE) + at
                block = blocks.Block(4, RATE, 1, first, samples[at : at + _BLOCK].tobytes())
                yield Entry("bytes", first / RATE, blocks.encode(block), 0)

    return Recording("the simulated hammer", job, entries)


def log_drive(blows: int, *, seed: int = 0) -> Recording:
    """A steel pipe that meets more resistance with every blow."""
    resistances = np.linspace(650e3, 1450e3, blows)
    return log_strikes(PIPE, strike(PIPE, Hammer(), Soil(), resistances, RATE, 0.25), seed=seed)

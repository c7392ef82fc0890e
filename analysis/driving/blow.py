"""The results of one blow."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from analysis.driving.case import case_resistance
from analysis.driving.cubic import CubicCapacity, cubic_capacity
from analysis.driving.motion import Motion, integrate, motion_of, without_offsets
from analysis.driving.pile import DrivenPile
from analysis.driving.quality import quality_of
from analysis.driving.trigger import Capture

_TRACE_BINS = 600


@dataclass(frozen=True, slots=True)
class Trace:
    """Enough of a blow to draw it. The samples themselves stay in the session."""

    time: NDArray[np.float32]
    """From impact."""
    force: NDArray[np.float32]
    zv: NDArray[np.float32]
    displacement: NDArray[np.float32]


@dataclass(frozen=True, slots=True)
class Blow:
    fmx: float | None
    vmx: float | None
    dmx: float | None
    dfn: float | None
    emx: float | None
    csx: float | None
    rsp: float | None
    rmx: float | None
    cubic: CubicCapacity
    flags: tuple[str, ...]
    trace: Trace = field(compare=False)


def analyse_blow(pile: DrivenPile, capture: Capture) -> Blow:
    """Raises UnusableBlowError. A flagged blow has no capacity, and nothing from a faulty gauge."""
    impact, strain, acceleration = without_offsets(capture)
    motion = motion_of(pile, 1 / capture.rate, impact, strain, acceleration)
    quality = quality_of(motion, strain, acceleration, pile.impedance, capture.lost)
    flags = quality.flags
    case = None
    if pile.case_damping is not None and not flags:
        case = case_resistance(pile, motion, pile.case_damping)
    energy = integrate(motion.force * motion.velocity, motion.step)
    return Blow(
        fmx=float(motion.force.max()) if quality.force_ok else None,
        vmx=float(motion.velocity.max()) if quality.motion_ok else None,
        dmx=float(motion.displacement.max()) if quality.motion_ok else None,
        dfn=float(motion.displacement[-1]) if quality.motion_ok else None,
        emx=float(energy.max()) if quality.force_ok and quality.motion_ok else None,
        csx=float(motion.force.max()) / pile.area if quality.force_ok else None,
        rsp=case[0] if case else None,
        rmx=case[1] if case else None,
        cubic=CubicCapacity(None, None) if flags else cubic_capacity(pile, motion),
        flags=flags,
        trace=_trace(motion, pile.impedance),
    )


def _trace(motion: Motion, impedance: float) -> Trace:
    """Thinned to the samples where force or velocity is least or greatest in its bin, so peaks survive."""
    width = max(1, len(motion.force) // _TRACE_BINS)
    starts = np.arange(0, len(motion.force) - width + 1, width)
    bins = [signal[: len(starts) * width].reshape(-1, width) for signal in (motion.force, motion.velocity)]
    kept = np.unique([starts + pick(b, axis=1) for b in bins for pick in (np.argmin, np.argmax)])
    columns = (
        (kept - motion.impact) * motion.step,
        motion.force[kept],
        motion.velocity[kept] * impedance,
        motion.displacement[kept],
    )
    return Trace(*(column.astype(np.float32) for column in columns))

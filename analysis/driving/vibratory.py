"""Steady vibratory driving: equations 4 to 9 of Satter's paper."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.driving.motion import UnusableBlowError
from analysis.driving.pile import DrivenPile
from analysis.driving.quality import is_clipped
from analysis.driving.trigger import Capture

WINDOW = 1.0  # s in one result
_HARMONICS = np.arange(1, 6)
_LEAST_CYCLES = 4
_LEAST_STRAIN = 2e-6
_STEADY = 0.1  # the most that the amplitude may change between a window's halves
_POINTS = 48


@dataclass(frozen=True, slots=True)
class Vibration:
    frequency: float
    force: float
    """F₀."""
    amplitude: float
    resistance: float | None
    """R a³, by equation 7b. It is dynamic, and no static capacity."""
    misfit: float | None
    """Between equation 9 and the measured displacement: root mean square ÷ amplitude."""
    cycle: NDArray[np.float32] = field(compare=False)
    """Rows of force, measured displacement and equation 9, over one period."""

    @property
    def stiffness(self) -> float | None:
        return self.resistance / self.amplitude**3 if self.resistance else None


def response(
    mass: float, omega: float, amplitude: float, resistance: float, surcharge: float, phase: Floats
) -> Floats:
    """Return the displacement (m) by Satter's equation 9, with `phase` for ωt."""
    static = surcharge / (mass * omega**2)
    ripple = resistance / (32 * mass * omega**2) * (np.sin(phase) + np.sin(3 * phase))
    return np.asarray(static + (amplitude - static) * np.sin(phase) - ripple)


def analyse_vibration(pile: DrivenPile, capture: Capture) -> Vibration | None:
    """Return one window's results in SI, or None while the hammer is off. Raises UnusableBlowError."""
    if capture.lost:
        raise UnusableBlowError("samples were lost")
    strain, motion = capture.strain.mean(axis=1), capture.motion.mean(axis=1)
    if len(strain) < 0.2 * WINDOW * capture.rate or capture.strain.std(axis=0).max() < _LEAST_STRAIN:
        return None
    omega = _angular_frequency(strain, capture.rate)
    time = np.arange(len(strain)) / capture.rate
    if omega * time[-1] < math.tau * _LEAST_CYCLES:
        raise UnusableBlowError(f"it holds under {_LEAST_CYCLES} cycles")
    signals = np.column_stack([strain, motion, capture.strain, capture.motion])
    harmonics, half = _harmonics(signals, omega * time), len(time) // 2
    early, late = (abs(_harmonics(signals[p, :2], omega * time[p])[0]) for p in (np.s_[:half], np.s_[half:]))
    if (abs(early - late) > _STEADY * early).any() or abs(harmonics[0, 0]) < 0.8 * strain.std():
        raise UnusableBlowError("the vibration is not steady")
    for n, name in enumerate(capture.names):
        mean = harmonics[0, int(n >= capture.strain.shape[1])]
        if abs(harmonics[0, n + 2] - mean) > 0.5 * abs(mean) or is_clipped(
            signals[:, n + 2], 1 / capture.rate
        ):
            raise UnusableBlowError(f"{name} is clipped, or disagrees with the others: check the gauges")

    force = harmonics[:, 0] * pile.modulus * pile.area
    displacement = harmonics[:, 1] / (1j * omega * _HARMONICS) ** (1 if capture.integrated else 2)
    amplitude = float(abs(displacement[0]))
    # The paper has force in phase with displacement. Where it is not, only that part is the soil's spring.
    in_phase = float((force[0] * displacement[0].conjugate()).real) / amplitude
    resistance = 4 * (in_phase + pile.mass * omega**2 * amplitude) / 3

    phase = np.linspace(0, math.tau, _POINTS, endpoint=False)
    turns = np.exp(1j * np.outer(phase - math.pi / 2 - np.angle(displacement[0]), _HARMONICS))
    model = response(pile.mass, omega, amplitude, resistance, pile.surcharge, phase)
    cycle = np.array([(turns @ force).real, (turns @ displacement).real, model - model.mean()], np.float32)
    misfit = float((cycle[1] - cycle[2]).std()) / amplitude if resistance > 0 else None
    return Vibration(
        omega / math.tau,
        float(abs(force[0])),
        amplitude,
        resistance if resistance > 0 else None,
        misfit,
        cycle,
    )


def _angular_frequency(signal: Floats, rate: float) -> float:
    size = 8 * len(signal)
    spectrum = np.log(np.abs(np.fft.rfft((signal - signal.mean()) * np.hanning(len(signal)), size)) + 1e-30)
    peak = 1 + int(spectrum[1:-1].argmax())
    before, top, after = spectrum[peak - 1 : peak + 2]
    return float(
        math.tau * rate / size * (peak + (before - after) / (2 * (before - 2 * top + after) - 1e-30))
    )


def _harmonics(signals: Floats, phase: Floats) -> NDArray[np.complex128]:
    """Complex amplitudes, a row a harmonic and a column a signal."""
    angles = np.outer(phase, _HARMONICS)
    fitted = np.linalg.lstsq(np.column_stack([np.cos(angles), -np.sin(angles), phase**0]), signals)[0]
    return np.asarray(fitted[: len(_HARMONICS)] + 1j * fitted[len(_HARMONICS) : -1])

"""One blow as a least-squares problem: from rows of unknowns to errors in wave up."""

import math
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.driving.matching.model import (
    MOST_JOINTS,
    JointRow,
    SoilParameter,
    simulate,
    simulate_many,
    waves_of,
)
from analysis.driving.matching.unknowns import KNOTS, Unknown
from analysis.driving.motion import Motion
from analysis.driving.pile import DrivenPile

_SEGMENT = 0.85  # m
_LEAD = 0.001  # s matched before the load
_LEAST_LOAD = 0.015  # of the greatest, from which a diesel's pre-compression is matched
_AFTER = 0.035  # s matched after 2L/c
_SOIL_DENSITY = 1900.0  # kg/m³
_POISSON = 0.35
_STEEL_WIDTH = 0.45  # m, where the job gives none


class ModelRun(NamedTuple):
    time: Floats
    measured: Floats
    computed: Floats
    """Wave up."""
    reached: Floats
    """The static resistance mobilised along each segment, and last at the toe."""
    set: float
    least: Floats
    most: Floats
    """The stresses at the foot of each segment."""
    shaft_quake: float
    shaft_damping: float
    """In radiating soil, these are its springs and dashpots as Smith would state them."""


class _Models(NamedTuple):
    """A row for each set of unknowns, in SI."""

    readings: Floats
    steps: Floats
    impedances: Floats
    shafts: Floats
    laws: Floats


def _smoothed(signal: Floats, samples: float) -> Floats:
    """Return the signal less what is quicker than a step of the model, which would alias as noise."""
    weights = samples - np.abs(np.arange(-int(samples), int(samples) + 1))
    return np.convolve(np.pad(signal, int(samples), "edge"), weights / weights.sum(), "valid")


class MatchProblem:
    def __init__(self, pile: DrivenPile, motion: Motion) -> None:
        self.pile, self.force = pile, float(motion.down.max())
        joints = int(np.clip(8 * round(pile.length / _SEGMENT / 8), 16, MOST_JOINTS))
        self.segments = count = joints + 1
        self._step, self._sample = pile.length / count / pile.wave_speed, motion.step
        loaded = np.flatnonzero(motion.down[: motion.impact + 1] < _LEAST_LOAD * self.force).max(initial=0)
        first = max(int(loaded) - round(_LEAD / motion.step), 0)
        self._signals = np.array([motion.force, motion.down - motion.up, motion.time > 0])[:, first:].copy()
        self._preload = float(motion.force[max(first - 5, 0) : first + 6].mean())
        self._signals[0] -= self._preload
        # The fit is to smoothed signals. The stresses come from the raw ones, whose peaks are whole.
        self._smooth = np.array([_smoothed(each, self._step / motion.step) for each in self._signals])
        self._start, end = float(motion.time[first]), float(motion.time[-1])
        self._duration = end - self._start
        self._rows = int(min(pile.return_time + _AFTER - self._start, self._duration) / (3 * self._step)) - 1
        self._middles = (np.arange(count) + 0.5) / count
        tenths = (np.arange(10 * count) + 0.5) / (10 * count)  # so that a section may begin within a segment
        self._designed: Floats = pile.relative_impedance(tenths * pile.length).reshape(count, -1).mean(axis=1)
        self._joints = np.arange(1, count) / count
        hats = np.maximum(1 - np.abs(self._joints * (KNOTS - 1) - np.arange(KNOTS)[:, None]), 0)
        hats[:, -1] *= 1.5  # the last joint stands for the pile down to its toe
        self._hats = hats * (KNOTS - 1) / count * self.force
        self._units = np.array([self.force, 1e-3, 1e-3, 0.1 * pile.mass, *[1] * 10, _SOIL_DENSITY])
        self._width = pile.width or (_STEEL_WIDTH if pile.is_steel else 1.1 * math.sqrt(pile.area))

    def laws(self, x: Floats) -> Floats:
        """Return the soil's constants in SI, in the order of `SoilParameter`."""
        laws = x[..., KNOTS : KNOTS + len(SoilParameter)] * self._units
        # Lysmer's dashpot, for the shear modulus that gives the toe its spring of 2 G d ÷ (1 − ν).
        width = self._width * np.exp(x[..., Unknown.WIDTH])
        spring = laws[..., SoilParameter.TOE] / laws[..., SoilParameter.TOE_QUAKE] + 1e5
        laws[..., SoilParameter.TOE_DASHPOT] *= 0.85 * np.sqrt(
            spring * width**3 * _SOIL_DENSITY / (2 * (1 - _POISSON))
        )
        laws[..., SoilParameter.TOE_MASS] *= width**3
        return np.ascontiguousarray(laws)

    def ratios(self, xs: Floats) -> Floats:
        """Return each segment's impedance ÷ that at the gauges, for each row of unknowns."""
        if xs[:, Unknown.IMPEDANCE].min() == 1:
            return self._designed[None].repeat(len(xs), axis=0)
        ratio, top, length = xs[:, Unknown.IMPEDANCE :].T[:, :, None]
        upper, lower = ((self._middles - end) * self.segments + 0.5 for end in (top, top + length))
        lost = np.minimum(np.maximum(upper, 0), 1) - np.minimum(np.maximum(lower, 0), 1)
        return np.asarray(self._designed * (1 - (1 - ratio) * lost))

    def strength(self, x: Floats) -> float:
        """Return the soil's ultimate resistance (N), which the blow may not have mobilised in full."""
        return float(self._shafts(x[None])[0, JointRow.ULTIMATE].sum() + x[Unknown.TOE] * self.force)

    def _shafts(self, xs: Floats) -> Floats:
        column, shafts = xs.T[:, :, None], np.zeros((len(xs), len(JointRow), self.segments - 1))
        buried = np.minimum(np.maximum((self._joints - column[Unknown.GROUND]) * self.segments, 0), 1)
        shafts[:, JointRow.ULTIMATE] = ultimate = xs[:, :KNOTS] @ self._hats * buried
        total = ultimate.sum(axis=1, keepdims=True) + 1.0
        if xs[0, Unknown.TOE_DASHPOT]:
            shear, length = 1e6 * np.exp(column[Unknown.SHEAR]), self.pile.length / self.segments
            around = math.pi * self._width * np.exp(column[Unknown.WIDTH])
            shafts[:, JointRow.SPRING] = 2.75 * length * shear * buried
            shafts[:, JointRow.DASHPOT] = around * length * np.sqrt(shear * _SOIL_DENSITY) * buried
        else:
            shafts[:, JointRow.SPRING] = ultimate / (1e-3 * column[Unknown.SHAFT_QUAKE])
        # The friction that is locked in holds the toe's load down, and most of all near the top.
        below = self._joints - (ultimate @ self._joints)[:, None] / total
        held = (column[Unknown.LOCKED] * column[Unknown.TOE] * self.force - self._preload) / total
        share = column[Unknown.LOCKED_SLOPE] * below - held
        shafts[:, JointRow.LOCKED] = ultimate * np.minimum(np.maximum(share, -1), 1)
        return shafts

    def _models(self, xs: Floats) -> _Models:
        speed, gain = 1 + xs[:, Unknown.SPEED] / 100, 1 + xs[:, Unknown.GAIN] / 200
        # Steel's modulus is known, so there a wrong 2L/c is a wrong length. Otherwise E goes with c².
        stiffer, steps = (
            speed ** (not self.pile.is_steel),
            self._step / speed / (1 + xs[:, Unknown.VISCOSITY]),
        )
        lag, offset = xs[:, Unknown.SKEW] * 1e-4, xs[:, Unknown.OFFSET] * 0.01 * self.pile.impedance
        readings = [steps / self._sample, lag / self._sample, gain * stiffer**2, stiffer / gain, offset]
        impedances = self.ratios(xs) * (self.pile.impedance * stiffer[:, None])
        return _Models(np.array(readings).T.copy(), steps, impedances, self._shafts(xs), self.laws(xs))

    def misfits(self, xs: Floats) -> tuple[Floats, Floats]:
        """Return, for each row of unknowns, the errors in wave up and the capacity (N)."""
        errors, reached = np.empty((len(xs), self._rows)), np.empty((len(xs), self.segments))
        models = self._models(xs)
        simulate_many(self._smooth, 3 * self._step, *models, errors, reached)
        return errors / (self.force * self._rows**0.5 * models.readings[:, 3:4]), reached.sum(axis=1)

    def outcome(self, x: Floats) -> ModelRun:
        """Return the model's run over the whole record, of which only the start is fitted."""
        reading, step, impedance, shaft, laws = (each[0] for each in self._models(x[None]))
        down, measured, up = np.empty((3, int(self._duration / step)))
        reached, extremes = np.empty(self.segments), np.zeros((2, self.segments))
        waves_of(self._signals, reading, down, measured)
        simulate(down, step, impedance, shaft, laws, up, reached, extremes)
        locked = np.r_[shaft[JointRow.LOCKED], laws[SoilParameter.LOCKED] * laws[SoilParameter.TOE]]
        stresses = (extremes + locked[::-1].cumsum()[::-1]) / (self.pile.area * self.ratios(x[None])[0])
        taper, shown = np.hanning(len(up) // 4), int(3 * self._rows * self._step / step)
        moved = np.cumsum(down - up)[-len(taper) :] @ taper / taper.sum() * step / impedance[0]
        reached *= self.misfits(x[None])[1][0] / (reached.sum() or 1)  # less what a later bounce mobilised
        ultimate, springs, dashpots, _ = shaft @ (shaft[JointRow.ULTIMATE] > 0) + [1, 0, 0, 0]
        friction = np.convolve(reached[:-1], [0.5, 0.5])
        friction[-2:] += np.array([-1, 1]) * reached[-2] / 6  # the last joint stands for a segment and a half
        return ModelRun(
            self._start + np.arange(shown) * step,
            measured[:shown],
            up[:shown],
            np.r_[friction, reached[-1]],
            float(moved),
            stresses[0],
            stresses[1],
            float(ultimate / (springs + 400)),
            float(laws[SoilParameter.SHAFT_DAMPING] + dashpots / ultimate),
        )

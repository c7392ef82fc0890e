"""A free-headed beam-column on non-linear springs: EI y⁗ + P y″ + p(y) = 0, in cubic finite elements."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_SMALLEST = 1e-7  # m. The clay curves start upright, so their secant is taken no nearer to zero.
_SETTLED = 1e-5
_MOST_PASSES = 600


@dataclass(frozen=True, slots=True)
class HeadLoads:
    """Loads at the ground surface. A positive moment leans the head the way a positive shear pushes it."""

    shear: float
    moment: float = 0.0
    axial: float = 0.0


@dataclass(frozen=True, slots=True)
class Bending:
    """The state of a bent pier at each node, in SI units."""

    depth: Floats
    deflection: Floats
    slope: Floats
    moment: Floats
    shear: Floats
    reaction: Floats

    @property
    def greatest_moment(self) -> float:
        """The greatest bending moment in either direction (N·m)."""
        return float(np.abs(self.moment).max())

    @property
    def moment_depth(self) -> float:
        """Depth of the greatest bending moment (m)."""
        return float(self.depth[np.abs(self.moment).argmax()])


class Beam:
    """Springs act at `points`, which are placed so that none straddles a break between layers."""

    def __init__(self, length: float, element: float, breaks: Sequence[float] = ()) -> None:
        count = min(max(math.ceil(length / element), 12), 240)
        self.nodes, size = np.linspace(0, length, count + 1), length / count
        edges = np.unique(np.clip([*self.nodes, *breaks], 0, length))
        places, weights = np.polynomial.legendre.leggauss(3)
        self.points: Floats = (edges[:-1, None] + np.diff(edges)[:, None] * (places + 1) / 2).ravel()
        self._weights = (np.diff(edges)[:, None] * weights / 2).ravel()
        self._elements = np.minimum((self.points / size).astype(int), count - 1)
        x = self.points / size - self._elements
        rise = 3 * x**2 - 2 * x**3
        shapes = [1 - 3 * x**2 + 2 * x**3, size * x * (1 - x) ** 2, rise, size * x**2 * (x - 1)]
        self._shapes = np.stack(shapes, axis=1)
        self._freedoms = 2 * self._elements[:, None] + np.arange(4)
        # The upper triangle of each element's matrix, and where it goes in a banded one.
        rows, columns = np.triu_indices(4)
        self._size = 2 * count + 2
        self._slots = ((3 + rows - columns) * self._size + self._freedoms[:, columns]).ravel()
        self._springs = self._products(self._shapes)
        curvatures = [(12 * x - 6) / size**2, (6 * x - 4) / size, (6 - 12 * x) / size**2, (6 * x - 2) / size]
        slopes = [6 * x * (x - 1) / size, 1 - 4 * x + 3 * x**2, 6 * x * (1 - x) / size, 3 * x**2 - 2 * x]
        self._flexure = self._banded(self._products(np.stack(curvatures, axis=1)))
        self._sway = self._banded(self._products(np.stack(slopes, axis=1)))

    def bend(
        self,
        stiffness: float,
        resistance: Callable[[Floats], Floats],
        loads: HeadLoads,
        limit: float,
        start: Bending | None = None,
    ) -> Bending | None:
        """Return the bending for a stiffness EI (N·m²), or None if no equilibrium is within `limit` (m)."""
        from scipy.linalg import solveh_banded  # a fifth of a second

        forces = np.zeros(self._size)
        forces[:2] = loads.shear, -loads.moment
        frame = stiffness * self._flexure - loads.axial * self._sway
        # From the stiff side, so that a softening curve is met before its peak.
        y = np.interp(self.points, self.nodes, start.deflection) if start else np.zeros_like(self.points)
        for _ in range(_MOST_PASSES):
            size = np.maximum(np.abs(y), _SMALLEST)
            secant = resistance(size) / size
            matrix = frame + self._banded(self._springs * secant[:, None])
            try:
                motion = np.asarray(solveh_banded(matrix, forces, check_finite=False), dtype=np.float64)
            except np.linalg.LinAlgError:
                return None
            before, y = y, (self._shapes * motion[self._freedoms]).sum(axis=1)
            if not (greatest := np.abs(y).max()) <= limit:
                return None
            if np.abs(y - before).max() <= _SETTLED * greatest:
                return self._by_statics(motion, secant * y, loads)
        return None

    def _by_statics(self, motion: Floats, reaction: Floats, loads: HeadLoads) -> Bending:
        """Return the bending by summing the springs, which is smoother than differentiating the elements."""

        def above(values: Floats) -> Floats:
            return np.concatenate([[0], np.cumsum(np.bincount(self._elements, values * self._weights))])

        deflection, shear = motion[::2], loads.shear - above(reaction)
        moment = loads.moment + shear * self.nodes + above(reaction * self.points)
        moment += loads.axial * (deflection[0] - deflection)
        at_nodes = np.interp(self.nodes, self.points, reaction)
        return Bending(self.nodes, deflection, motion[1::2], moment, shear, at_nodes)

    def _products(self, functions: Floats) -> Floats:
        rows, columns = np.triu_indices(4)
        products: Floats = functions[:, rows] * functions[:, columns] * self._weights[:, None]
        return products

    def _banded(self, products: Floats) -> Floats:
        sums = np.bincount(self._slots, products.ravel(), 4 * self._size)
        return np.asarray(sums, dtype=np.float64).reshape(4, self._size)

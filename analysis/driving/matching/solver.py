"""Levenberg–Marquardt within bounds.

scipy's least_squares asks for one point at a time, and its own work then costs more than the model's.
This asks for a whole Jacobian, or four trial steps, in one call.
"""

from collections.abc import Callable

import numpy as np

from analysis.arrays import Floats

_DAMPINGS = np.array([0.1, 1.0, 10.0, 100.0])
_SETTLED = 0.004  # the share by which a step must lower the cost for another to be tried


def least_squares(
    residuals: Callable[[Floats], Floats], x: Floats, low: Floats, high: Floats, steps: int
) -> tuple[Floats, float]:
    """Return the best point and its sum of squares. `residuals` takes a row for each point."""
    x, damping, cost = np.clip(x, low, high), 0.01, np.inf
    for _ in range(steps):
        nudges = (high - low) * 1e-3
        nudges[x + nudges > high] *= -1
        rows = residuals(np.vstack([x, x + np.diag(nudges)]))
        jacobian, cost = (rows[1:] - rows[0]) / nudges[:, None], float(rows[0] @ rows[0])
        gradient = jacobian @ rows[0]
        free = ~(((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0)))
        normal, dampings = jacobian[free] @ jacobian[free].T, damping * _DAMPINGS
        damped = normal + dampings[:, None, None] * np.diag(np.diag(normal) + 1e-9)
        trials = np.tile(x, (len(dampings), 1))
        trials[:, free] -= np.linalg.solve(damped, gradient[free])
        trials = np.clip(trials, low, high)
        costs = (residuals(trials) ** 2).sum(axis=1)
        best = int(costs.argmin())
        if not costs[best] < cost:
            if damping > 1:
                break
            damping *= 1000
            continue
        gain, cost = 1 - costs[best] / cost, float(costs[best])
        x, damping = trials[best], max(float(dampings[best]) / 2, 1e-5)
        if gain < _SETTLED:
            break
    return x, cost

"""The modulus of a rock mass from its rating: the rows of Sousa's table 7 that could be confirmed."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from analysis.findings import Message
from analysis.ground.profile import Layer
from analysis.ground.ranges import outside, require

_MPA, _GPA = 1e6, 1e9


class ModulusEstimate(NamedTuple):
    name: str
    formula: str
    modulus: float | None
    """None outside the correlation's range, which `why_not` then names."""
    why_not: Message | None


def socket_modulus(qu: float) -> float:
    """Return the mass modulus (Pa) from qu (Pa), as fitted to sockets. Sousa et al. (2010), equation 14."""
    return 110 * math.sqrt(qu / _MPA) * _MPA


def rmr_modulus(rmr: float) -> float:
    """Return the mass modulus (Pa) for RMR ≤ 80. Serafim and Pereira (1983), in Sousa et al. (2010)."""
    require("RMR", rmr, 0, 80)
    return _by_rating(rmr)


def equivalent_rmr(modulus: float) -> float:
    """Return the RMR for which `rmr_modulus` gives this modulus (Pa)."""
    return 10 + 40 * math.log10(modulus / _GPA)


def modulus_estimates(layer: Layer, disturbance: float = 0.0) -> list[ModulusEstimate]:
    """Return the mass modulus (Pa) by each correlation that the layer has data for. Sousa et al. (2010)."""
    require("the disturbance", disturbance, 0, 1)
    rows = [*_from_rmr(layer), *_from_q(layer), *_from_gsi(layer, disturbance)]
    if layer.qu is not None:
        rows.append(ModulusEstimate("Wyllie, for sockets", "110 √qu MPa", socket_modulus(layer.qu), None))
    return [row._replace(modulus=None) if row.why_not else row for row in rows]


def _by_rating(rating: float) -> float:
    return math.pow(10, (rating - 10) / 40) * _GPA


def _weakness(qu: float) -> float:
    return min(math.sqrt(qu / _MPA) / 10, 1)


def _from_rmr(layer: Layer) -> Iterator[ModulusEstimate]:
    if (rmr := layer.rmr) is None:
        return
    too_good = outside("RMR", rmr, 0, 80)
    yield ModulusEstimate("Serafim and Pereira", "10^((RMR − 10)/40) GPa", _by_rating(rmr), too_good)
    if (qu := layer.qu) is not None:
        # At the printed limit of 50 the line gives no stiffness at all.
        limits = outside("RMR", rmr, 51, 100) or outside("qu", qu, 100 * _MPA, 500 * _MPA, "rock_stress")
        yield ModulusEstimate("Bieniawski", "2 RMR − 100 GPa", (2 * rmr - 100) * _GPA, limits)
        limits = outside("qu", qu, 0, 100 * _MPA, "rock_stress")
        formula = "√(qu/100) 10^((RMR − 10)/40) GPa"
        yield ModulusEstimate("Hoek and Brown", formula, _weakness(qu) * _by_rating(rmr), limits)
    if layer.intact_modulus is not None:
        modulus = layer.intact_modulus * 0.083 * math.exp(0.0269 * rmr)
        yield ModulusEstimate("Sousa", "0.083 e^(0.0269 RMR) Ei", modulus, outside("RMR", rmr, 0, 92))


def _from_q(layer: Layer) -> Iterator[ModulusEstimate]:
    if (q := layer.q) is None:
        return
    # At the printed limit of Q = 1 the line gives no stiffness at all.
    limits = outside("Q", q, 1.1, 1000, "g")
    yield ModulusEstimate("Barton", "25 log Q GPa", 25 * math.log10(q) * _GPA, limits)
    if layer.qu is not None:
        modulus, limits = 10 * math.cbrt(q * layer.qu / (100 * _MPA)) * _GPA, outside("Q", q, 0.001, 1)
        yield ModulusEstimate("Barton and Quadros", "10 (Q qu/100)^(1/3) GPa", modulus, limits)


def _from_gsi(layer: Layer, d: float) -> Iterator[ModulusEstimate]:
    if (gsi := layer.gsi) is None:
        return
    kept = 1 - d / 2
    if layer.qu is not None:
        formula = "(1 − D/2) √(qu/100) 10^((GSI − 10)/40) GPa"
        yield ModulusEstimate("Hoek and others", formula, kept * _weakness(layer.qu) * _by_rating(gsi), None)
    if layer.intact_modulus is not None:
        modulus = layer.intact_modulus * (0.02 + kept / (1 + math.exp((60 + 15 * d - gsi) / 11)))
        formula = "Ei (0.02 + (1 − D/2) ÷ (1 + e^((60 + 15D − GSI)/11)))"
        yield ModulusEstimate("Hoek and Diederichs", formula, modulus, None)
    modulus = 100 * _GPA * kept / (1 + math.exp((75 + 25 * d - gsi) / 11))
    formula = "100 (1 − D/2) ÷ (1 + e^((75 + 25D − GSI)/11)) GPa"
    yield ModulusEstimate("Hoek and Diederichs, simplified", formula, modulus, None)

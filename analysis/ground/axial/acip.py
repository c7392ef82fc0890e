"""The unit resistances of an ACIP pile, after NeSmith and FHWA GEC-8."""

import math

from analysis.ground.axial.point_bearing import sand_bearing
from analysis.ground.customary import FOOT, PSF, TSF
from analysis.ground.profile import Ground, Layer

CLAY_LIMIT, SAND_LIMIT = 1.5 * TSF, 2.0 * TSF
_BEARING_FACTORS = ((500 * PSF, 6.5), (1000 * PSF, 8.0), (2000 * PSF, 8.7), (4000 * PSF, 8.9))


def alpha(su: float) -> float:
    """Return the adhesion factor α for Su (Pa), from 0.45 to 1.3. Coleman and Arcement, in NeSmith (2021)."""
    return min(max(0.56 * TSF / su, 0.45), 1.3) if su > 0 else 1.3


def beta(depth: float, n60: float) -> float:
    """Return β, the ratio of shaft resistance to σ′ in sand at a depth (m). O'Neill and Reese (1999)."""
    return min(max(1.5 - 0.135 * math.sqrt(depth / FOOT), 0.25), 1.2) * min(n60 / 15, 1)


def bearing_factor(su: float) -> float:
    """Return the bearing factor N*c for Su (Pa): 9, or less in clay too soft to be rigid. NeSmith (2021)."""
    return next((factor for limit, factor in _BEARING_FACTORS if su <= limit), 9.0)


def shaft_rule(layer: Layer) -> str:
    """Return the name of the rule that `unit_shaft` applies to this layer."""
    if layer.bond is not None:
        return "bond"
    return "none" if layer.material == "fill" else "β" if layer.granular else "α"


def unit_shaft(ground: Ground, layer: Layer, depth: float) -> float:
    """Return the ultimate shaft resistance (Pa) at a depth (m): the layer's bond, β σ′ or α Su.

    Shale counts as a clay, which is what it earns outside a socket. O'Neill and Reese (1999); NeSmith (2021).
    """
    if layer.bond is not None:
        return layer.bond
    if layer.material == "fill":
        return 0.0
    if layer.material == "rock":
        raise layer.lacks("bond")
    if layer.granular:
        return min(beta(depth, ground.n60(layer)) * ground.effective_stress(depth), SAND_LIMIT)
    su = ground.undrained_strength(layer)
    return min(ground.alpha_factor * alpha(su) * su, CLAY_LIMIT)


def unit_base(ground: Ground, layer: Layer, slenderness: float) -> float:
    """Return the ultimate base pressure (Pa) in soil, for a pile `slenderness` diameters long.

    It is 0.6 N60 tsf in sand, after O'Neill and Reese (1999), and N*c Su in clay, after NeSmith (2021).
    """
    if layer.material == "fill":
        return 0.0
    if layer.granular:
        return sand_bearing(ground.n60(layer), most_blows=75)
    su = ground.undrained_strength(layer)
    shallow = min(2 / 3 * (1 + slenderness / 6), 1)
    return min(shallow * bearing_factor(su) * su, 40 * TSF)

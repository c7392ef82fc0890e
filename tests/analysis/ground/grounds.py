"""The units, ground and helpers that the tests of axial capacity share."""

from dataclasses import replace

from analysis.ground.profile import Ground, Layer
from daq.quantities.display import Display
from daq.quantities.units import FOOT, POUND_FORCE

TON = 2000 * POUND_FORCE
PSF, TSF, PCF = POUND_FORCE / FOOT**2, TON / FOOT**2, POUND_FORCE / FOOT**3
CLAY = Ground((Layer(0, 30, "clay", su=0.8 * TSF),))  # α Su = 0.56 tsf, and N*c = 8.7


def said(messages):
    return " ".join(map(Display("us").message, messages))


def changed(ground, index, **keys):
    layers = list(ground.layers)
    layers[index] = replace(layers[index], **keys)
    return replace(ground, layers=tuple(layers))

"""The units in which the American methods were fitted, in SI."""

INCH = 0.0254
FOOT = 12 * INCH
POUND = 4.4482216152605
PSF = POUND / FOOT**2
TSF = 2000 * PSF
PCI = POUND / INCH**3

"""The hoek-brown method."""

from typing import Annotated

from analysis.ground.profile import Layer
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.hoek_brown import HoekBrown
from daq.config import bounded
from daq.design.calculation import LAYER_SPAN, Calculation
from daq.design.method import GroundMethod
from daq.design.rock import rock_layers


class HoekBrownDesign(GroundMethod):
    heading = "Strength of a rock mass"
    source = (
        "Hoek, Carranza-Torres and Corkum (2002), in Sousa, Chapman and Miranda (2010), equations 2, 3 and 5"
    )
    scope = (
        "GSI of 5 to 100, mi of 2 to 40. Rock that is jointed closely enough to have no one weak direction."
    )

    disturbance: Annotated[float, bounded.number(0, 1)] = 0.0
    depth: bounded.Depth

    def calculate(self, sheet: Calculation) -> None:
        ground = self.profile
        ground.require_depth(self.depth, "the depth asked for")
        rocks, layer = rock_layers(ground), ground.nearest_layer(self.depth)
        if not layer.is_rock:
            raise OutOfRange(layer.say("is at the depth asked for, and is not rock"))
        rock = self._criterion(layer)
        sigma3, tensile = rock.greatest_confinement(ground.total_stress(self.depth)), rock.tensile_strength
        cohesion, phi = rock.mohr_coulomb(sigma3)
        sheet.result("uniaxial", "Uniaxial strength", rock.major_stress(0), "rock_stress", "qu s^a")
        sheet.result("tensile", "Tensile strength", tensile, "soil_stress", "s qu ÷ mb")
        sheet.result("cohesion", "Equivalent cohesion", cohesion, "soil_stress", "c′")
        sheet.result("phi", "Equivalent friction angle", phi, "friction_angle", "φ′")
        sheet.step("mb", "mb", rock.mb, "", "mi e^((GSI − 100)/(28 − 14D))")
        sheet.step("s", "s", rock.s, "", "e^((GSI − 100)/(9 − 3D))")
        sheet.step("a", "a", rock.a, "", "1/2 + (e^(−GSI/15) − e^(−20/3))/6")
        sheet.step("mass_strength", "Strength of the mass", rock.mass_strength, "rock_stress", "σ′cm")
        sheet.step("confinement", "Greatest confinement", sigma3, "rock_stress", "0.47 σ′cm (σ′cm/γH)^−0.94")
        self._add_layer_table(sheet, rocks)

        minors = [(sigma3 + tensile) * (n / 40) ** 2 - tensile for n in range(41)]
        columns = ("minor", "σ′3", "rock_stress"), ("major", "σ′1", "rock_stress")
        sheet.set_curve("Failure envelope", columns, [(minor, rock.major_stress(minor)) for minor in minors])
        sheet.add_plot("σ′1", ["major"])

    def _add_layer_table(self, sheet: Calculation, layers: list[Layer]) -> None:
        rows, ground = [], self.profile
        for layer in layers:
            rock, overburden = self._criterion(layer), ground.total_stress((layer.top + layer.bottom) / 2)
            line = rock.mohr_coulomb(rock.greatest_confinement(overburden))
            rows.append((layer.top, layer.bottom, layer.label, rock.mb, rock.s, rock.a, *line))
        columns = [*LAYER_SPAN, ("mb", "mb", ""), ("s", "s", ""), ("a", "a", "")]
        columns += [("cohesion", "c′", "soil_stress"), ("phi", "φ′", "friction_angle")]
        sheet.add_table("layers", "By layer, at its middle", columns, rows)

    def _criterion(self, layer: Layer) -> HoekBrown:
        if layer.qu is None or layer.gsi is None or layer.mi is None:
            raise layer.lacks("qu, gsi and mi")
        return HoekBrown.from_gsi(layer.qu, layer.gsi, layer.mi, self.disturbance)

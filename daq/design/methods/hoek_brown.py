"""The hoek-brown method."""

from typing import Annotated

from analysis.ground.profile import Layer
from analysis.ground.ranges import OutOfRange
from analysis.ground.rock.hoek_brown import HoekBrown
from daq.config import bounded
from daq.design.axial import SPAN
from daq.design.calculation import (
    Calculation,
    CalculationColumn,
    CalculationPlot,
    CalculationTable,
    Curve,
    NamedValue,
)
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

    def calculate(self) -> Calculation:
        ground = self.profile
        ground.require_depth(self.depth, "the depth asked for")
        rocks, layer = rock_layers(ground), ground.layers[ground.index_at(self.depth)]
        if not layer.is_rock:
            raise OutOfRange(layer.say("is at the depth asked for, and is not rock"))
        rock = self._criterion(layer)
        confinement = rock.greatest_confinement(ground.total_stress(self.depth))
        cohesion, phi = rock.mohr_coulomb(confinement)
        steps = [
            NamedValue("mb", "mb", rock.mb, "", "mi e^((GSI − 100)/(28 − 14D))"),
            NamedValue("s", "s", rock.s, "", "e^((GSI − 100)/(9 − 3D))"),
            NamedValue("a", "a", rock.a, "", "1/2 + (e^(−GSI/15) − e^(−20/3))/6"),
            NamedValue("mass_strength", "Strength of the mass", rock.mass_strength, "rock_stress", "σ′cm"),
            NamedValue(
                "confinement", "Greatest confinement", confinement, "rock_stress", "0.47 σ′cm (σ′cm/γH)^−0.94"
            ),
        ]
        results = [
            NamedValue("uniaxial", "Uniaxial strength", rock.major_stress(0), "rock_stress", "qu s^a"),
            NamedValue("tensile", "Tensile strength", rock.tensile_strength, "soil_stress", "s qu ÷ mb"),
            NamedValue("cohesion", "Equivalent cohesion", cohesion, "soil_stress", "c′"),
            NamedValue("phi", "Equivalent friction angle", phi, "friction_angle", "φ′"),
        ]
        minors = [
            (confinement + rock.tensile_strength) * (n / 40) ** 2 - rock.tensile_strength for n in range(41)
        ]
        stresses = (
            CalculationColumn("minor", "σ′3", "rock_stress"),
            CalculationColumn("major", "σ′1", "rock_stress"),
        )
        envelope = CalculationTable(
            "curve", "Failure envelope", stresses, [(each, rock.major_stress(each)) for each in minors]
        )
        return Calculation(
            results, steps, [self._by_layer(rocks)], [Curve(envelope, [CalculationPlot("σ′1", ["major"])])]
        )

    def _by_layer(self, layers: list[Layer]) -> CalculationTable:
        rows, ground = [], self.profile
        for layer in layers:
            rock, overburden = self._criterion(layer), ground.total_stress((layer.top + layer.bottom) / 2)
            line = rock.mohr_coulomb(rock.greatest_confinement(overburden))
            rows.append((layer.top, layer.bottom, layer.label, rock.mb, rock.s, rock.a, *line))
        columns = [*SPAN, *(CalculationColumn(key, key) for key in ("mb", "s", "a"))]
        columns += [
            CalculationColumn("cohesion", "c′", "soil_stress"),
            CalculationColumn("phi", "φ′", "friction_angle"),
        ]
        return CalculationTable("layers", "By layer, at its middle", columns, rows)

    def _criterion(self, layer: Layer) -> HoekBrown:
        if layer.qu is None or layer.gsi is None or layer.mi is None:
            raise layer.lacks("qu, gsi and mi")
        return HoekBrown.from_gsi(layer.qu, layer.gsi, layer.mi, self.disturbance)

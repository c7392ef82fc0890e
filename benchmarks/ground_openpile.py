"""The p-y solver against openpile, which is GPL and so runs in an environment of its own.

python -m venv ENV && ENV/bin/pip install openpile "pandas<3"
python -m benchmarks.ground_openpile ENV/bin/python
"""

import json
import math
import subprocess
import sys
from pathlib import Path

SAND = {"phi": 34, "k": 24_400, "weight": 19}
LOOSE = {"phi": 30, "k": 7_000, "weight": 18}
CLAY = {"su": 30, "strain": 0.01, "weight": 17}
# kN and m: diameter, wall, length, water table, shear, moment, and layers as (bottom, soil).
CASES = {
    "Dry sand, long pile": (0.6, 0.015, 20, 25, 200, 0, [(25, SAND)]),
    "Wet sand, short pier": (1.5, 0.025, 7.5, 0, 85, 1800, [(12, SAND)]),
    "Soft clay": (0.6, 0.015, 20, 0, 150, 100, [(25, CLAY)]),
    "Clay over two sands": (1.0, 0.02, 15, 2, 400, 800, [(4, CLAY), (7, LOOSE), (20, SAND)]),
}
STEEL = 210e9


def ours(diameter, wall, length, water, shear, moment, layers):
    from analysis.ground.lateral.beam import HeadLoads
    from analysis.ground.lateral.pier import LateralPier
    from analysis.ground.profile import Ground, Layer

    def layer(top, bottom, soil):
        if "phi" in soil:
            keys = {"material": "sand", "phi": math.radians(soil["phi"]), "subgrade_modulus": soil["k"] * 1e3}
        else:
            keys = {"material": "clay", "su": soil["su"] * 1e3, "strain_50": soil["strain"]}
        return Layer(top, bottom, unit_weight=soil["weight"] * 1e3, **keys)

    tops = [0, *(bottom for bottom, _ in layers)]
    ground = Ground(tuple(layer(top, *each) for top, each in zip(tops, layers, strict=False)), water)
    stiffness = STEEL * math.pi * (diameter**4 - (diameter - 2 * wall) ** 4) / 64
    bending = (
        LateralPier(ground, diameter, length).elastic(stiffness, HeadLoads(shear * 1e3, moment * 1e3)).bending
    )
    return bending.deflection[0], bending.greatest_moment / 1e3


def theirs(diameter, wall, length, water, shear, moment, layers):
    from openpile.construct import Layer, Model, Pile, SoilProfile
    from openpile.soilmodels import API_sand, Modified_Matlock_clay

    def layer(top, bottom, soil):
        if "phi" in soil:
            springs = API_sand(phi=soil["phi"], initial_subgrade_modulus=soil["k"])
        else:
            springs = Modified_Matlock_clay(Su=soil["su"], eps50=soil["strain"], J=0.5)
        return Layer(name=str(top), top=-top, bottom=-bottom, weight=soil["weight"], lateral_model=springs)

    tops = [0, *(bottom for bottom, _ in layers)]
    strata = [layer(top, *each) for top, each in zip(tops, layers, strict=False)]
    soil = SoilProfile(name="soil", top_elevation=0, water_line=-water, layers=strata)
    pile = Pile.create_tubular(
        name="pile", top_elevation=0, bottom_elevation=-length, diameter=diameter, wt=wall
    )
    model = Model(name="model", pile=pile, soil=soil, element_type="EulerBernoulli", coarseness=0.1)
    model.set_support(elevation=-length, Tz=True)
    model.set_pointload(elevation=0, Py=shear, Mx=-moment)
    result = model.solve()
    return float(result.deflection.iloc[0, 1]), float(result.forces["M [kNm]"].abs().max())


def main(python):
    answer = subprocess.run([python, Path(__file__)], stdout=subprocess.PIPE, text=True, check=True)
    print("| Case | Deflection, mm | openpile's | Moment, kN·m | openpile's |\n|---|---|---|---|---|")
    for (name, case), other in zip(CASES.items(), json.loads(answer.stdout.splitlines()[-1]), strict=True):
        deflection, moment = ours(*case)
        print(f"| {name} | {deflection * 1e3:.2f} | {other[0] * 1e3:.2f} | {moment:.0f} | {other[1]:.0f} |")


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sys.argv[1])
    else:
        print(json.dumps([theirs(*case) for case in CASES.values()]))

"""The ground calculations: their speed, and how well the hard layer is found. python -m benchmarks.ground"""

import math
import random
import statistics
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

from analysis.ground.axial.as_built import AcipPile, capacity_as_built, capacity_at
from analysis.ground.axial.capacity import curve_depths
from analysis.ground.axial.piers import Pier, PierShape
from analysis.ground.hard_layer import compare_with_boring, find_hard_top
from analysis.ground.lateral.beam import HeadLoads
from analysis.ground.lateral.pier import LateralPier
from analysis.ground.lateral.section import PierSection
from analysis.ground.profile import Ground, Layer
from benchmarks.common import command_seconds, report, scratch, seconds_of
from daq.design.files import calculate_file

EXAMPLES = Path(__file__).parents[1] / "examples" / "design"
HOLES = 1000


def deep_boring():
    """70 layers of 0.5 m, as from a blow count at every sample, and then shale."""
    layers = [
        Layer(n / 2, (n + 1) / 2, "sand" if n // 7 % 2 else "clay", "", 8 + n / 3, None, 0.58, 19e3)
        for n in range(70)
    ]
    return Ground((*layers, Layer(35, 42, "shale", qu=2e6)), water_table=3)


def hole(generator, top, rise, noise, depth):
    increments = []
    for index in range(math.ceil(depth / 0.6)):
        hard = min(max(index + 1 - top / 0.6, 0), 1)
        effort = (1 + (rise - 1) * hard) * generator.lognormvariate(0, noise)
        unmeasured = {"kdk_pressure": None, "penetration_rate": None}
        span = {"top": 0.6 * index, "bottom": 0.6 * (index + 1)}
        increments.append(SimpleNamespace(**span, effort=effort, diameter=0.5, **unmeasured))
    return increments


def milliseconds(work):
    work()
    return f"{1e3 * statistics.median(seconds_of(work) for _ in range(21)):.1f} ms"


def speed():
    ground = deep_boring()
    depths, increments = curve_depths(ground, 0, 40), hole(random.Random(0), 35, 3, 0.1, 37)

    def curve(make):
        pile = make(replace(ground))
        return [pile.at(depth) for depth in depths]

    def cab():
        hard = compare_with_boring(increments, 35)
        return capacity_at(ground, 0.457, 37, hard.level), capacity_as_built(
            ground, 0.457, increments, hard.level
        )

    def lateral(shear):
        section = PierSection(1.5, 28e6, 0.018, 414e6, 0.1)
        assert LateralPier(ground, 1.5, 20).reinforced(section, HeadLoads(shear, 2 * shear, 1e5)).cracked

    size = f"{len(ground.layers)} layers, {len(depths)} depths"
    report(f"ACIP curve, {size}", milliseconds(lambda: curve(lambda g: AcipPile(g, 0.457))), "50 ms")
    report(
        "Drilled pier curve, the same",
        milliseconds(lambda: curve(lambda g: Pier(g, PierShape(1, 1)))),
        "50 ms",
    )
    report("Hard layer, capacity and as-built capacity of a 37 m pile", milliseconds(cab))
    report("p-y with a cracked section, 20 m through 40 layers", milliseconds(lambda: lateral(5e5)), "200 ms")
    report("The same, close to yield", milliseconds(lambda: lateral(7.5e5)), "200 ms")
    report("`p-y.toml`, read and solved twice", milliseconds(lambda: calculate_file(EXAMPLES / "p-y.toml")))
    with scratch() as folder:
        seconds = command_seconds("design", EXAMPLES / "p-y.toml", "--out", folder / "sheet.pdf")
    report("`pilewatch design p-y.toml --out`, whole", f"{seconds:.1f} s")


def hard_layer():
    generator = random.Random(1)
    for rise, noise in ((3, 0.1), (3, 0.2), (2, 0.1), (2, 0.2), (1, 0.2), (1, 0.4), (1, 0.3)):
        errors = []
        for _ in range(HOLES):
            top = generator.uniform(9, 14)
            if (found := find_hard_top(hole(generator, top, rise, noise, top + 1.5), near=11)) is not None:
                errors.append(abs(found - top))
        spread = f"{statistics.quantiles(errors, n=20)[-1]:.2f} m" if rise > 1 else ""
        report(f"Effort × {rise}, scatter {noise:.0%}", f"found in {len(errors) / HOLES:.1%}", spread)


if __name__ == "__main__":
    speed()
    hard_layer()

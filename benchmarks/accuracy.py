"""Each method against simulated piles whose truth is known. These seeds tuned nothing."""

from itertools import pairwise

import joblib
import numpy as np

from analysis.driving.blow_result import (
    CUBIC_LEAST_OF_FMX,
    CUBIC_OF_RMX,
    CUBIC_SET_SHARE,
    BlowSetup,
    analyse_blow,
)
from analysis.driving.matching.fit import match_blow
from benchmarks import crew
from simulators.models.population import specimen

FIRST_SEED = 200_000


def measure(seed, nonlinear, damaged, matched):
    case = specimen(FIRST_SEED + seed, nonlinear=nonlinear, damaged=damaged)
    setup, capture = BlowSetup(case.pile), case.capture()
    return case, analyse_blow(setup, capture), match_blow(setup, capture) if matched else None


def population(count, *, nonlinear=None, damaged=False, matched=True):
    work = (
        (seed, bool(seed % 2) if nonlinear is None else nonlinear, damaged, matched) for seed in range(count)
    )
    return joblib.Parallel(n_jobs=-1)(joblib.delayed(measure)(*arguments) for arguments in work)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |")


def share(tests):
    return f"{np.mean(list(tests)):.0%}".replace("%", " %")


def methods():
    groups = {
        "Smith soil": (population(150, nonlinear=False), 0.05),
        "Non-linear soil": (population(150, nonlinear=True), 0.1),
        "Damaged": (population(100, damaged=True), 0.1),
    }
    row("Piles", "Count", "Cubic", "Case RMX, J 0.6", "Match", "Match within", "Covered", "Median width")
    small = []
    for name, (piles, error) in groups.items():
        small += [(c, m) for c, _, m in piles if m.lower_bound]
        piles = [pile for pile in piles if not pile[2].lower_bound]
        values = [(b.cubic.improved or np.nan, b.rmx, m.capacity) for _, b, m in piles]
        ratios = np.array(values) / [[case.soil.capacity] for case, _, _ in piles]
        row(
            name,
            len(piles),
            *(f"{np.nanmean(column):.2f} ± {np.nanstd(column):.2f}" for column in ratios.T),
            f"{error * 100:.0f} %: {share(abs(ratios[:, 2] - 1) <= error)}",
            share(m.low <= case.soil.capacity <= m.high for case, _, m in piles),
            f"{np.median([(m.high - m.low) / m.capacity for _, _, m in piles]) * 100:.0f} %",
        )
    ratios = [match.capacity / case.soil.capacity for case, match in small]
    print(f"\nSets under 2 mm: {len(small)} piles, matched at {min(ratios):.2f} to {max(ratios):.2f}.")
    damaged = groups["Damaged"][0]
    print("BTA within 5 points:", share(abs((b.bta or 1) - c.damage.ratio) <= 0.05 for c, b, _ in damaged))
    print("BTA under 80 %:", share((b.bta or 1) < 0.8 for _, b, _ in damaged))
    print(
        "Depth within 1.5 m:",
        share(abs((b.damage_depth or 0) - c.damage.depth) <= 1.5 for c, b, _ in damaged),
    )
    print(
        "Matched impedance within 5 points:",
        share(abs((m.damage or [1])[0] - c.damage.ratio) <= 0.05 for c, _, m in damaged),
    )


def sound_piles():
    piles = population(3000, matched=False)
    print(f"\nOf {len(piles)} sound piles: {sum(bool(b.flags) for _, b, _ in piles)} flagged,", end=" ")
    print(f"{sum((b.bta or 1) < 0.8 for _, b, _ in piles)} with BTA under 80 %.")
    speeds = [abs(b.wave_speed / c.pile.wave_speed - 1) for c, b, _ in piles if b.wave_speed]
    print(f"Wave speed for {len(speeds)}, 90 % of them within {np.percentile(speeds, 90):.1%}.")
    table = [
        (
            b.cubic.improved / c.soil.capacity,
            b.dfn / b.dmx,
            b.cubic.improved / b.fmx,
            b.cubic.improved / b.rmx,
            b.cubic.in_range,
        )
        for c, b, _ in piles
        if b.cubic.improved and b.dfn
    ]
    ratio, set_share, of_fmx, of_rmx, in_range = np.array(table).T
    good, inside = abs(ratio - 1) <= 0.2, in_range > 0
    print(
        f"Cubic within 20 %: {share(good)} of all, {share(good[inside])} of the {inside.sum()} in range",
        end=" ",
    )
    print(f"({ratio[inside].min():.2f} to {ratio[inside].max():.2f}).\n")
    sets = [-1, *CUBIC_SET_SHARE, 0.6, 0.75, 2]
    row("Cubic ÷ FMX", "Cubic ÷ RMX", *(f"set {a:g} to {b:g}" for a, b in pairwise(sets)))
    for high in (True, False):
        bands = [0, *CUBIC_OF_RMX, 99]
        for low, top in pairwise(bands):
            band = ((of_fmx >= CUBIC_LEAST_OF_FMX) == high) & (of_rmx >= low) & (of_rmx < top)
            cells = [band & (set_share >= a) & (set_share < b) for a, b in pairwise(sets)]
            words = (f"{share(good[cell])} of {cell.sum()}" if cell.sum() >= 10 else "" for cell in cells)
            row(f"{'≥' if high else '<'} {CUBIC_LEAST_OF_FMX}", f"{low:g} to {top:g}", *words)


if __name__ == "__main__":
    crew.main()
    methods()
    sound_piles()

"""Each method against simulated piles whose truth is known. These seeds tuned nothing."""

from dataclasses import replace
from typing import NamedTuple

import joblib
import numpy as np

from analysis.driving.blow_record import BlowRecord
from analysis.driving.blow_result import BlowSetup, analyse_blow
from analysis.driving.matching.fit import match_blow
from analysis.driving.plan import DrivingCriteria, Hammer
from benchmarks import crew
from simulators.models.hard_population import GROUNDS, RATE, HardSpecimen, hard_specimen

FIRST_SEED = 1_000_000
SOUND, DAMAGED = 300, 60


class Matches:
    def __init__(self):
        self.matches = {}


class Trial(NamedTuple):
    case: HardSpecimen
    static: float
    set: float
    energy: float
    tension: float
    blow: BlowRecord
    told: BlowRecord
    """With the soil given in the job."""


def analysed(pile, capture):
    setup = BlowSetup(pile)
    blow = BlowRecord(0, 0.0, None, None, Hammer(), Matches(), setup, analyse_blow(setup, capture))
    if blow.awaits_match:
        blow.keep_match(match_blow(setup, capture))
    return blow


def measure(seed, damaged):
    case = hard_specimen(FIRST_SEED + seed, damaged=damaged)
    truth = case.struck()
    capture, energy = case.capture(truth), np.cumsum(truth.force * truth.velocity).max() / RATE
    told = blow = analysed(case.stated_pile, capture)
    if case.ground != "smith" and not damaged:
        told = analysed(replace(case.stated_pile, soil=case.ground), capture)
    return Trial(case, truth.static, truth.set, energy, truth.tension, blow, told)


def population(count, *, damaged=False):
    return joblib.Parallel(n_jobs=-1)(joblib.delayed(measure)(seed, damaged) for seed in range(count))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |")


def share(tests):
    tests = list(tests)
    return f"{100 * np.mean(tests):.0f} % of {len(tests)}"


def spread(ratios):
    return f"{np.mean(ratios):.2f} ± {np.std(ratios):.2f}"


def near(value, truth):
    return value is not None and abs(value / truth - 1) <= 0.2


def capacities(sound, damaged):
    row("Piles", "Case RMX, J 0.6", "Match", "Interval holds the truth", "Median width", "Highest low end")
    groups = {g: [(t.blow, t.static) for t in sound if t.case.ground == g] for g in GROUNDS}
    groups |= {f"{g}, given": [(t.told, t.static) for t in sound if t.case.ground == g] for g in GROUNDS[1:]}
    groups["all sound"] = [(t.blow, t.static) for t in sound]
    groups["damaged"] = [(t.blow, t.static) for t in damaged]
    for name, blows in groups.items():
        matches = [(blow.match, truth) for blow, truth in blows if blow.match]
        row(
            name,
            spread([(blow.result.rmx or 0) / truth for blow, truth in blows if blow.match]),
            spread([match.capacity / truth for match, truth in matches]),
            share(match.low <= truth <= match.high for match, truth in matches),
            f"{100 * np.median([(match.high - match.low) / match.capacity for match, _ in matches]):.0f} %",
            f"{max(match.low / truth for match, truth in matches):.2f}",
        )


def signals(sound):
    print("\nFlagged:", share(t.blow.result.faulty for t in sound))
    print("Set within 2 mm:", share(abs((t.blow.result.dfn or np.inf) - t.set) <= 0.002 for t in sound))
    # The job's modulus is out by the square of its wave speed, and no method can know that from energy.
    diesels = [t for t in sound if t.case.hammer_type == "diesel" and t.blow.result.emx]
    print(
        "A diesel's energy:", spread([t.blow.result.emx / t.energy / t.case.stated_speed**2 for t in diesels])
    )
    concrete = [t for t in sound if not t.case.pile.is_steel and t.blow.match]
    for name, of in (("waves", lambda blow: blow.result.tsx), ("match", lambda blow: blow.tension.stress)):
        good = (abs(of(t.blow) - t.tension) <= max(0.25 * t.tension, 1.5e6) for t in concrete)
        print(f"Tension in concrete within 25 % or 1.5 MPa, by the {name}:", share(good))


def damage(sound, damaged):
    least = DrivingCriteria().min_bta
    for name, of in (("echo", lambda blow: blow.result.bta), ("echo and match", lambda b: b.integrity.bta)):
        found, false = (sum((of(t.blow) or 1) < least for t in trials) for trials in (damaged, sound))
        print(f"Damage by {name}: {found} of {len(damaged)} found, and {false} of {len(sound)} false")


def cubic(sound):
    print(
        "Cubic within 20 %, the paper's:", share(near(t.blow.result.cubic.improved, t.static) for t in sound)
    )
    print("The elastic form:", share(near(t.blow.result.cubic.elastic, t.static) for t in sound))
    print("With the soil given:", share(near(t.told.result.cubic.elastic, t.static) for t in sound))
    inside = [t for t in sound if t.blow.cubic_in_range]
    for name in ("improved", "elastic"):
        print(f"In range, {name}:", share(near(getattr(t.blow.result.cubic, name), t.static) for t in inside))


def main():
    sound, damaged = population(SOUND), population(DAMAGED, damaged=True)
    capacities(sound, damaged)
    signals(sound)
    damage(sound, damaged)
    cubic(sound)


if __name__ == "__main__":
    crew.main()
    main()

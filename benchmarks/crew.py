"""ACIP verdicts and the cab's alarms on simulated days, against what the crew really did.

Each day is followed second by second, as the cab follows it. These seeds tuned nothing.
"""

from collections import Counter, defaultdict

import joblib

from analysis.acip.samples import Samples
from benchmarks.common import one_at_a_time
from daq.results.recording_results import monitor_for
from simulators.devices.crew_logger import crew_day
from simulators.models.crew import MENDED

FIRST_SEED, DAYS = 100_000, 63


def follow(seed):
    """Return a tally of one day, and a line for each thing that was wrong."""
    day = crew_day(seed)
    monitor, tally, wrong = monitor_for(day.recording.job), Counter(), []
    alarms = defaultdict(set)  # by pile: the codes of findings, and the instructions that were shown in red
    for event in one_at_a_time(day.recording):
        monitor.watch(event)
        if isinstance(event, Samples) and (cab := monitor.cab).record:
            alarms[cab.record.id] |= {finding.code for finding in cab.record.findings}
            if cab.is_open and cab.advice.level == "stop":
                alarms[cab.record.id].add(cab.advice.action)
            tally["LIFT while failing"] += cab.advice.action == "LIFT" and cab.record.verdict == "fail"
    piles = monitor.piles()
    if [pile.id for pile in piles] != [built.id for built in day.piles]:
        return tally + Counter(["miscounted days"]), [f"seed {seed}: {len(piles)} piles"]
    for built, pile in zip(day.piles, piles, strict=True):
        tally["defective" if built.defect else "sound", pile.verdict] += 1
        if (pile.verdict == "pass") == bool(built.defect):
            wrong.append(f"seed {seed}: {built} is {pile.verdict}: {[f.code for f in pile.findings]}")
        if not built.defect and not built.habits & set(MENDED):
            tally["quiet piles"] += 1
            tally["false alarms"] += len(alarms[pile.id])
            wrong += [f"seed {seed}: {built} raised {alarms[pile.id]}"] * bool(alarms[pile.id])
    return tally, wrong


def main(seeds=range(FIRST_SEED, FIRST_SEED + DAYS)):
    days = joblib.Parallel(n_jobs=-1)(joblib.delayed(follow)(seed) for seed in seeds)
    tally = sum((each for each, _ in days), Counter())
    print("| Piles | Count | Pass | Review | Fail |")
    for kind in ("sound", "defective"):
        counts = [tally[kind, verdict] for verdict in ("pass", "review", "fail")]
        print("| " + " | ".join(map(str, (kind, sum(counts), *counts))) + " |")
    print(f"\nMiscounted days: {tally['miscounted days']} of {len(days)}.")
    print(f"False alarms: {tally['false alarms']} on {tally['quiet piles']} piles that needed none.")
    print(f"Seconds of LIFT on a failing pile: {tally['LIFT while failing']}.\n")
    print("\n".join(line for _, wrong in days for line in wrong))


if __name__ == "__main__":
    main()

"""The bearing graph beside a peer's: how well they agree, and how long each takes."""

import json
import statistics
import subprocess
import sys
import time
from dataclasses import replace

from analysis.driving.wave_equation import blow
from analysis.driving.wave_equation.graph import bearing_graph, resistance_at
from analysis.driving.wave_equation.inputs import Cushion, SmithHammer, SmithModel, SmithPile, SmithSoil
from benchmarks.common import report, scratch

PEER = "geotech-staff-engineer==5.33.0"
PEER_RUN = """
import json, sys, time, wave_equation as w
ram, stroke, efficiency, stiffness, restitution, helmet, length, area, modulus, density, share, step, cut = (
    json.loads(sys.argv[1])
)
start = time.process_time()
graph = w.generate_bearing_graph(
    w.Hammer("ram", ram / 1e3, stroke, efficiency),
    w.Cushion(stiffness / 1e3, restitution),
    w.discretize_pile(length, area, modulus / 1e3, cut, density * 9.81e-3),
    skin_fraction=share, helmet_weight=helmet / 1e3, R_min=step / 1e3, R_max=step / 50, R_step=step / 1e3,
)
seconds = time.process_time() - start
print(json.dumps([seconds, graph.blow_counts.tolist(), (graph.max_comp_stresses * 1e3).tolist()]))
"""
CASES = {
    "15 m steel": SmithModel(
        SmithHammer(30e3, 1.0, 0.8, Cushion(1e9, 0.8), 5e3), SmithPile(15, 0.01, 207e9, 7850), SmithSoil(0.5)
    ),
    "30 m steel": SmithModel(
        SmithHammer(60e3, 1.2, 0.8, Cushion(1.5e9, 0.8), 10e3),
        SmithPile(30, 0.02, 207e9, 7850),
        SmithSoil(0.8),
    ),
    "18 m concrete": SmithModel(
        SmithHammer(70e3, 0.6, 0.8, Cushion(3e8, 0.8), 10e3), SmithPile(18, 0.125, 35e9, 2450), SmithSoil(0.3)
    ),
}


def peers_graph(python, model, step, segment_length):
    hammer, pile = model.hammer, model.pile
    given = [hammer.ram_weight, hammer.stroke, hammer.efficiency, *hammer.cushion, hammer.helmet_weight]
    given += [
        pile.length,
        pile.area,
        pile.modulus,
        pile.density,
        model.soil.shaft_share,
        step,
        segment_length,
    ]
    return json.loads(subprocess.check_output([python, "-c", PEER_RUN, json.dumps(given)]))


def cpu_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def speed(python, name, model):
    resistances = [row.resistance for row in bearing_graph(model)]
    step = resistances[-1] / 20

    def afresh():
        blow.segments_of.cache_clear()
        bearing_graph(model, [step * n for n in range(1, 21)])

    ours = statistics.median(cpu_seconds(afresh) for _ in range(21))
    report(f"{name}: a graph of 20 resistances", f"{ours * 1e3:.1f} ms", "50 ms")
    for length in (1.0, 0.5):  # the peer's default, and ours
        theirs = statistics.median(peers_graph(python, model, step, length)[0] for _ in range(3))
        words = f"{theirs * 1e3:.0f} ms: {theirs / ours:.0f} times as long"
        report(f"{name}: the peer's, with {length} m segments", words, "50 times")


def agreement(python, name, model):
    """The peer's cushion unloads by another law, and it counts the force above the helmet as pile stress.

    So only an elastic cushion with no helmet is like for like.
    """
    elastic = replace(model.hammer, cushion=model.hammer.cushion._replace(restitution=1.0))
    hammers = {"restitution 1, no helmet": replace(elastic, helmet_weight=0.0), "restitution 1": elastic}
    for variant, hammer in (hammers | {"restitution 0.8": model.hammer}).items():
        same = replace(model, hammer=hammer)
        step = bearing_graph(same)[-1].resistance / 20
        _, counts, stresses = peers_graph(python, same, step, 0.5)
        rows = [(step * n, *row) for n, row in enumerate(zip(counts, stresses, strict=True), 1)]
        rows = [row for row in rows if 30 <= row[1] <= 400]
        ratios = {
            "resistance": [resistance_at(same, count, hammer.stroke) / r for r, count, _ in rows],
            "compression": [blow.strike_pile(same, r).compression / stress for r, _, stress in rows],
        }
        words = ", ".join(f"{key} {min(v) - 1:+.1%} to {max(v) - 1:+.1%}" for key, v in ratios.items())
        report(f"{name}, {variant}: against the peer at 30 to 400 blows/m", words)


def beside_the_peer(python):
    for name, model in CASES.items():
        speed(python, name, model)
        agreement(python, name, model)


if __name__ == "__main__":
    with scratch() as folder:
        subprocess.run([sys.executable, "-m", "venv", folder / "peer"], check=True)
        peer = folder / "peer" / "bin" / "python"
        subprocess.run(
            [peer, "-m", "pip", "install", "--no-deps", PEER, "numpy"], check=True, capture_output=True
        )
        beside_the_peer(peer)

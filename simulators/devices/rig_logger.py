"""A rig's data logger: samples a script once a second, as counters and 4–20 mA loops."""

import math
import random
from collections.abc import Iterator
from operator import sub
from typing import Any

from daq.config.files import job_from
from daq.processing.recording import Recording, job_entry
from daq.storage.entries import Entry
from drivers.protocols import lines
from simulators.models.rig import Move, RigScript

_DEPTH_STEP = 0.0125  # m
_TURN_STEP = 0.25
_KDK_SPAN, _GROUT_SPAN = 400e5, 60e5  # Pa
_DIP, _CHANGEOVER = 0.2, 0.15  # of the pressure, for this share of each stroke of a piston pump
_NEAR_WRAP = 65_000  # where the counters start, so that they wrap during the first pile


def _job_document(script: RigScript, stroke: float) -> dict[str, Any]:
    def counter(field: str, per_count: str, bits: int = 16) -> dict[str, Any]:
        return {"field": field, "counter_bits": bits, "per_count": per_count}

    def loop(field: str, span: float) -> dict[str, Any]:
        return {"field": field, "raw": [4, 20], "range": ["0 bar", f"{span / 1e5:g} bar"]}

    fields = ["talker", "seq", "clock_ms", "winch", "kdk", "turntable", "line", "pump", "tx", "ty"]
    return {
        "synthetic": True,
        "pile": {
            "id": "P-114",
            "kind": "acip",
            "diameter": f"{script.diameter * 1e3:g} mm",
            "design_depth": f"{script.design_depth:g} m",
            "auger_pitch": f"{script.pitch * 1e3:g} mm",
        },
        "source": [{"url": "loop://", "format": "lines", "checksum": "nmea", "fields": fields}],
        "channels": {
            "sequence": {"field": "seq", "counter_bits": 16},
            "time": counter("clock_ms", "1 ms", 32),
            "depth": counter("winch", f"{_DEPTH_STEP * 1e3:g} mm"),
            "rotation": counter("turntable", f"{_TURN_STEP} turn"),
            "grout_volume": counter("pump", f"{stroke * 1e3:g} L"),
            "kdk_pressure": loop("kdk", _KDK_SPAN),
            "grout_pressure": loop("line", _GROUT_SPAN),
            "tilt_x": {"field": "tx", "unit": "deg"},
            "tilt_y": {"field": "ty", "unit": "deg"},
        },
    }


def _each_second(moves: list[Move]) -> Iterator[tuple[Move, float, float, float]]:
    """Yield for each second the move under way, and the depth (m), turns and volume (m³) so far."""
    second, start = 0, 0.0
    depth = turns = volume = 0.0
    for move in moves:
        descent, flow = move.descent + move.head_travel, move.flow * move.is_counted
        while (into := second - start) <= move.seconds:
            yield move, depth + descent * into, turns + move.rotation_speed * into, volume + flow * into
            second += 1
        start += move.seconds
        depth += descent * move.seconds
        turns += move.rotation_speed * move.seconds
        volume += flow * move.seconds


def _sentences(script: RigScript, stroke: float, seed: int, piston: bool) -> Iterator[Entry]:
    noise = random.Random(seed)
    zeros = [-_NEAR_WRAP, 200_000, -_NEAR_WRAP, -_NEAR_WRAP, -_NEAR_WRAP]
    into_fault = 0
    for second, (move, depth, turns, volume) in enumerate(_each_second(script.moves)):
        into_fault = into_fault + 1 if move.logger else 0
        steps, strokes = round(depth / _DEPTH_STEP), int(volume / stroke)
        counts = [second, second * 1000, steps, int(turns / _TURN_STEP), strokes]
        if move.logger == "dropout" or (move.logger == "reboot" and into_fault < 5):
            continue
        if move.logger == "reboot" and into_fault == 5:
            zeros = counts.copy()
        if move.logger == "depth-spike" and into_fault == 5:
            counts[2] += 400
        number, clock, winch, turntable, pump = map(sub, counts, zeros)
        kdk = 4 + 16 * move.kdk_pressure * (1 + 0.06 * math.sin(depth * 4) + noise.gauss(0, 0.02)) / _KDK_SPAN
        dip = _DIP if piston and move.flow and volume / stroke % 1 < _CHANGEOVER else 1.0
        line = 4.005 + 16 * move.grout_pressure * dip * noise.uniform(0.88, 1.12) / _GROUT_SPAN
        line = 0 if move.logger == "cut-wire" else line
        tilts = [math.degrees(math.atan(move.tilt * share)) + noise.gauss(0, 0.03) for share in (0.8, 0.6)]
        cells = ["RIG", number % 2**16, clock % 2**32, winch % 2**16, f"{kdk:.3f}", turntable % 2**16]
        cells += [f"{line:.3f}", pump % 2**16, *(f"{tilt:.2f}" for tilt in tilts)]
        sentence = lines.encode([str(cell) for cell in cells])
        if move.logger == "noisy-link" and into_fault % 7 == 3:
            sentence = sentence[:20] + b"\xff\x00" + sentence[22:]
        repeated = move.logger == "noisy-link" and into_fault % 7 == 5
        yield from [Entry("bytes", second, sentence, 0)] * (2 if repeated else 1)


def log_rig(
    script: RigScript,
    *,
    stroke: float = 0.001,
    seed: int = 0,
    piston: bool = False,
    tables: dict[str, Any] | None = None,
) -> Recording:
    """Return what the logger sends. `tables` add keys to its job. A `piston` pump's pressure dips."""
    document = _job_document(script, stroke)
    document |= {name: document.get(name, {}) | keys for name, keys in (tables or {}).items()}
    job = job_from(document, "the simulated rig")

    def entries() -> Iterator[Entry]:
        yield job_entry(job)
        yield from _sentences(script, stroke, seed, piston)

    return Recording("the simulated rig", job, entries)

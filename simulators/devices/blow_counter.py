"""The simulated hammer again, with a sound trigger and a depth wire on it in place of gauges."""

from collections.abc import Iterator, Sequence
from itertools import islice

from daq.config.files import job_from
from daq.processing.recording import Recording, job_entry
from daq.storage.entries import Entry
from drivers.protocols import lines
from simulators.devices.gauge_logger import PIPE, drive, job_document

FAULTS = ("short-pile", "missed-blows")
_SHORT = 60  # blows


def log_count(blows: int | None = None, faults: Sequence[str] = (), *, seed: int = 0) -> Recording:
    """Return the recording of the whole pile, or of its first `blows`: a line for each that is heard."""
    gauged = job_document(PIPE)
    pile = {
        "id": "D-22",
        "kind": "driven",
        "description": "324 mm steel pipe, closed end",
        "start_depth": gauged["pile"]["start_depth"],
    }
    document = {
        "synthetic": True,
        "pile": pile | {"ground_level": "21.40 m", "cutoff_level": "21.90 m"},
        "hammer": gauged["hammer"] | {"cushion": "50 mm of aluminium and phenolic", "fuel_setting": "3"},
        "criteria": {"method": "gates", "capacity": "1600 kN", "min_depth": "14 m"},
        "counter": {"reads": "count", "field": "blows"},
        "source": [
            {"url": "loop://", "format": "lines", "checksum": "nmea", "fields": ["ms", "blows", "wire"]}
        ],
        "channels": {"time": {"field": "ms", "unit": "ms"}, "depth": {"field": "wire", "per_count": "1 mm"}},
    }
    job = job_from(document, "the simulated blow counter")

    def entries() -> Iterator[Entry]:
        yield job_entry(job)
        yield Entry("bytes", 0.0, lines.encode(["0", "0", "0"]), 0)
        struck = islice(drive((), seed), _SHORT if "short-pile" in faults else blows)
        heard = (burst for n, burst in enumerate(struck, 1) if n % 7 or "missed-blows" not in faults)
        for count, (time, signals) in enumerate(heard, 1):
            cells = (1000 * time, count, 1000 * signals[-500:, -1].mean())
            yield Entry("bytes", time, lines.encode([f"{cell:.0f}" for cell in cells]), 0)

    return Recording("the simulated blow counter", job, entries)

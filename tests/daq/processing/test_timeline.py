"""A result must not depend on the instant at which the first frame came."""

import random

import pytest

from daq.storage.entries import Entry
from drivers.protocols import lines
from tests.support import codes, recording_of, results_of

JOB = """
[pile]
kind = "acip"
diameter = "450 mm"

[criteria]
max_gap = "3 s"

[[source]]
url = "loop://"
format = "lines"
checksum = "nmea"
fields = ["clock", "depth", "turns"]

[channels]
time = { field = "clock", unit = "ms" }
depth = { field = "depth", unit = "m" }
rotation = { field = "turns", unit = "turn" }
"""


def drilled(first_heard, period, silence):
    """At 50 mm/s, with the logger silent for `silence` ms after each 10 s."""
    clocks = [ms for ms in range(0, 140_000, period) if ms % (10_000 + silence) <= 10_000]
    data = b"".join(lines.encode([str(ms), f"{ms / 20_000:.3f}", str(ms / 1000)]) for ms in clocks)
    return results_of(recording_of(JOB, [Entry("bytes", first_heard, data, 0)]))["piles"][0]


@pytest.mark.parametrize("period", [1000, 200])
def test_a_silence_of_just_the_limit_is_never_a_gap(period):
    chance = random.Random(1)
    for _ in range(20):
        first_heard = chance.uniform(0, 10)
        assert "data_gap" not in codes(drilled(first_heard, period, 3000))
        assert "data_gap" in codes(drilled(first_heard, period, 4000))

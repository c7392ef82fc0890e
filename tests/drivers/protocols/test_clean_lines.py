"""Many lines read at once must give what they give one by one."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from daq.storage.entries import Entry
from drivers.protocols import lines
from drivers.protocols.decoder import Decoder, WantedField, WireLayout

NUMBERS = st.one_of(
    st.integers(-70_000, 70_000).map(str),
    st.floats(-1e4, 1e4).map("{:.3f}".format),
    st.sampled_from(["-0.05", ".5", "5.", "1e3", "+2", " 7", "0.1234567890123456789", "9" * 20]),
)
ODD = st.sampled_from(["", "nan", "inf", "x", "1.2.3", "1,2", "1_0", "é", "1.5e-3", "#4", "0x10", "-", "."])


@given(
    st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=5),
    st.dictionaries(st.integers(0, 79), ODD, max_size=2),
    st.booleans(),
    st.integers(5, 20),
)
def test_many_lines_at_once_read_as_they_do_singly(pairs, odd, nmea, size):
    rows = [["R", a, odd.get(n, b)] for n, (a, b) in enumerate((pairs * 80)[:80])]
    data = b"".join(lines.encode(row) if nmea else ",".join(row).encode() + b"\r\n" for row in rows)
    arrivals = [Entry("bytes", 0.0, data[at : at + size], 0) for at in range(0, len(data), size)]
    layout = WireLayout(["id", "a", "b"], [WantedField("b"), WantedField("a")], nmea=nmea)
    at_once = lines.LinesDecoder(layout).decode(arrivals)
    singly = Decoder.decode(lines.LinesDecoder(layout), arrivals)
    np.testing.assert_array_equal(at_once.frames, singly.frames)
    assert (list(at_once.arrivals), list(at_once.rejections)) == (singly.arrivals, singly.rejections)

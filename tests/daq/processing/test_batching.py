"""A live view takes entries singly and an analysis takes thousands at once. Both must see the same."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulators.devices.gauge_logger import log_drive
from tests.support import in_batches, open_case, recording_of, reference, results_of


@pytest.mark.parametrize("size", [1, 33])
@pytest.mark.parametrize("name", ["noisy-link", "dropout", "hammer"])
def test_results_do_not_depend_on_the_batches(name, size):
    recording = log_drive(6) if name == "hammer" else open_case(reference(name))
    assert in_batches(recording, size) == results_of(recording)


@settings(max_examples=12)
@given(st.lists(st.tuples(st.integers(5, 500), st.integers(-3, 12)), max_size=6), st.integers(7, 90))
def test_nor_do_they_with_lines_lost_and_repeated(cuts, size):
    whole = open_case(reference("sound"))
    entries = list(whole.entries())[1:]
    for at, lost in cuts:
        entries = entries[:at] + entries[at + lost :]
    recording = recording_of(whole.job, entries)
    assert in_batches(recording, size) == results_of(recording)

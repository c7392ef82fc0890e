"""These payloads were encoded from the specification's own protocol buffer definition."""

from math import inf, nan

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from drivers.protocols.decoder import WantedField, WireLayout
from drivers.protocols.sparkplug import SparkplugDecoder

# depth, alias 1, is the Float 1.1, and tilt, alias 2, is the Int16 -5. Then tilt is -7, and depth null.
BIRTH = bytes.fromhex(
    "0880aee59aa83412100a0564657074681001200965cdcc8c3f12100a0474696c741002200250fbffffff0f1800"
)
TILT, NULL = (
    bytes.fromhex("08e8b5e59aa8341206100250f9ff031801"),
    bytes.fromhex("08d0bde59aa8341204100138011802"),
)


def decoder():
    return SparkplugDecoder(WireLayout(wanted=[WantedField(name) for name in ("seq", "depth", "tilt")]))


def test_metrics_are_found_by_the_aliases_of_their_birth_until_their_node_dies():
    own = decoder()
    messages = [("DBIRTH/node/rig", BIRTH), ("DDATA/node/rig", TILT), ("DCMD/node/rig", TILT)]
    messages += [("DDATA/node/rig", NULL), ("NDEATH/node", b"")]
    frames = [frame for topic, data in messages for frame in own.message(f"spBv1.0/site/{topic}", data, 0)]
    np.testing.assert_array_equal(frames, [[0, 1.1, -5], [1, nan, -7], [2, -inf, nan], [nan, -inf, -inf]])


def test_an_alias_with_no_birth_is_explained():
    own = decoder()
    assert own.message("spBv1.0/site/NDATA/node", TILT, 0) == []
    assert "no birth" in own.problem


@given(st.binary(max_size=60), st.integers(0, len(BIRTH)))
def test_any_bytes_give_a_frame_or_are_counted(noise, cut):
    own = decoder()
    assert own.message("spBv1.0/site/NBIRTH/node", BIRTH[:cut] + noise, 0) or own.rejected

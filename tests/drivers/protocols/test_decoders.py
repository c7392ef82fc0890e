import json
import math
import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from drivers.protocols import blocks, lines
from drivers.protocols.decoder import MAX_LINE, WantedField, WireLayout
from drivers.protocols.json_objects import JsonDecoder

WANTED = [WantedField("a"), WantedField("b")]


def line_decoder(nmea=True, delimiter=","):
    return lines.LinesDecoder(WireLayout(["id", "a", "b"], WANTED, nmea=nmea, delimiter=delimiter))


def packed(n, channels=2):
    """Straight from the layout in the docs."""
    body = b"\xa5\x5a" + struct.pack("<BBHIIQ", 1, channels, 3, 10_000, 7, 3 * n)
    body += struct.pack(f"<{3 * channels}h", *range(n, n + 3 * channels))
    return body + struct.pack("<I", zlib.crc32(body))


FORMATS = {
    "lines": (line_decoder, lambda n: lines.encode(["R", str(n), str(-n)]), lambda frame: frame[0]),
    "json": (
        lambda: JsonDecoder(WireLayout(wanted=WANTED)),
        lambda n: json.dumps({"a": n, "b": -n}).encode() + b"\n",
        lambda frame: frame[0],
    ),
    "blocks": (lambda: blocks.BlocksDecoder(WireLayout("ab")), packed, lambda block: block.first // 3),
}


def decode(name, data, cuts=()):
    make, _, number = FORMATS[name]
    decoder, edges = make(), sorted({0, *(cut % (len(data) + 1) for cut in cuts)})
    frames = [f for a, b in zip(edges, [*edges[1:], None], strict=True) for f in decoder.feed(data[a:b])]
    return [number(frame) for frame in frames + decoder.flush()], decoder.rejected


@pytest.mark.parametrize("name", FORMATS)
@given(cuts=st.lists(st.integers(0, 10_000), max_size=40), noise=st.binary(max_size=60))
def test_any_chunking_gives_the_same_frames(name, cuts, noise):
    encode = FORMATS[name][1]
    data = b"".join(map(encode, range(5))) + noise + b"\n" + b"".join(map(encode, range(5, 10)))
    assert decode(name, data, cuts) == decode(name, data)
    assert decode(name, data, cuts)[0] == list(range(10))


@pytest.mark.parametrize("name", ["lines", "blocks"])
@given(which=st.integers(0, 9), place=st.integers(0, 99), flip=st.integers(1, 255))
def test_a_corrupt_byte_costs_only_its_own_frame(name, which, place, flip):
    frames = [bytearray(FORMATS[name][1](n)) for n in range(10)]
    frames[which][place % (len(frames[which]) - (4 if name == "lines" else 0))] ^= flip
    numbers, rejected = decode(name, b"".join(frames), range(0, 400, 7))
    assert numbers == [n for n in range(10) if n != which]
    assert rejected >= 1


def test_a_published_nmea_sentence_decodes():
    names = [
        "talker",
        "utc",
        "lat",
        "ns",
        "lon",
        "ew",
        "fix",
        "sats",
        "hdop",
        "alt",
        "m",
        "sep",
        "m2",
        "age",
        "ref",
    ]
    decoder = lines.LinesDecoder(
        WireLayout(names, [WantedField("alt"), WantedField("age")], nmea=True, delimiter=",")
    )
    sentence = b"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n"
    assert decoder.feed(sentence) == [(545.4, math.nan)]


@pytest.mark.parametrize("name", FORMATS)
def test_a_frame_that_never_ends_holds_bounded_memory_and_then_recovers(name):
    make, encode, _ = FORMATS[name]
    decoder = make()
    for _ in range(200):
        assert decoder.feed(b"\xff" * 10_000) == []
    held = decoder._buffer if name == "blocks" else decoder._splitter.partial
    assert len(held) <= MAX_LINE + 1
    assert (len(decoder.feed(b"\n" + encode(1))), decoder.rejected) == (1, 1)


def test_lines_without_a_checksum():
    decoder = line_decoder(nmea=False, delimiter=" ")
    assert decoder.feed(b"id a b\rR  1.5   2\rR 1\rR nan 3\rR 4 5") == [(1.5, 2.0), (math.nan, 3.0)]
    assert decoder.flush() == []
    assert decoder.rejected == 3


def test_a_message_is_a_line_with_or_without_its_end_and_may_be_half_a_sentence():
    decoder, sentence = line_decoder(), lines.encode(["R", "1", "2"])
    assert decoder.message("t", sentence, 0) == decoder.message("t", sentence.strip(), 0) == [(1, 2)]
    assert decoder.message("t", sentence[:4], 0) == []
    assert decoder.message("t", sentence[4:], 0) == [(1, 2)]
    assert line_decoder(nmea=False).message("t", b"R,1,2", 0) == [(1, 2)]


def test_json_reads_nested_keys_and_rejects_what_is_no_reading():
    decoder = JsonDecoder(WireLayout(wanted=[WantedField("tilt.x"), WantedField("v.1"), WantedField("on")]))
    assert decoder.message("t", b'{\n"tilt": {"x": "0.5"},\n"v": [1, 2], "on": true}', 0) == [(0.5, 2, 1)]
    assert decoder.feed(b'{"on": NaN, "v": [0, 3]}\n') == [(math.nan, 3, math.nan)]
    assert decoder.feed(b'{"on": "abc"}\n[1]\n{"other": 1}\n{"on": {}}\n' + b"[" * 9000 + b"\n") == []
    assert decoder.rejected == 5


def test_bare_values_sent_together_make_one_frame():
    decoder = JsonDecoder(WireLayout(wanted=WANTED))
    sent = [("rig/b", b"9", 0.0), ("rig/a", b"1", 1.0), ("rig/other", b"5", 1.0), ("rig/b", b"2", 1.01)]
    assert [f for message in sent for f in decoder.message(*message)] == [(math.nan, 9), (1, 2)]


def test_blocks_encode_to_the_documented_layout_and_name_a_wrong_channel_count():
    decoder = blocks.BlocksDecoder(WireLayout("ab"))
    (block,) = decoder.feed(packed(4))
    assert (block.rate, block.boot, block.first, block.length) == (10_000, 7, 12, 3)
    assert blocks.encode(block) == packed(4)
    assert decoder.feed(packed(5, channels=4)) == []
    assert "4 channels" in decoder.problem

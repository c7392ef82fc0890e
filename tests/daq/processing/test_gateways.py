"""One augered pile, as gateways send it, and with the clocks and the codes that they have."""

import json
from itertools import pairwise

import pytest

from daq.storage.entries import Entry
from drivers.protocols.modbus import Register
from tests.support import codes, in_batches, recording_of, results_of
from tests.tables import ACIP, GROUT, rig_samples, said

SAMPLES = list(rig_samples())
NOON = 1_797_500_000


def job(source='format = "json"', time='field = "t", unit = "s"', **fields):
    own = {"d": ("depth", "m"), "v": ("grout_volume", "L"), "p": ("grout_pressure", "bar")}
    channels = [f"time = {{ {time} }}"] * bool(time)
    for key, (channel, unit) in own.items():
        field = fields.get(key, key)
        channels.append(
            f"{channel} = {{ {field if ' = ' in field else f'field = {field!r}, unit = {unit!r}'} }}"
        )
    return f'{ACIP}[[source]]\nurl = "mqtt://127.0.0.1/rig/#"\n{source}\n[channels]\n' + "\n".join(channels)


def message(second, payload, topic="rig", *, live=True):
    data = (payload if isinstance(payload, str) else json.dumps(payload)).encode()
    return Entry("message", float(second), data, 0, topic, wall=NOON + second if live else None)


def each(payload, samples=SAMPLES, **options):
    return [message(row[0], payload(*row), **options) for row in samples]


def fours(payload):
    return [message(SAMPLES[n + 3][0], payload(SAMPLES[n : n + 4])) for n in range(0, len(SAMPLES), 4)]


def record(t, d, v, p):
    return {"t": t, "d": d, "v": v, "p": p}


def changes(samples):
    rows = [record(*row) for row in samples]
    sent = [{key: now[key] for key in now if now[key] != was.get(key)} for was, now in pairwise([{}, *rows])]
    return [message(own["t"], own) for own in sent if len(own) > 1 or own["t"] == samples[-1][0]]


def arrays(rows):
    return dict(zip("tdvp", map(list, zip(*rows, strict=True)), strict=True))


LINES = 'format = "lines"\nfields = ["t", "d", "v", "p"]'
PAYLOADS = {
    "batch in a member": (
        job(time='field = "s.t", unit = "s"', d="s.d", v="s.v", p="s.p"),
        fours(lambda rows: {"s": [record(*r) for r in rows]}),
    ),
    "equal arrays": (job(), fours(arrays)),
    "one time for a batch": (job(), fours(lambda rows: arrays(rows) | {"t": rows[-1][0]})),
    "batch with no clock": (job(time=""), fours(lambda rows: [record(*row) for row in rows])),
    "batch of arrays": (job(time='field = "0", unit = "s"', d="1", v="2", p="3"), fours(lambda rows: rows)),
    "array in a string": (
        job(d="x.0", v="x[1]", p="x.2"),
        each(lambda t, *rest: {"t": t, "x": str(list(rest))}),
    ),
    "list in a string": (
        job(d="x.0", v="x.1", p="x.2"),
        each(lambda t, d, v, p: {"t": t, "x": f"{d};{v};{p}"}),
    ),
    "one value in brackets": (job(), each(lambda t, d, v, p: record(t, f"[{d}]", f"[{v}]", p))),
    "object in a string": (
        job(d="x.d", v="x.v", p="x.p"),
        each(lambda *row: {"t": row[0], "x": json.dumps(record(*row))}),
    ),
    "names in any order": (job(LINES), each(lambda t, d, v, p: f"P={p} V={v} rssi=-70 D={d} T={t}")),
    "other names": (job(LINES), each(lambda t, d, v, p: f"ms:{t},depth:{d},vol:{v},bar:{p}")),
    "a name a line": (job(LINES), each(lambda t, d, v, p: f">t:{t}\n>d:{d}\n>v:{v}\n>p:{p}")),
    "signed hexadecimal": (
        job(d='field = "d", unit = "mm", radix = 16, signed = true, reverse = true'),
        each(lambda t, d, v, p: record(t, f"{round(-1000 * d) % 65_536:04X}", v, p)),
    ),
    "a value on each topic": (
        job(),
        [
            message(r[0] + n / 50, {"value": r[n], "t": r[0]}, f"rig/{key}")
            for r in SAMPLES
            for n, key in enumerate("dvp", 1)
        ],
    ),
    "a path on each topic": (
        job(time="", d="d.raw", v="v.raw", p="p.raw"),
        [message(r[0], {"raw": r[n]}, f"rig/{key}") for r in SAMPLES for n, key in enumerate("dvp", 1)],
    ),
    "on change, with a long rest": (job('format = "json"\non_change = true'), changes(list(rig_samples(40)))),
    "a bad cell now and then": (
        job(LINES),
        each(lambda t, d, v, p: f"{t},{d},{v},{'ERR' if t % 9 == 0 else p}"),
    ),
}


@pytest.mark.parametrize("name", PAYLOADS)
def test_each_payload_gives_the_same_pile_however_it_is_batched(name):
    results = results_of(recording := recording_of(*PAYLOADS[name]))
    (pile,) = results["piles"]
    assert (pile["verdict"], pile["depth_m"]) == ("pass", 6), said(results)
    assert pile["grout_m3"] == pytest.approx(GROUT, rel=0.01)
    assert results["records"][0]["duration_s"] == pytest.approx(247 + 40 * ("rest" in name), abs=4)
    assert in_batches(recording, 7) == results


def test_silence_on_change_is_a_pause_and_on_a_broken_link_a_gap():
    own = job('format = "json"\non_change = true')
    assert codes(results_of(recording_of(own, changes(list(rig_samples(400)))))["piles"][0]) == {
        "grout_interrupted"
    }
    entries = sorted(
        [*changes(list(rig_samples(40))), Entry("down", 190.0, b"lost", 0)], key=lambda e: e.clock
    )
    assert "data_gap" in codes(results_of(recording_of(own, entries))["piles"][0])


@pytest.mark.parametrize(
    ("channel", "value", "flag"),
    [
        ('unit = "bar"', 9999, True),
        ('unit = "bar"', "01F4", True),
        ('unit = "bar", missing = [-1]', -1, True),
        ('unit = "bar", valid = "ok"', 5, "bad"),
        ('unit = "bar", valid = "ok"', 5, None),
        ('raw = [0, 10], range = ["0 bar", "10 bar"]', 11.6, True),
    ],
)
def test_a_bad_reading_is_a_fault_of_its_channel_alone(channel, value, flag):
    entries = each(
        lambda t, d, v, p: record(t, d, v, p) | ({"p": value, "ok": flag} if 150 < t < 160 else {"ok": True})
    )
    recording = recording_of(job(p=f'field = "p", {channel}'), entries)
    (pile,) = (results := results_of(recording))["piles"]
    assert (codes(pile), pile["grout_m3"]) == ({"sensor_fault"}, pytest.approx(GROUT, rel=0.01))
    assert max(row["grout_pressure_kPa"] or 0 for row in pile["increments"]) < 530
    assert in_batches(recording, 4) == results


def test_a_reading_a_little_past_its_scale_counts():
    entries = each(lambda t, d, v, p: record(t, d, v, 11.4 if t == 150 else p))
    own = job(p='field = "p", raw = [0, 10], range = ["0 bar", "10 bar"]')
    assert results_of(recording_of(own, entries))["piles"][0]["verdict"] == "pass"


CLOCKS = {
    "stuck": (lambda t: 7, "stood still"),
    "sticks": (lambda t: min(t, 100), "stood still"),
    "in minutes only": (lambda t: t // 60 * 60, "stood still"),
    "too slow": (lambda t: t / 1000, "Check the unit"),
    "too fast": (lambda t: t * 1000, "Check the unit"),
    "learns the date": (lambda t: t + NOON * (t > 120), "set forward"),
    "summer time": (lambda t: NOON + t + 3600 * (t > 120), "set forward"),
    "winter time": (lambda t: NOON + t - 3600 * (t > 120), "set back"),
    "a few seconds back": (lambda t: NOON + t - 6 * (t > 120), "set back"),
}


@pytest.mark.parametrize("live", [True, False])
@pytest.mark.parametrize("pause", [0, 400])
@pytest.mark.parametrize("name", CLOCKS)
def test_a_bad_clock_is_said_and_neither_hides_a_pause_nor_makes_one(name, pause, live):
    clock, words = CLOCKS[name]
    entries = each(lambda t, *rest: record(clock(t), *rest), list(rig_samples(pause)), live=live)
    results = results_of(recording := recording_of(job(), entries))
    assert words in said(results)
    assert codes(results["piles"][0]) == ({"grout_interrupted"} if pause else set())
    assert results["records"][0]["duration_s"] == pytest.approx(247 + pause, abs=9)
    assert pause or in_batches(recording, 5) == results


@pytest.mark.parametrize(("live", "found"), [(True, set()), (False, {"data_gap"})])
def test_only_a_live_arrival_shows_that_a_small_step_was_no_gap(live, found):
    entries = each(lambda t, *rest: record(NOON + t + 90 * (t > 150), *rest), live=live)
    assert codes(results_of(recording_of(job(), entries))["piles"][0]) == found


def test_a_backlog_with_a_hole_in_it_keeps_its_gap():
    entries = [
        message(max(t, 200) if t > 130 else t, record(t, *rest)) for t, *rest in SAMPLES if not 150 < t < 180
    ]
    assert "data_gap" in codes(results_of(recording_of(job(), entries))["piles"][0])


@pytest.mark.parametrize(("start", "cut"), [(1500, 1), (1500, 3), (-1500, 1), (1500, 0), (0, 0)])
def test_a_cut_first_line_sets_no_zero(start, cut):
    own = job('format = "lines"\nfields = ["d", "t", "v", "p"]', d='field = "d", per_count = "1 mm"')
    entries = each(lambda t, d, v, p: f"{round(start + 1000 * d)},{t},{v},{p}"[cut * (t == 0) :])
    assert results_of(recording_of(own, entries))["piles"][0]["depth_m"] == 6


@pytest.mark.parametrize(
    ("low_word", "low_byte", "words"),
    [(0, 0, (0x0102, 0x0304)), (1, 0, (0x0304, 0x0102)), (0, 1, (0x0201, 0x0403)), (1, 1, (0x0403, 0x0201))],
)
def test_modbus_in_each_order_of_words_and_bytes(low_word, low_byte, words):
    register = Register(1, "holding", 0, "uint32", low_word, None, low_byte)
    assert register.decode([words[address] for _, _, address in register.keys]) == 0x01020304

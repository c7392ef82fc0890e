"""Other loggers, wired by the job file alone."""

import json
import random

import pytest

from daq.config.files import parse_job
from daq.processing.recording import job_entry
from daq.storage.entries import Entry
from simulators.devices.gauge_logger import log_drive
from simulators.devices.rig_logger import log_rig
from simulators.models.rig import RigScript
from tests.support import codes, once_a_second, recording_of, results_of, with_entries

PILE = '[pile]\nkind = "acip"\ndiameter = "500 mm"\ndesign_depth = "6 m"\nauger_pitch = "0.3 m"\n'
COUNTERS = """
depth = { field = "d", counter_bits = 8, per_count = "10 mm" }
grout_volume = { field = "v", counter_bits = 8, per_count = "1 L" }
"""
CLOCKED = 'sequence = { field = "n", counter_bits = 16 }\ntime = { field = "t", per_count = "1 s" }'


def truth():
    """Each second: centimetres down, and litres pumped. 6 m at a grout factor of 1.27, on 2 m of head."""
    moves = [(0, 0)] * 3 + [(5, 0)] * 120 + [(0, 10)] * 40 + [(-4, 10)] * 150 + [(-10, 0)] * 4
    depth = volume = 0
    for down, pumped in moves:
        depth, volume = depth + down, volume + pumped
        yield depth, volume


def job(fields, channels, more=""):
    source = f'[[source]]\nurl = "loop://"\nformat = "lines"\nfields = {fields.split(",")}\n'
    return f"{PILE}{source}{more}\n[channels]\n{channels}"


def rows():
    return [f"{n},{n},{depth % 256},{volume % 256}" for n, (depth, volume) in enumerate(truth())]


def counted(lines, channels=COUNTERS + CLOCKED):
    return results_of(recording_of(job("n,t,d,v", channels), once_a_second(lines)))


def assert_sound(results):
    (pile,) = results["piles"]
    assert (pile["depth_m"], pile["findings"]) == (pytest.approx(6.0), [])
    assert pile["grout_m3"] == pytest.approx(1.9, rel=0.01)
    assert pile["increments"][4]["grout_factor"] == pytest.approx(0.25 / 0.19635, abs=0.03)
    return pile


def test_small_counters_wrap_and_time_comes_from_arrival():
    pile = assert_sound(counted(rows(), COUNTERS))
    assert pile["increments"][4]["penetration_rate_m_s"] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("down", "up", "setting"), [("D", "U", '"d"'), ("1", "0", "1"), ("0.0", "1", "false")]
)
def test_a_pulse_count_with_a_direction(down, up, setting):
    lines, pulses, last = [], 200, 0
    for depth, volume in truth():
        pulses += abs(depth - last)
        lines.append(f"{pulses % 256},{down if depth > last else up},{volume % 256}")
        last = depth
    channels = COUNTERS.replace('"10 mm"', f'"10 mm", direction = {{ field = "way", down = {setting} }}')
    assert_sound(results_of(recording_of(job("d,way,v", channels), once_a_second(lines))))


def test_plain_readings_rates_and_a_calendar_clock():
    channels = """
    time = { field = "t", unit = "iso8601" }
    depth = { field = "d", unit = "ft", reverse = true }
    grout_flow = { field = "q", raw = [4, 20], range = ["0 L/min", "1600 L/min"] }
    rotation_speed = { field = "r", unit = "rpm" }
    crowd_force = { field = "c", unit = "kips" }
    """
    lines, last = [], 0
    for n, (depth, volume) in enumerate(truth()):
        lines.append(
            f"2026-01-05T08:{n // 60:02}:{n % 60:02}Z,{-depth / 30.48},{4 + (volume - last) * 0.6},20,10"
        )
        last = volume
    entries = [entry._replace(clock=0.0) for entry in once_a_second(lines)]
    increment = assert_sound(results_of(recording_of(job("t,d,q,r,c", channels), entries)))["increments"][4]
    assert (increment["turns_per_pitch"], increment["crowd_force_kN"]) == pytest.approx(
        (2.0, 44.4822), rel=1e-4
    )


def messages(topics_and_payloads):
    return [
        Entry("message", clock, str(data).encode(), 0, topic) for clock, topic, data in topics_and_payloads
    ]


MQTT_JSON = f'{PILE}[[source]]\nurl = "mqtt://127.0.0.1/rig/#"\nformat = "json"\n[channels]\n{COUNTERS}'


def test_one_bare_value_a_topic():
    sent = [
        (n + lag, f"rig/{name}", value % 256)
        for n, values in enumerate(truth())
        for lag, name, value in zip((0, 0.01), "dv", values, strict=True)
    ]
    assert_sound(results_of(recording_of(MQTT_JSON, messages(sent))))


def test_messages_twice_and_out_of_order_give_the_same_pile():
    objects = [json.dumps(dict(zip("ntdv", map(int, row.split(",")), strict=True))) for row in rows()]
    shuffled, noise = objects[:1], random.Random(1)
    for start in range(1, len(objects), 4):
        shuffled += noise.sample(objects[start : start + 4] * 2, len(objects[start : start + 4]) * 2)

    def received(payloads):
        sent = [(n / 100, "rig/all", payload) for n, payload in enumerate(payloads)]
        return results_of(recording_of(MQTT_JSON + CLOCKED, messages(sent)))

    assert received(shuffled)["piles"] == received(objects)["piles"]
    assert received(shuffled)["stream"] == {"frames": 317, "rejected": 0, "duplicates": 316, "lost": 0}


def test_a_retained_message_is_not_live():
    stale = Entry("retained", 0, b"900,900,77,77\n", 0, "rig")
    results = results_of(recording_of(job("n,t,d,v", COUNTERS + CLOCKED), [stale, *once_a_second(rows())]))
    assert_sound(results)
    assert (results["stream"]["frames"], "Retained" in results["warnings"][0]) == (317, True)


def two_sources(second_fields, channels, second_lines):
    more = f'[[source]]\nname = "other"\nurl = "loop://"\nformat = "lines"\nfields = {second_fields}'
    other = [e._replace(source=1, clock=e.clock - 0.4) for e in once_a_second(second_lines) if e.data.strip()]
    recording = recording_of(job("n,t,d,v", channels, more), once_a_second(rows()))
    return results_of(with_entries(recording, *other[1:]))


TILT = COUNTERS + 'tilt_x = { field = "x", unit = "deg" }\ntilt_y = { field = "y", unit = "%" }'


def test_an_inclinometer_on_its_own_port():
    (pile,) = two_sources(["x", "y"], TILT, ["1.72,4"] * 317)["piles"]
    assert (codes(pile), pile["increments"][3]["tilt_pct"]) == ({"tilt"}, pytest.approx(5.0, abs=0.01))


@pytest.mark.parametrize("readings", [0, 40])
def test_an_inclinometer_that_falls_silent_is_a_gap_not_a_pass(readings):
    (pile,) = two_sources(["x", "y"], TILT, ["0.1,0"] * readings)["piles"]
    assert (codes(pile), pile["increments"][8]["tilt_pct"]) == ({"data_gap"}, None)


@pytest.mark.parametrize("silence", [range(0), range(200, 240), range(220, 400), range(60, 400)])
def test_a_slower_meter_on_its_own_port_is_unknown_and_never_zero_while_silent(silence):
    channels = 'depth = { field = "d", counter_bits = 8, per_count = "10 mm" }\n'
    channels += 'grout_volume = { field = "total", unit = "L" }'
    lines = ["" if n % 2 or n in silence else str(volume) for n, (_, volume) in enumerate(truth())]
    (pile,) = two_sources(["total"], channels, lines)["piles"]
    assert codes(pile) == ({"data_gap"} if silence else set())
    assert all(i["grout_factor"] is None or i["grout_factor"] > 1.15 for i in pile["increments"])


def test_a_criterion_that_nothing_measures_stops_a_pass():
    text = job("n,t,d,v", COUNTERS, '[criteria]\nmax_tilt = "2 %"')
    (pile,) = results_of(recording_of(text, once_a_second(rows())))["piles"]
    assert (pile["verdict"], codes(pile)) == ("review", {"not_judged"})


WIDE = (COUNTERS + CLOCKED).replace("bits = 8", "bits = 16")


@pytest.mark.parametrize("channels", [WIDE, WIDE.rpartition("\n")[0]], ids=["clock", "no clock"])
def test_a_reboot_from_near_the_wrap_is_no_jump(channels):
    lines, zeros = [], (-65_000, -5_000, -64_800, -64_000)
    for n, (depth, volume) in enumerate(truth()):
        zeros = (n, n, depth, volume) if n == 220 else zeros
        lines.append(
            ",".join(str((v - z) % 65536) for v, z in zip((n, n, depth, volume), zeros, strict=True))
        )
    results = counted(lines, channels)
    (pile,) = results["piles"]
    assert (pile["depth_m"], codes(pile), results["stream"]["lost"]) == (6.0, {"data_gap"}, 0)
    assert pile["grout_m3"] == pytest.approx(1.89, abs=0.011)


@pytest.mark.parametrize(
    ("column", "jump", "seconds"), [(2, 500, 1), (2, 500, 999), (2, -500, 999), (3, 34, 999), (3, 5000, 1)]
)
def test_an_impossible_jump_is_a_fault_and_feeds_no_result(column, jump, seconds):
    lines = []
    for n, values in enumerate(truth()):
        cells = [n, n, *values]
        cells[column] += jump * (200 <= n < 200 + seconds)
        lines.append(",".join(str(cell % 65536) for cell in cells))
    (pile,) = counted(lines, WIDE)["piles"]
    assert (pile["depth_m"], codes(pile)) == (6.0, {"sensor_fault"})
    assert pile["grout_m3"] == pytest.approx(1.89, abs=0.015)


def test_a_pressure_that_stops_trembling_is_frozen():
    lines = [f"{row},{10 + min(n, 180) % 7 / 10}" for n, row in enumerate(rows())]
    text = job("n,t,d,v,p", COUNTERS + 'grout_pressure = { field = "p", unit = "bar" }')
    (pile,) = results_of(recording_of(text, once_a_second(lines)))["piles"]
    assert ["frozen" in finding["message"] for finding in pile["findings"]] == [True]


def test_lost_frames_are_a_gap_even_when_they_arrive_with_no_time_between():
    lines = rows()[:200] + rows()[220:]
    text = job("n,t,d,v", COUNTERS + 'sequence = { field = "n" }')
    results = results_of(recording_of(text, [e._replace(clock=0.0) for e in once_a_second(lines)]))
    assert (results["stream"]["lost"], codes(results["piles"][0])) == (20, {"data_gap"})


def test_a_new_job_mid_session_applies_to_the_next_pile():
    recording = log_rig(RigScript().install().install())
    wider = parse_job(recording.job.text.replace("457 mm", "600 mm"), "job.toml")
    first, second = results_of(with_entries(recording, job_entry(wider, 400)))["piles"]
    assert (first["verdict"], second["verdict"]) == ("pass", "fail")


def test_blocks_twice_out_of_order_and_lost():
    recording = log_drive(3)
    blocks = [entry._replace(kind="message", clock=entry.clock / 100) for entry in recording.entries()][1:]
    whole = results_of(recording)["piles"]
    swapped = [blocks[n] for n in (0, 2, 1, 2, *range(3, 11), 12, 11, *range(13, len(blocks)))]
    results = results_of(recording_of(recording.job, swapped))
    assert (results["piles"], results["stream"]["duplicates"], results["stream"]["lost"]) == (whole, 1, 0)

    results = results_of(recording_of(recording.job, blocks[:14] + blocks[15:]))
    assert [blow["flags"] for blow in results["piles"][0]["blows"]] == [[], ["data_gap"], []]
    assert results["stream"]["lost"] == 1

"""pilewatch init --from: the job that it writes must load, and read the data that it was written from."""

import json
import threading
import tomllib
from contextlib import closing, contextmanager

import pytest
from typer.testing import CliRunner

import pilewatch
from daq.acquisition.recorder import Recorder
from daq.config.files import parse_job
from daq.guessing.payloads import Payload
from daq.guessing.streams import draft_for_stream
from drivers.protocols import blocks
from pilewatch.cli import app
from simulators.servers.outlets import CABLE, open_outlet
from tests.daq.importers.test_cases import CASES
from tests.drivers.protocols.test_sparkplug import BIRTH
from tests.recording import record_over_a_cable, send
from tests.support import reference, stored, wait_for
from tests.tables import GROUT, csv_of, rig_samples, said

SAMPLES = list(rig_samples())


def init(origin, folder, *options):
    """Return the job's text and what was printed."""
    arguments = ["init", "--from", origin, "--out", folder / "job.toml", *options]
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return (folder / "job.toml").read_text("utf-8"), result.output


def from_text(folder, content, name="log.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return init(folder / name, folder)[0]


def filled_in(text):
    return text.replace('# diameter = "457 mm"', 'diameter = "500 mm"')


def checked(text):
    return filled_in(text).replace("draft = true", "")


def check_pile(source, job, verdict):
    (pile,) = (results := pilewatch.analyze(source, job and tomllib.loads(job)))["piles"]
    assert (pile["verdict"], pile["depth_m"]) == (verdict, 6), said(results)
    assert pile["grout_m3"] == pytest.approx(GROUT, rel=0.01)


@contextmanager
def repeating(act):
    stop = threading.Event()

    def run():
        while not stop.wait(0.05):
            act(stop)

    (thread := threading.Thread(target=run)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_job_for_each_case_finds_its_piles_and_passes_none(case, tmp_path):
    expected = json.loads((case / "expect.json").read_text("utf-8"))
    text, printed = init(case / expected["file"], tmp_path)
    piles = pilewatch.analyze(case / expected["file"], tmp_path / "job.toml")["piles"]
    assert f"finds {len(expected['piles'])} pile" in printed
    assert "pass" not in {pile["verdict"] for pile in piles}
    if "per_count" not in text and "depth_m" in expected["piles"][0]:
        assert piles[0]["depth_m"] == pytest.approx(expected["piles"][0]["depth_m"], abs=0.01)


FILES = {
    "german.csv": csv_of(["Sek", "Teufe [m]", "Menge [l]", "Druck [bar]"], *SAMPLES, delimiter=";"),
    "bare names.csv": csv_of(
        ["millis", "winch", "vol", "press"], *([1000 * t, *rest] for t, *rest in SAMPLES)
    ),
    "no names.csv": csv_of(["Ch1", "Ch2", "Ch3", "Ch4"], *SAMPLES),
    "odd headings.csv": csv_of(["t", 'Tip "z"\\ (m)', "Meter (L)", "Line # (bar)"], *SAMPLES),
    "records.json": json.dumps({"log": [dict(zip("tdvp", row, strict=True)) for row in SAMPLES]}),
    "lines.stream": csv_of(*SAMPLES),
    "pairs.stream": "".join(f"t={t} d={d} v={v} p={p}\n" for t, d, v, p in SAMPLES),
}


@pytest.mark.parametrize("name", FILES)
def test_a_guessed_job_reads_the_pile_and_lets_it_pass_only_once_it_is_checked(name, tmp_path):
    text = from_text(tmp_path, FILES[name], name)
    assert "# GUESS: this is taken for depth" in text
    assert tomllib.loads(text)["channels"].keys() >= {"depth", "grout_volume", "grout_pressure"}
    check_pile(tmp_path / name, filled_in(text), "review")
    check_pile(tmp_path / name, checked(text), "pass")


def test_a_file_that_says_everything_needs_no_guess(tmp_path):
    text = from_text(tmp_path, csv_of(["Time (s)", "Depth (m)", "Grout (L)", "Grout (bar)"], *SAMPLES))
    assert "GUESS:" not in text
    check_pile(tmp_path / "log.csv", filled_in(text), "pass")


def test_a_driving_log_in_other_words_is_a_driving_log(tmp_path):
    from_text(tmp_path, "Rammtiefe [m];Schlagzahl\n1;12\n2;31\n3;25\n")
    (pile,) = pilewatch.analyze(tmp_path / "log.csv", tmp_path / "job.toml")["piles"]
    assert (pile["kind"], pile["depth_m"], pile["blow_count"]) == ("driven", 3, 68)


def test_a_checksum_and_counters_that_wrap_are_seen(tmp_path):
    job = tomllib.loads(init(reference("dropout"), tmp_path)[0])
    assert (job["source"][0]["checksum"], len(job["source"][0]["fields"])) == ("nmea", 10)
    assert job["channels"]["sequence"] == {"field": "field2", "counter_bits": 16}
    assert job["channels"]["depth"].items() >= {"field": "field4", "counter_bits": 16}.items()


def test_blocks_are_gauges_and_sparkplug_gives_its_metrics():
    gauges = draft_for_stream([Payload(blocks.encode(blocks.Block(4, 10_000, 1, 0, bytes(800))))], "port")
    assert parse_job(gauges.text(), "job").kind == "driven"
    assert [each.key for each in gauges.channels] == ["strain_1", "strain_2", "accel_1", "accel_2"]
    gateway = draft_for_stream([Payload(BIRTH, "spBv1.0/site/NBIRTH/node")], "broker")
    assert tomllib.loads(gateway.text())["channels"]["depth"]["field"] == "depth"


def test_the_job_for_a_port_records_from_it(tmp_path, session):
    data = "".join(
        f"ms:{1000 * t},depth_m:{d},grout_l:{v},line_bar:{p}\r\n" for t, d, v, p in SAMPLES
    ).encode()
    with closing(open_outlet(CABLE)) as cable, repeating(lambda stop: cable.send(data[5:900], None, stop)):
        text, printed = init(cable.url, tmp_path, "--seconds", 0.7, "--baud", 9600)
    assert "pilewatch check" in printed
    source = tomllib.loads(text)["source"][0]
    assert (source["url"], source.get("baud")) == (cable.url, None if "://" in cable.url else 9600)
    record_over_a_cable(filled_in(text).replace(cable.url, "loop://"), data, session)
    check_pile(session, None, "review")
    check_pile(session, checked(text), "pass")


def test_the_job_for_a_topic_records_from_it(broker, tmp_path, session):
    keys = ("ts", "depth", "grout_volume", "grout_pressure")
    units = (None, "m", "L", "bar")
    messages = [
        json.dumps({k: {"value": v, "unit": u} if u else v for k, u, v in zip(keys, units, row, strict=True)})
        for row in SAMPLES
    ]
    with repeating(lambda _: send(broker, messages[:20])):
        text, _ = init(f"{broker.url}/rig", tmp_path, "--seconds", 0.5)
    assert tomllib.loads(text)["channels"]["grout_volume"] == {"field": "grout_volume.value", "unit": "L"}
    with Recorder(parse_job(checked(text), "job"), session):
        send(broker, messages)
        wait_for(lambda: len(stored(session, "message")) == len(messages))
    check_pile(session, None, "pass")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("Dear all,\nthe rig comes on Monday.\n", "neither a table"),
        (bytes(range(256)) * 4, "neither a table"),
        ("Pile,Diameter (mm),Depth (m)\nP-1,450,12\nP-2,450,14\n", "is a schedule"),
        ("Time (s),Battery (V)\n0,12.1\n1,12.1\n2,12.0\n", "no column could be a depth"),
        ("Pile,Blows\nP-1,12\nP-1,14\n", "could be a depth"),
        ('[pile]\nkind = "acip"\ndiameter = "450 mm"\n', "is a job"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(content, cause, tmp_path):
    with pytest.raises(pilewatch.InputError, match=cause):
        from_text(tmp_path, content, "data.txt")
    assert not (tmp_path / "job.toml").exists()


def test_a_silent_port_and_one_at_the_wrong_speed_are_told_apart(tmp_path):
    with closing(open_outlet(CABLE)) as cable, pytest.raises(pilewatch.InputError, match="nothing arrived"):
        init(cable.url, tmp_path, "--seconds", 0.1)
    with (
        closing(open_outlet(CABLE)) as cable,
        repeating(lambda stop: cable.send(b"\xf8\x80\x00\xfe" * 9, None, stop)),
        pytest.raises(pilewatch.InputError, match="baud rate"),
    ):
        init(cable.url, tmp_path, "--seconds", 0.7)


def test_a_job_is_never_overwritten(tmp_path):
    (tmp_path / "job.toml").write_text("mine")
    with pytest.raises(pilewatch.InputError, match="exists"):
        from_text(tmp_path, FILES["no names.csv"])
    assert (tmp_path / "job.toml").read_text() == "mine"

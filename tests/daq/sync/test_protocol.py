"""The messages, the names, and the exchange between a rig and the office, with no broker between them."""

import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pilewatch
from daq.config.files import parse_job
from daq.results.correcting import decide
from daq.storage.chain import START, encode_entries, linked
from daq.storage.entries import Entry
from daq.storage.verify import verify_session
from daq.sync.archive import Archive
from daq.sync.names import SessionOrigin, file_name, rig_of
from daq.sync.outbox import Outbox
from daq.sync.protocol import MAX_BODY, AckFlags, Acknowledgement, BatchFlags, EntryBatch
from daq.sync.replica import aside_file
from drivers.errors import InputError
from simulators.demo import simulate
from tests.many_rigs import STOP, add, copy_of, correct, rig_entries, rows
from tests.recording import job_text, save

ID = "0123456789abcdef" * 2
TOPIC = f"pilewatch/R1/{ID}/entries"
BATCH = EntryBatch(BatchFlags.ASK, 7, 1, 3, 1e9, 0.0, "day")


@pytest.fixture
def archive(tmp_path):
    with closing(Archive(tmp_path / "office")) as archive:
        yield archive


def chained(entries, last=START):
    return [last := linked(last, entry) for entry in entries]


def exchange(box, archive, link=list, rig="R1"):
    """One turn. `link` may drop, repeat or spoil the payloads."""
    box.ask_now()
    payloads, topic = box.offer(), SessionOrigin(rig, box.id).topic("pilewatch", "entries")
    box.taken()
    for ack in archive.take((topic, payload) for payload in link(payloads)).values():
        box.hear(Acknowledgement.decode(ack.encode()), 0.0)


def send_all(session, archive, rig="R1"):
    box = Outbox(session)
    for _ in range(20):
        exchange(box, archive, rig=rig)
        if box.confirmed:
            break
    return box


@given(st.binary(max_size=120), st.sampled_from([b"", b"PE\1", b"PH\1", b"PE\2"]))
def test_any_bytes_are_decoded_or_refused(noise, start):
    with suppress(ValueError):
        batch = EntryBatch.decode(start + noise)
        assert batch.first > 0
        assert batch.part < batch.parts
    with suppress(ValueError):
        assert Acknowledgement.decode(start + noise).entries >= 0


@given(st.text(max_size=60), st.integers(0, 3 * MAX_BODY), st.integers(1, 1 << 62))
def test_a_batch_comes_back_as_it_went_in_parts_of_bounded_size(name, size, first):
    batch = BATCH._replace(name=name, first=first, body=(bytes(range(251)) * 800)[:size])
    parts = [EntryBatch.decode(payload) for payload in batch.payloads()]
    assert all(len(part.body) <= MAX_BODY for part in parts)
    assert parts[0]._replace(body=b"".join(part.body for part in parts), parts=1) == batch


@given(st.data())
def test_a_spoilt_message_never_puts_a_false_entry_in_a_copy(tmp_path_factory, data):
    entries = chained(rig_entries(1, 4))
    payload = bytearray(BATCH._replace(body=encode_entries(entries)).payloads()[0])
    for at in data.draw(st.lists(st.integers(0, len(payload) - 1), min_size=1, max_size=3)):
        payload[at] ^= data.draw(st.integers(1, 255))
    with closing(Archive(tmp_path_factory.mktemp("office"))) as archive:
        archive.take([(TOPIC, bytes(payload[: data.draw(st.integers(0, 2 * len(payload)))]))])
    stored = [row for copy in archive.folder.glob("*/*.pilewatch") for row in rows(copy)]
    assert stored == entries[: len(stored)]


@given(
    st.text(min_size=1, max_size=80)
    | st.sampled_from(["..", "../..", "#", "+", "a/b", "\x1b[2J", "NUL", "R1."])
)
def test_any_name_is_one_level_of_a_topic_and_one_plain_file_name(name):
    topic = SessionOrigin(name, ID).topic("pilewatch", "entries")
    assert (topic.count("/"), topic.isprintable(), set(topic) & {"#", "+"}) == (3, True, set())
    assert SessionOrigin.of_topic(topic) == (name, ID)
    safe = file_name(name)
    assert safe.isprintable()
    assert not set(safe) & set('/\\:*?"<>|')
    assert safe == safe.strip(". ") != "NUL"
    assert len(safe.encode()) <= 120
    assert "~" in safe or rig_of(Path(safe)) == name


@pytest.mark.parametrize(
    ("topic", "payload", "words"),
    [
        (TOPIC, b"hello", "not a Pilewatch message"),
        (TOPIC, b"PE\2" + bytes(60), "newer Pilewatch"),
        (TOPIC, BATCH.payloads()[0] + bytes(2 * MAX_BODY), "too large"),
        (TOPIC, BATCH._replace(body=b"cut").payloads()[0], "cut short"),
        (TOPIC, BATCH._replace(body=encode_entries(chained([Entry("altered", 0.0)]))).payloads()[0], "kind"),
        (f"pilewatch/%52%31/{ID}/entries", BATCH.payloads()[0], "names no rig"),
        ("pilewatch/R1/../entries", BATCH.payloads()[0], "names no session"),
    ],
    ids=["text", "newer", "oversize", "cut", "kind", "respelt rig", "session"],
)
def test_a_bad_message_is_refused_told_once_and_makes_no_file(archive, topic, payload, words):
    archive.take([(topic, payload)] * 3)
    (notice,) = archive.notices
    assert words in notice
    assert (archive.refused, archive.folder.exists()) == (3, False)


def test_lost_and_repeated_messages_heal_with_one_rewind(session, archive):
    box = Outbox(add(session, [*rig_entries(), STOP]))
    exchange(box, archive, lambda payloads: payloads * 2)
    exchange(box, archive, lambda payloads: [])
    exchange(box, archive)
    assert box.sent.number == len(rows(copy_of(session, archive.folder))) == 200
    for _ in range(3):
        assert not box.confirmed
        exchange(box, archive)
    assert box.confirmed
    assert rows(copy_of(session, archive.folder)) == rows(session)


def test_an_answer_to_an_earlier_epoch_or_from_a_passing_screen_confirms_nothing(session):
    box = Outbox(add(session, rig_entries(0, 3)))
    epoch = EntryBatch.decode(box.offer()[0]).epoch
    ack = Acknowledgement(AckFlags(0), epoch, 4, rows(session)[-1].hash, 0)
    box.resume(ack)
    box.hear(ack._replace(epoch=epoch ^ 1), 0.0)
    box.hear(ack._replace(flags=AckFlags.PASSING), 0.0)
    assert (box.sent.number, box.confirmed) == (4, False)
    box.hear(ack, 0.0)
    assert box.confirmed


def test_more_sessions_than_may_be_open_take_turns(tmp_path):
    sessions = [add(tmp_path / f"{n}.pilewatch", rig_entries(0, 300)) for n in range(3)]
    with closing(Archive(tmp_path / "office", most_open=2)) as archive:
        for box in [Outbox(session) for session in sessions] * 2:
            exchange(box, archive)
            assert len(list(archive.folder.glob("*/*-lock"))) <= 2
    assert [rows(copy_of(each, archive.folder)) for each in sessions] == [rows(each) for each in sessions]


def test_a_session_renamed_on_the_rig_continues_its_copy(session, archive):
    send_all(add(session, rig_entries(0, 5)), archive)
    archive.close()
    renamed = add(session.rename(session.with_name("monday.pilewatch")), rig_entries(5, 9))
    with closing(Archive(archive.folder)) as restarted:
        assert send_all(renamed, restarted).confirmed
    assert [rows(copy) for copy in archive.folder.glob("*/*")] == [rows(renamed)]


def test_a_session_continued_twice_never_overwrites_the_copy(session, archive, tmp_path):
    twin = shutil.copy(add(session, rig_entries(0, 5)), tmp_path / "twin.pilewatch")
    send_all(add(session, rig_entries(5, 9)), archive)
    box = send_all(add(twin, rig_entries(50, 60)), archive)
    assert not box.confirmed
    assert "is not the start of this session" in box.refusal
    assert list((archive.folder / "R1").iterdir()) == [copy_of(session, archive.folder)]  # so it is closed
    kept = copy_of(session, archive.folder).rename(tmp_path / "kept.pilewatch")
    for _ in range(3):
        exchange(box, archive)
    assert box.confirmed
    assert (rows(kept), rows(copy_of(twin, archive.folder))) == (rows(session), rows(twin))


@pytest.mark.parametrize(
    ("edit", "sent"),
    [("UPDATE entries SET data = 'x' WHERE id = 4", 3), ("DELETE FROM entries WHERE id > 4", 0)],
)
def test_an_altered_session_is_not_made_sound_by_forwarding(session, archive, edit, sent):
    with closing(sqlite3.connect(add(session, rig_entries(0, 9)))) as database:
        database.executescript(f"DROP TRIGGER entries_stay; DROP TRIGGER entries_remain; {edit}")
    box = send_all(session, archive)
    assert "cannot be forwarded whole" in box.flaw
    assert (box.confirmed, len(rows(copy_of(session, archive.folder)))) == (False, sent)


def test_a_copy_that_cannot_be_written_is_left_alone_and_holds_up_no_other_rig(session, archive):
    copy = copy_of(add(session, rig_entries(0, 9)), archive.folder)
    copy.parent.mkdir(parents=True)
    copy.write_text("someone's notes")
    assert "is not a Pilewatch session" in send_all(session, archive).refusal
    assert copy.read_text() == "someone's notes"
    assert send_all(session, archive, "R2").confirmed


def test_a_decision_on_the_rig_reaches_the_office(session, archive):
    decide(save(simulate("acip", ["necked"]), session), "P-114", "accepted", "Site engineer", "Load test")
    assert send_all(session, archive).confirmed
    results = pilewatch.analyze(archive.folder)
    assert (results["piles"][0]["verdict"], results["piles"][0]["decision"]["by"]) == (
        "fail",
        "Site engineer",
    )
    assert results["records"][0]["rig"] == copy_of(session, archive.folder).parent.name


def test_a_rigs_corrections_reach_the_copy_and_the_offices_stay(session, archive):
    correct(add(session, rig_entries(0, 9)), "id", "P-1", "P-7")
    assert send_all(session, archive).confirmed
    copy = copy_of(session, archive.folder)
    assert rows(copy, "corrections") == rows(session, "corrections")

    correct(copy, "pile.diameter", "18 in", "20 in")
    box = send_all(add(session, rig_entries(9, 20)), archive)
    assert (box.confirmed, box.answer.flags, rows(copy)) == (True, AckFlags(0), rows(session))

    ours = rows(copy, "corrections")
    correct(session, "pile.diameter", "18 in", "24 in")
    box = send_all(add(session, [STOP]), archive)
    assert (box.confirmed, box.answer.flags, rows(copy)) == (True, AckFlags.FORKED, rows(session))
    assert rows(copy, "corrections") == ours
    (aside,) = aside_file(copy).read_text().splitlines()
    assert '"new": "24 in"' in aside
    assert aside_file(copy).name in archive.notices[-1]
    assert verify_session(copy, []).passed


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('url = "mqtt://127.0.0.1"', "rig is missing"),
        ('url = "COM3"\nrig = "R1"', "mqtt://host:port"),
        ('url = "mqtt://127.0.0.1/site/#"\nrig = "R1"', "no # or"),
        ('url = "mqtt://R1:hunter2@127.0.0.1"\nrig = "R1"', "no user or password"),
        ('url = "mqtt://127.0.0.1"\nusername = "R1"\npassword = "hunter2"', "may hold no password"),
        ('url = "mqtt://127.0.0.1"\nrig = "R1"\nca_file = "ca.pem"', "mqtts://"),
        ('url = "mqtt://127.0.0.1"\nrigg = "R1"', 'Did you mean "rig"'),
    ],
)
def test_a_bad_forward_table_is_refused_in_plain_words(keys, words):
    with pytest.raises(InputError, match=words) as refusal:
        parse_job(f"{job_text('loop://')}\n[forward]\n{keys}", "job.toml")
    assert "[forward]" in str(refusal.value)
    assert "hunter2" not in str(refusal.value)

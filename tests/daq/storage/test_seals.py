"""The hash chain, seals, and recovery."""

import hashlib
import os
import random
import shutil
import sqlite3
import struct
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pilewatch
from daq.config.files import load_job
from daq.storage.chain import START, Seal, decode_entries, encode_entries, linked
from daq.storage.entries import Entry
from daq.storage.salvage import salvage
from daq.storage.store import SessionReader, SessionWriter
from daq.storage.verify import verify_session
from simulators.demo import simulate
from tests.recording import save
from tests.support import DATA, run, stored


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return save(simulate("acip", ["none", "necked"]), tmp_path_factory.mktemp("seals") / "day.pilewatch")


@pytest.fixture
def copy(original, session):
    return shutil.copy(original, session)


def tamper(session, script):
    with closing(sqlite3.connect(session)) as database:
        database.executescript(f"DROP TRIGGER entries_stay; DROP TRIGGER entries_remain; {script}")


def seals_of(session):
    return [record["seal"] for record in pilewatch.analyze(session)["records"]]


def rehash(session):
    """As docs/session-format.md says, with none of the product's code."""
    with closing(sqlite3.connect(session)) as database, database:
        digest, query = bytes(32), "SELECT id, clock, wall, source, kind, data FROM entries ORDER BY id"
        for number, clock, wall, source, kind, data in database.execute(query).fetchall():
            head = struct.pack(
                "<qddiiii", number, clock, wall, -1 if source is None else source, len(kind), -1, len(data)
            )
            digest = hashlib.sha256(digest + head + kind.encode() + data).digest()
            database.execute("UPDATE entries SET hash = ? WHERE id = ?", (digest, number))
        (name,) = database.execute("SELECT value FROM meta WHERE key = 'id'").fetchone()
        head = f"{number} {hashlib.sha256(name.encode() + digest).hexdigest()}"
        database.execute("UPDATE meta SET value = ? WHERE key = 'entries'", (head,))


def test_a_printed_seal_leads_back_to_its_pile(original):
    sound, necked = seals_of(original)
    done = run("verify", original, "--seal", necked.lower().replace("0", "O"))
    assert (done.returncode, done.stderr) == (0, "")
    assert f"Seal {necked} holds. It is pile P-115's: ✖ FAIL" in done.stdout
    assert f"{sound}  P-114" in run("verify", original).stdout
    assert run("verify", original, "--seal", sound[:-4] + necked[-4:]).returncode == 1
    assert run("verify", original, "--seal", "P-114").returncode == 2
    assert run("verify", __file__).returncode == 2


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("UPDATE entries SET data = replace(data, 'RIG', 'RUG') WHERE id = 300", "entry 300 was altered"),
        ("UPDATE entries SET clock = clock + 1e-9 WHERE id = 300", "entry 300 was altered"),
        ("UPDATE entries SET wall = 'noon', source = 'x' WHERE id = 300", "entry 300 was altered"),
        ("UPDATE entries SET topic = '' WHERE id = 300", "entry 300 was altered"),
        ("UPDATE entries SET data = replace(data, '457', '300') WHERE id = 1", "entry 1 was altered"),
        ("DELETE FROM entries WHERE id BETWEEN 300 AND 310", "from 300 to 310 is missing"),
        ("DELETE FROM entries WHERE id > 900", "from 901 to"),
        (
            "UPDATE entries SET id = -id WHERE id IN (7, 8); UPDATE entries SET id = 15 + id WHERE id < 0",
            "entry 7",
        ),
        (
            "INSERT INTO entries SELECT 0, kind, 0, data, 0, '', 0, hash FROM entries WHERE id = 9",
            "0",
        ),
        ("UPDATE meta SET value = 'x' WHERE key = 'id'", "is not as it was"),
    ],
)
def test_any_change_is_found_and_nothing_passes(copy, script, words):
    tamper(copy, script)
    assert words in " ".join(verify_session(copy, []).flaws)
    results = pilewatch.analyze(copy)
    assert "pass" not in [pile["verdict"] for pile in results["piles"]]
    assert any("was altered" in warning for warning in results["warnings"])
    assert set(seals_of(copy)) == {None}


def test_a_forger_who_rebuilds_the_chain_is_caught_only_by_the_seal(copy):
    first, second = map(Seal.parse, seals_of(copy))
    tamper(copy, "")
    rehash(copy)
    assert verify_session(copy, [first, second]).passed
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("UPDATE entries SET data = x'00' WHERE id = ?", (first.entries + 50,))
    assert verify_session(copy, [first, second]).seals == {first: True, second: False}
    rehash(copy)
    found = verify_session(copy, [first, second])
    assert (found.flaws, found.seals) == ([], {first: True, second: False})


def test_recording_on_does_not_hide_a_cut_end(copy):
    tamper(copy, "DELETE FROM entries WHERE id > 900")
    with pytest.raises(pilewatch.InputError, match="its end was altered"):
        SessionWriter(copy)


def test_a_seal_outlives_later_entries(copy):
    seals = seals_of(copy)
    with closing(SessionWriter(copy)) as writer:
        writer.append([Entry("stop", 1e4)])
    assert seals_of(copy) == seals
    assert verify_session(copy, list(map(Seal.parse, seals))).passed


def overwrite(path, at, data):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(data)


@pytest.mark.parametrize("page", range(0, 34, 3))
def test_a_ruined_page_costs_only_its_own_entries(original, copy, tmp_path, page):
    whole = {entry.data for entry in stored(original, "bytes")}
    on_page = {data for data in whole if data in copy.read_bytes()[page * 4096 :][:4096]}
    overwrite(copy, page * 4096, random.Random(page).randbytes(4096))
    before = copy.read_bytes()
    (job := tmp_path / "job.toml").write_bytes(stored(original, "job")[0].data)
    saved = salvage(copy, tmp_path / "saved", load_job(job))
    assert whole - on_page <= {entry.data for entry in stored(tmp_path / "saved", "bytes")} <= whole
    assert verify_session(tmp_path / "saved", []).passed == (not saved.losses)
    assert len(pilewatch.analyze(tmp_path / "saved")["piles"]) == 2
    assert copy.read_bytes() == before


def test_a_cut_off_file_keeps_its_first_pile_and_that_piles_seal(original, copy, tmp_path):
    os.truncate(copy, copy.stat().st_size * 3 // 4)
    assert "pilewatch recover" in run("analyze", copy).stderr
    assert run("verify", copy).returncode == 1
    assert "is missing" in run("recover", copy, "--out", tmp_path / "saved").stdout
    assert run("recover", copy, "--out", tmp_path / "saved").returncode == 2
    results = pilewatch.analyze(tmp_path / "saved")
    assert results["piles"][0] == pilewatch.analyze(original)["piles"][0]
    assert seals_of(tmp_path / "saved")[0] == seals_of(original)[0]
    assert "Part of the record was lost to damage" in [f["message"] for f in results["piles"][1]["findings"]]


def test_one_flipped_bit_costs_one_entry(original, copy, tmp_path):
    victim = stored(original, "bytes")[500]
    overwrite(copy, copy.read_bytes().index(victim.data) + 1, b"S")
    assert salvage(copy, tmp_path / "saved").losses == [f"entry {victim.number} is missing"]


def test_recovery_reads_long_entries_and_the_log_of_a_killed_recorder(tmp_path):
    shutil.copy(DATA / "sessions" / "v1-driving.pilewatch", tmp_path / "live")
    with closing(SessionWriter(tmp_path / "live")) as writer:
        writer.append([Entry("bytes", 99.0, random.Random(n).randbytes(n), 0) for n in (4000, 4061, 70_000)])
        for ending in ("", "-wal"):
            shutil.copy(tmp_path / f"live{ending}", tmp_path / f"killed{ending}")
    overwrite(tmp_path / "killed", 0, bytes(100))
    assert salvage(tmp_path / "killed", tmp_path / "saved").losses == []
    with SessionReader(tmp_path / "live") as live, SessionReader(tmp_path / "saved") as saved:
        assert list(live) == list(saved)


ENTRIES = st.builds(
    Entry,
    st.sampled_from(["bytes", "message"]),
    st.floats(0, 1e9),
    st.binary(),
    st.none() | st.integers(0, 15),
    st.none() | st.text(),
    st.none() | st.floats(0, 1e10),
)


@given(st.lists(ENTRIES, min_size=1), st.integers(1, 31))
def test_entries_survive_the_wire_and_a_cut_is_noticed(entries, cut):
    entries = [linked(START, entry) for entry in entries]
    assert list(decode_entries(encode_entries(entries))) == entries
    with pytest.raises(ValueError, match="cut short"):
        list(decode_entries(encode_entries(entries)[:-cut]))

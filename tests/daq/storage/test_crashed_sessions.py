"""A session whose recorder was killed: copied, moved, on a read-only disk, or on a share."""

import os
import shutil
import sqlite3
import stat
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import pilewatch
from daq.acquisition.control import serving
from daq.storage import locations
from daq.storage.entries import Entry
from daq.storage.locations import is_on_a_share, sqlite_uri
from daq.storage.salvage import salvage
from daq.storage.store import SessionReader, SessionWriter, append_correction
from daq.storage.verify import verify_session
from daq.sync.collector import Collector
from drivers.transports.mqtt_address import Login
from pilewatch.commands.attach import attach
from simulators.demo import simulate
from tests.recording import recorder, save
from tests.support import DATA, run

posix = pytest.mark.posix("POSIX permissions and mounts")
NOTE = b'{"key": "project.name", "old": null, "new": "A", "reason": "left out"}'


def log_of(session):
    return Path(f"{session}-wal")


def crash(folder, name, batches, start=None):
    """Return the file and log that a kill would leave after these commits."""
    live, killed = folder / f"live-{name}", folder / name
    if start:
        shutil.copy(start, live)
    with closing(SessionWriter(live)) as writer:
        for batch in batches:
            writer.append(batch)
        shutil.copy(live, killed)
        shutil.copy(log_of(live), log_of(killed))
    return killed


def at(*clocks):
    return [[Entry("bytes", float(clock), b"1,2\n", 0)] for clock in clocks]


def flaws(session):
    return " ".join(verify_session(session, []).flaws)


def count(session):
    with SessionReader(session) as reader:
        return reader.count


@pytest.fixture(scope="module")
def day():
    return list(simulate("acip", ["none", "necked"]).entries())


@pytest.fixture
def killed(tmp_path):
    return crash(tmp_path, "killed.pilewatch", at(0, 1, 2))


@pytest.fixture
def parted(killed, tmp_path):
    return shutil.copy(killed, tmp_path / "parted.pilewatch")


def test_no_pile_passes_on_a_copy_without_its_log(day, tmp_path):
    killed = crash(tmp_path, "day.pilewatch", [day[:-2], day[-2:]])
    copy = shutil.copy(killed, tmp_path / "copy.pilewatch")
    assert [pile["verdict"] for pile in pilewatch.analyze(killed)["piles"]] == ["pass", "fail"]
    assert [pile["verdict"] for pile in pilewatch.analyze(copy)["piles"]] == ["review", "fail"]
    done = run("verify", copy)  # after a reader has left an empty log there
    assert (done.returncode, "incomplete" in done.stderr, "whole" in done.stdout) == (1, True, False)
    shutil.copy(log_of(killed), log_of(copy))
    assert (flaws(copy), count(copy)) == ("", len(day))


@pytest.mark.parametrize(("clock", "kept"), [(4.99, 1), (5.0, 3)])
def test_the_file_alone_lacks_under_five_seconds(tmp_path, clock, kept):
    killed = crash(tmp_path, "killed", at(0, 1, clock))
    assert count(shutil.copy(killed, tmp_path / "copy")) == kept


def test_a_crash_just_after_a_clean_stop_is_not_taken_for_it(tmp_path):
    stopped = DATA / "sessions" / "v1-driving.pilewatch"
    killed = crash(tmp_path, "killed", [[Entry("stop", 99.0)], *at(100)], start=stopped)
    assert "incomplete" in flaws(shutil.copy(killed, tmp_path / "copy"))


@pytest.mark.parametrize(("last", "incomplete"), [("stop", False), ("bytes", True), (None, True)])
def test_a_file_with_no_writer_key_is_known_by_its_last_entry(tmp_path, last, incomplete):
    with closing(SessionWriter(path := tmp_path / "old")) as writer:
        writer.append([Entry(last, 0.0)] if last else [])
    with closing(sqlite3.connect(path)) as database:
        database.executescript("DELETE FROM meta WHERE key = 'writer'; PRAGMA journal_mode = WAL")
    assert ("incomplete" in flaws(path)) == incomplete
    with pytest.raises(pilewatch.InputError, match="incomplete" if incomplete else "nothing was recorded"):
        pilewatch.analyze(path)


def test_a_session_is_whole_while_it_is_written_and_when_it_closes_under_a_reader(tmp_path):
    writer = SessionWriter(path := tmp_path / "live")
    with SessionReader(path) as reader:
        for batch in [[], *at(0, 1, 9)]:
            writer.append(batch)
            assert reader.cut_end() == []
        writer.close()
        assert reader.cut_end() == []
    copy = shutil.copy(path, tmp_path / "copy")
    assert (copy.read_bytes()[18:20], flaws(copy), count(copy)) == (b"\2\2", "", 3)


def test_neither_recording_nor_correcting_nor_recovering_hides_it(parted, tmp_path):
    before = parted.read_bytes()
    for write in (lambda: SessionWriter(parted), lambda: append_correction(parted, NOTE, 0.0)):
        with pytest.raises(pilewatch.InputError, match="incomplete"):
            write()
    assert parted.read_bytes() == before
    job = recorder("loop://", parted).job
    assert salvage(parted, tmp_path / "saved", job).losses == [
        "any entry after 1 is missing, with the -wal file"
    ]
    assert "-wal" in flaws(tmp_path / "saved")


def test_a_crashed_session_with_its_log_stays_whole_when_it_is_corrected(killed):
    append_correction(killed, NOTE, 0.0)
    found = verify_session(killed, [])
    assert (found.flaws, found.entries, found.corrections) == ([], 3, 1)


def test_the_offices_copy_goes_on_without_its_log(parted):
    with closing(SessionWriter(parted, replica=True)) as writer:
        writer.append(*at(1))
    assert (flaws(parted), count(parted)) == ("", 2)


@pytest.mark.parametrize("newcomer", ["nothing", "empty", "closed", "crashed", "itself, closed"])
def test_a_log_that_was_left_behind_is_never_written_over(killed, tmp_path, newcomer):
    moved, log = killed.rename(tmp_path / "moved"), log_of(killed).read_bytes()
    others = {
        "closed": DATA / "sessions" / "v1-driving.pilewatch",
        "crashed": crash(tmp_path, "other", at(0, 1)),
        "itself, closed": tmp_path / f"live-{killed.name}",
    }
    if newcomer != "nothing":
        killed.write_bytes(others[newcomer].read_bytes() if newcomer in others else b"")
    with pytest.raises(pilewatch.InputError, match="-wal: holds the latest entries of another session"):
        SessionWriter(killed)
    if newcomer in ("closed", "crashed"):
        with pytest.raises(pilewatch.InputError, match="another session"):
            append_correction(killed, NOTE, 0.0)
        assert "another session" in flaws(killed)
    assert log_of(killed).read_bytes() == log
    log_of(killed).rename(log_of(moved))
    assert (flaws(moved), count(moved)) == ("", 3)


@contextmanager
def read_only(*files, mode=0o444):
    """Yield a folder with these files, in which this process can write nothing."""
    with tempfile.TemporaryDirectory() as name:
        for file in files:
            Path(shutil.copy(file, name)).chmod(mode)
        Path(name).chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65_534)  # root may write anywhere
        try:
            yield Path(name)
        finally:
            os.seteuid(user)


@posix
@pytest.mark.parametrize("endings", [("",), ("", "-wal"), ("", "-wal", "-shm")])
def test_a_crashed_session_opens_in_a_read_only_folder(killed, endings):
    count(killed)  # which makes the -shm file
    with read_only(*(f"{killed}{ending}" for ending in endings)) as folder:
        found = verify_session(folder / killed.name, [])
    has_log = "-wal" in endings
    assert found.entries == (3 if has_log else 1)
    assert ["incomplete" in flaw for flaw in found.flaws] == ([] if has_log else [True])


def test_a_share_has_an_address_that_sqlite_takes(tmp_path):
    # sqlite.org/uri.html: the authority must be empty or localhost.
    share = PureWindowsPath(r"\\office\jobs\day #1.pilewatch")
    assert sqlite_uri(share) == "file:////office/jobs/day%20%231.pilewatch"
    assert sqlite_uri(PureWindowsPath(r"C:\jobs\a")) == "file:///C:/jobs/a"
    assert [is_on_a_share(PureWindowsPath(p)) for p in (share, r"C:\a", r"\\?\C:\a")] == [True, False, False]


@posix
def test_nothing_is_recorded_or_collected_onto_a_share_and_it_can_be_read(day, tmp_path, monkeypatch):
    (share := tmp_path / "the office").mkdir()
    point = str(share).replace(" ", r"\040")
    mounts = f"/dev/sda1 / ext4 rw 0 0\n//nas/jobs {point} cifs rw 0 0\n/dev/sdb1 {point}/usb vfat rw 0 0\n"
    (tmp_path / "mounts").write_text(mounts)
    monkeypatch.setattr(locations, "_MOUNTS", tmp_path / "mounts")
    for writing in (recorder("loop://", share / "day"), Collector("mqtt://127.0.0.1:1", share, Login())):
        with pytest.raises(pilewatch.InputError, match="network disk"), writing:
            pass
    assert list(share.iterdir()) == []
    assert not any(is_on_a_share(PurePosixPath(f"{share}{rest}")) for rest in ("/usb/day", "2/day"))
    assert count(save(simulate("acip", ["none", "necked"]), share / "copied")) == len(day)


def test_closing_twice_leaves_the_next_recorders_lock(tmp_path):
    first = SessionWriter(path := tmp_path / "day")
    first.close()
    with closing(SessionWriter(path)):
        first.close()
        with pytest.raises(pilewatch.InputError, match="another recorder"):
            SessionWriter(path)


@posix
@pytest.mark.parametrize(("umask", "link_mode"), [(0o007, 0o660), (0o022, 0o600)])
def test_the_group_may_attach_under_the_services_umask_only(session, umask, link_mode):
    before = os.umask(umask)
    try:
        with recorder("loop://", session) as running, serving(running):
            modes = [stat.S_IMODE(Path(f"{session}{end}").stat().st_mode) for end in ("-link", "-shm")]
    finally:
        os.umask(before)
    assert modes == [link_mode, 0o666 & ~umask]


@posix
def test_one_who_may_not_attach_is_told_why(tmp_path):
    (link := tmp_path / "day-link").touch()
    with read_only(link, mode=0) as folder:
        for name, words in {"day": "needs the right to write", "other": "no recorder of it answers"}.items():
            with pytest.raises(pilewatch.InputError, match=words):
                attach(folder / name)

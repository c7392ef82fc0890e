"""The site's table, and the way from it into a rig's own screen."""

import os
import sqlite3
import time
from contextlib import closing
from functools import cache

import pytest

from daq.playback.site_overview import SiteOverview
from daq.quantities.display import Display
from daq.storage.entries import Entry
from daq.sync.status_files import RigContact, write_roll
from dashboard.app import SiteApp
from dashboard.screens.site_rows import printed
from simulators.demo import simulate
from tests.many_rigs import add, await_copy, collecting, correct, forwarding, quicken, rig_entries, rows
from tests.screens import sees, text
from tests.support import wait_for
from tests.terminal import on_a_terminal


@pytest.fixture
def office(tmp_path, monkeypatch):
    quicken(monkeypatch)
    for limit in (
        "daq.playback.replica_feed._STALE",
        "daq.playback.rig_status.SILENT_AFTER",
    ):  # or a slow computer would fail
        monkeypatch.setattr(limit, 60.0)
    (tmp_path / "office").mkdir()
    return tmp_path / "office"


@cache
def simulated(kind):
    return list(
        (simulate("acip", ["none", "necked"]) if kind == "acip" else simulate(kind, blows=6)).entries()
    )


def grouting():
    """One sound pile done, and a neck just made in the next."""
    return [entry for entry in simulated("acip") if entry.clock <= simulated("acip")[-1].clock - 70]


def place(path, entries, ago=0.0, fast=0.0):
    """A session whose last entry was recorded `ago`, by a computer whose clock is `fast`."""
    path.parent.mkdir(exist_ok=True)
    then = time.time() - ago
    add(path, [entry._replace(wall=then + fast + entry.clock - entries[-1].clock) for entry in entries])
    os.utime(path, (then, then))
    return path


def statuses(office):
    site = SiteOverview(office)
    site.read_all()
    return site.statuses()


def heard(office, **contact):
    write_roll(office, "", {"R1/a.pilewatch": RigContact(time.time(), **contact)})


def test_a_live_rig_shows_its_pile_its_neck_and_only_the_piles_that_are_done(office):
    place(office / "R1" / "a.pilewatch", grouting())
    (rig,) = statuses(office)
    assert (rig.state, rig.phase, rig.done) == ("live", "grouting", {"pass": 1})
    assert rig.depth > 0
    assert rig.grout_factor < 1
    assert rig.alarms[0].code == "low_grout"


def test_an_alarm_left_from_an_earlier_pile_is_not_laid_on_the_next(office):
    entries = list(simulate("acip", ["necked", "none"]).entries())
    place(office / "R1" / "a.pilewatch", entries[:-200])
    (rig,) = statuses(office)
    assert (rig.pile, rig.alarms, rig.done) == ("P-115", (), {"fail": 1})
    assert "✖ P-114 LOW GROUT" in printed([rig], "", Display())[3]


@pytest.mark.parametrize(
    ("fast", "contact", "state"),
    [
        (0, None, "silent"),
        (3600, None, "silent"),
        (0, {}, "no data"),
        (3600, {"skew": -3600}, "no data"),
        (0, {"behind": 50}, "behind"),
    ],
)
def test_old_data_never_looks_live(office, fast, contact, state):
    place(office / "R1" / "a.pilewatch", grouting(), ago=300, fast=fast)
    if contact is not None:
        heard(office, **contact)
    (rig,) = statuses(office)
    assert (rig.state, rig.depth, rig.grout_factor) == (state, None, None)
    assert rig.age == pytest.approx(300, abs=60)
    assert state.upper() in printed([rig], "", Display())[3]


def test_a_slow_clock_is_allowed_for_and_told(office):
    place(office / "R1" / "a.pilewatch", grouting(), fast=-3600)
    heard(office, skew=3600)
    (rig,) = statuses(office)
    assert (rig.state, rig.remarks) == ("live", ("The rig's clock is 60 min slow",))


def test_a_hammer_at_rest_differs_from_one_out_of_reach(office):
    place(office / "R1" / "a.pilewatch", simulated("driving"), ago=100)
    (silent,) = statuses(office)
    heard(office)
    (resting,) = statuses(office)
    assert (silent.state, silent.capacity) == ("silent", None)
    assert (resting.state, resting.blows, resting.done) == ("resting", 6, {})
    assert resting.capacity > 0


def test_a_rig_is_shown_by_its_latest_session_and_two_at_once_are_both_shown(office):
    place(office / "R1" / "monday.pilewatch", grouting()[:50], ago=86_400)
    place(office / "R1" / "tuesday.pilewatch", grouting()[:50])
    assert [rig.path.stem for rig in statuses(office)] == ["tuesday"]
    place(office / "R1" / "twin.pilewatch", grouting()[:50])
    assert [rig.path.stem for rig in statuses(office)] == ["tuesday", "twin"]


@pytest.mark.parametrize(
    "edit", ["UPDATE entries SET wall = 1 WHERE id = 2", "DELETE FROM entries WHERE id > 900"]
)
def test_no_pile_of_an_altered_copy_passes(office, edit):
    with closing(sqlite3.connect(place(office / "R1" / "a.pilewatch", grouting()))) as database:
        database.executescript(f"DROP TRIGGER entries_stay; DROP TRIGGER entries_remain; {edit}")
    (rig,) = statuses(office)
    assert rig.done == {"review": 1}
    assert "was altered" in rig.remarks[0]


def test_a_senseless_session_takes_no_other_rig_off_the_table(office):
    place(office / "R1" / "a.pilewatch", [*grouting()[:9], Entry("action", 9.0, b"[")])
    place(office / "R2" / "a.pilewatch", [Entry("job", 0.0, b"pile = 3")])
    place(office / "R10" / "a.pilewatch", grouting()[:9])
    (office / "notes.pilewatch").write_text("not a session")
    os.utime(office / "notes.pilewatch", (1e9, 1e9))
    assert [(rig.rig, rig.state) for rig in statuses(office)] == [
        ("notes", "unreadable"),
        ("R1", "unreadable"),
        ("R2", "unreadable"),
        ("R10", "live"),
    ]


async def test_the_table_follows_the_folder_and_enter_opens_a_rig_to_watch_only(office):
    app = SiteApp(SiteOverview(office))
    async with app.run_test(size=(80, 24)) as pilot:
        await sees(pilot, "No rig has been heard")
        place(office / "A[b]" / "a.pilewatch", grouting()[:40], ago=300)
        copy = place(office / "R2" / "a.pilewatch", grouting(), ago=300)
        await sees(pilot, "2 SILENT")
        assert all(words in text(app) for words in ("A[b]", "5 min", "✔1", "LOW GROUT", "no collector"))
        correct(copy, "id", statuses(office)[1].pile, "Q-9")
        await sees(pilot, "Q-9")
        before = rows(copy)
        await pilot.press("s", "enter")
        await sees(pilot, "R2  ✖ SILENT")
        await sees(pilot, "WATCHING")
        await pilot.press("z", "n", "g", "a")
        assert (len(app.screen_stack), rows(copy)) == (2, before)
        await pilot.press("escape")
        await sees(pilot, "2 rigs")


def test_site_gathers_from_a_broker_by_itself_and_leaves_whole_copies(broker, session, office):
    place(session, rig_entries(0, 99))
    with (
        on_a_terminal("site", broker.url, "--out", office) as (process, look, press),
        forwarding(broker.url, session),
    ):
        wait_for(lambda: "1 rig " in look() and "reading" not in look())
        copy = await_copy(session, office)
        press("q")
        wait_for(lambda: look() and process.poll() is not None)
    assert process.returncode == 0
    with collecting(broker.url, office):  # its collector has let go of the folder
        assert rows(copy) == rows(session)

"""The words of the top line and the alarm bar."""

from textual.content import Content

from analysis.alarms import Alarm
from daq.playback.feed import Feed
from daq.playback.live import LiveFeed
from daq.playback.replay import Replay
from daq.processing.events import LinkStatus
from daq.quantities.display import Display
from daq.sync.status_files import read_progress
from dashboard.formatting.text import MARKS, printable, time_of_day

_BAD = "bold reverse $error"


def _link(name: str, status: LinkStatus, silent: bool) -> Content:
    name = printable(name)[:12]
    if status.down or status.garbled or silent:
        state = "DOWN" if status.down else "GARBLED" if status.garbled else "SILENT"
        return Content.styled(f"✖ {name} {state}", _BAD)
    if status.rejected or status.lost:
        spoilt = f"{status.lost} lost" if status.lost > status.rejected else f"{status.rejected} bad"
        return Content.styled(f"{name} {spoilt}", "$warning")
    return Content(f"{name} ok")


def _mode(feed: Feed) -> Content:
    if isinstance(feed, Replay):
        state = "■ END" if feed.at_end else "‖ PAUSED" if feed.paused else "▶ REPLAY"
        return Content.styled(f"{state} ×{feed.speed:g}", "bold $primary")
    if not isinstance(feed, LiveFeed):
        return Content.styled("WATCHING", "bold $primary")
    if feed.state is None or not feed.state.storing:
        return Content.styled("✖ NOT STORING" if feed.state else "✖ NOT RECORDING", _BAD)
    if feed.monitor.disk_problem:
        return Content.styled("● REC ▲ DISK", "bold reverse $warning")
    return Content.styled("● REC", "bold $error")


def status_line(feed: Feed, wall: float | None, room: int) -> Content:
    """Return the mode, the links and the time. Short of room, only the worst link is named."""
    monitor = feed.monitor
    silent = monitor.silent_sources(stale=feed.stale)
    links = [
        _link(name, status, status.source in silent)
        for name, status in zip(monitor.job.link_names, monitor.links, strict=True)
    ]
    if isinstance(feed, LiveFeed) and (forwarding := read_progress(feed.path)):
        # It is no alarm: the record is safe on the rig, and the operator can do nothing about it.
        links.append(Content.styled("office off", "$warning") if forwarding.problem else Content("office ok"))
    if sum(link.cell_length + 2 for link in links) > room:
        worst = min(links, key=lambda link: (not link.plain.startswith("✖"), link.plain.endswith(" ok")))
        links = [Content("links ok") if worst.plain.endswith(" ok") else worst]
    simulated = [Content.styled("SIM", "bold $warning")] if monitor.job.synthetic else []
    clock = [Content(time_of_day(wall))] if wall else []
    return Content("  ").join([*simulated, _mode(feed), *links, *clock])


def latched_alarms(feed: Feed) -> list[Alarm]:
    """Return the unacknowledged alarms. Live, those that can be mended lead; in replay, the latest."""
    latched, pile = feed.monitor.latched, feed.monitor.pile_id
    if not isinstance(feed, LiveFeed):
        return sorted(latched, key=lambda alarm: (-alarm.time, -alarm.number))
    return sorted(latched, key=lambda alarm: (not alarm.active, alarm.on_pile and alarm.subject != pile))


def alarm_words(feed: Feed, display: Display) -> tuple[str, str]:
    """Return the level and the words of the most pressing alarm, or two empty strings."""
    if isinstance(feed, LiveFeed) and feed.state is None:
        return "stop", "✖ NOT RECORDING: the recorder does not answer. Start pilewatch record again"
    latched = latched_alarms(feed)
    if not latched:
        return "", ""
    alarm, finding = latched[0], latched[0].finding
    words = display.message(finding.detail)
    if not alarm.active:
        words += ". Now cleared"
    elif finding.redrill_to is not None and alarm.subject == feed.monitor.open_pile:
        words += display.format(". Drill down to {:length} and grout from there", finding.redrill_to)
    about_link = not alarm.on_pile
    subject = "" if about_link or alarm.subject == feed.monitor.pile_id else f"{alarm.subject!s:.20} "
    more = f" (+{len(latched) - 1} more)" if len(latched) > 1 else ""
    level = "stop" if alarm.active and (about_link or finding.severity == "fail") else "warn"
    mark = MARKS["fail" if level == "stop" else "review"]
    return level, printable(f"{mark} {subject}{display.headline(finding)}{more}: {words}")

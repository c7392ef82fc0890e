"""Which screen shows a feed."""

from daq.playback.feed import Feed
from daq.results.driving_monitor import DrivingMonitor
from daq.results.rig_monitor import RigMonitor
from dashboard.screens.cab import CabScreen
from dashboard.screens.monitor import MonitorScreen


def screen_for(feed: Feed) -> MonitorScreen:
    if isinstance(feed.monitor, RigMonitor):
        return CabScreen(feed)
    assert isinstance(feed.monitor, DrivingMonitor)
    from dashboard.screens.driving import DrivingScreen  # with the matcher, which the cab does without
    from dashboard.screens.vibratory import VibratoryScreen

    return (
        VibratoryScreen(feed) if feed.monitor.driving.plan.hammer.kind == "vibratory" else DrivingScreen(feed)
    )

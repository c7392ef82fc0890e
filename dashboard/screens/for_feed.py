"""Which screen shows a feed."""

from daq.playback.feed import Feed
from daq.results.monitors import RigMonitor
from dashboard.screens.cab import CabScreen
from dashboard.screens.monitor import MonitorScreen


def screen_for(feed: Feed) -> MonitorScreen:
    if isinstance(feed.monitor, RigMonitor):
        return CabScreen(feed)
    from dashboard.screens.driving import DrivingScreen  # numba, which the cab does without
    from dashboard.screens.vibratory import VibratoryScreen

    return (
        VibratoryScreen(feed) if feed.monitor.driving.plan.hammer.kind == "vibratory" else DrivingScreen(feed)
    )

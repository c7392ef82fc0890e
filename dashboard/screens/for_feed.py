"""Which screen shows a feed."""

from daq.playback.feed import Feed
from daq.results.driving_monitor import DrivingMonitor
from dashboard.screens.cab import CabScreen
from dashboard.screens.monitor import MonitorScreen


def screen_for(feed: Feed) -> MonitorScreen:
    if not isinstance(feed.monitor, DrivingMonitor):
        return CabScreen(feed)
    from dashboard.screens.driving import DrivingScreen  # with the matcher, which the cab does without
    from dashboard.screens.vibratory import VibratoryScreen

    is_vibratory = feed.monitor.driving.plan.hammer.kind == "vibratory"
    return VibratoryScreen(feed) if is_vibratory else DrivingScreen(feed)

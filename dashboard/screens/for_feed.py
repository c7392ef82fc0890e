"""Which screen shows a feed."""

from daq.playback.feed import Feed
from daq.results.driving_monitor import DrivingMonitor
from dashboard.screens.cab import CabScreen
from dashboard.screens.monitor import MonitorScreen


def screen_for(feed: Feed) -> MonitorScreen:
    if not isinstance(feed.monitor, DrivingMonitor):
        return CabScreen(feed)
    from dashboard.screens.counting import CountingScreen
    from dashboard.screens.driving import DrivingScreen  # with the matcher, which the cab does without
    from dashboard.screens.vibratory import VibratoryScreen

    plan = feed.monitor.driving.plan
    if plan.counts_blows or (not plan.gauges and (plan.criteria.reads_the_count or plan.criteria.min_blows)):
        return CountingScreen(feed)
    is_vibratory = plan.hammer.kind == "vibratory"
    return VibratoryScreen(feed) if is_vibratory else DrivingScreen(feed)

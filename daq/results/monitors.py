"""Events in, piles and alarms out: the state that screens and results are drawn from."""

from daq.config.job import AcipJob, Job
from daq.results.driving_monitor import DrivingMonitor
from daq.results.rig_monitor import RigMonitor

__all__ = ["DrivingMonitor", "RigMonitor", "monitor_for"]


def monitor_for(job: Job) -> RigMonitor | DrivingMonitor:
    return RigMonitor(job) if isinstance(job, AcipJob) else DrivingMonitor(job)

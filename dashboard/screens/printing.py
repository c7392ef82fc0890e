"""Where a record goes that is printed from a screen."""

import tempfile
from pathlib import Path

from daq.importers.opening import open_file
from daq.playback.feed import Feed
from daq.playback.live import FollowingFeed
from daq.playback.replay import Replay
from daq.processing.recording import Recording
from daq.quantities.display import System
from daq.results.recording_results import RecordingResults, analyse
from daq.storage.output import file_stem


def print_pile(
    recording: Recording, results: RecordingResults, recorded_id: str, units: System, folder: Path
) -> Path:
    from dashboard.reports.records import ReportChoice, print_file  # loads the matcher, so not at the top

    name = next(pile.id for pile in results.monitor.piles() if pile.recorded_id == recorded_id)
    out = (folder / f"{Path(recording.name).stem}-{file_stem(name)}.pdf").resolve()
    print_file(recording, results, out, ReportChoice([name], units=units))
    return out


def print_finished(feed: Feed, recorded_id: str, units: System) -> Path:
    """Write the record beside a live session, or else into the working folder, and return its path."""
    if isinstance(feed, Replay):
        return print_pile(feed.recording, feed.results, recorded_id, units, Path())
    assert isinstance(feed, FollowingFeed)
    recording, folder = open_file(feed.path), feed.path.parent  # afresh, as the screen's piles keep changing
    is_demo = folder.parent == Path(tempfile.gettempdir()) and folder.name.startswith("pilewatch-")
    return print_pile(recording, analyse(recording), recorded_id, units, Path() if is_demo else folder)

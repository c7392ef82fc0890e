"""How far a replay has got. A click seeks."""

from textual.content import Content
from textual.events import Click

from daq.playback.replay import Replay
from dashboard.formatting.text import elapsed
from dashboard.widgets.line import Line


class SeekBar(Line):
    def __init__(self, replay: Replay) -> None:
        super().__init__()
        self._replay = replay

    @property
    def _total(self) -> str:
        return elapsed(self._replay.end - self._replay.start)

    @property
    def _cells(self) -> int:
        return max(self.content_size.width - 2 * len(self._total) - 2, 1)

    def draw(self) -> None:
        replay = self._replay
        done = round(self._cells * (replay.time - replay.start) / (replay.end - replay.start or 1))
        words = f" {elapsed(replay.time - replay.start).rjust(len(self._total))}/{self._total}"
        rest = "─" * (self._cells - done)
        self.show(Content.assemble(("━" * done, "$primary"), (rest, "$secondary"), words))

    def on_click(self, event: Click) -> None:
        replay = self._replay
        if event.x < self._cells:
            replay.seek(replay.start + (replay.end - replay.start) * event.x / max(self._cells - 1, 1))

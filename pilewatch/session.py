"""The results of a file or of a whole job, as pandas DataFrames."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from pandas import DataFrame

    from daq.results.export.dataset import ExportSource


class Session:
    """Made by `pilewatch.open`. Columns are named as the JSON keys are, with their SI units.

    What is unknown is NaN. A table that the file's kind of pile lacks is empty.
    """

    def __init__(self, dataset: "ExportSource") -> None:
        self._dataset = dataset

    def _frame(self, name: str) -> "DataFrame":
        from daq.results.export.frames import frame_of

        return frame_of(self._dataset.table(name))

    @property
    def piles(self) -> "DataFrame":
        return self._frame("piles")

    @property
    def register(self) -> "DataFrame":
        """Each scheduled pile, and each other that was built, with its status."""
        return self._frame("register")

    @property
    def quantities(self) -> "DataFrame":
        """For payment: by day, rig, diameter and account."""
        return self._frame("quantities")

    @property
    def times(self) -> "DataFrame":
        """Each rig's day: drilling, grouting, driving, waiting and moving."""
        return self._frame("times")

    @property
    def observations(self) -> "DataFrame":
        """What a comparison between piles points out."""
        return self._frame("observations")

    @property
    def findings(self) -> "DataFrame":
        return self._frame("findings")

    @property
    def increments(self) -> "DataFrame":
        return self._frame("increments")

    @property
    def samples(self) -> "DataFrame":
        return self._frame("samples")

    @property
    def blows(self) -> "DataFrame":
        return self._frame("blows")

    @property
    def log(self) -> "DataFrame":
        """The driving log."""
        return self._frame("log")

    @property
    def warnings(self) -> list[str]:
        return list(self._dataset.json["warnings"])

    def waveform(self, pile: str, blow: int) -> "DataFrame":
        """One blow's signals. Blows count from 1."""
        from daq.results.export.frames import waveform_of

        return waveform_of(self._dataset, pile, blow)

    def report(self, out: str | PathLike[str], *, units: Literal["si", "us"] | None = None) -> None:
        """As `pilewatch report` does."""
        from daq.results.export.dataset import Dataset
        from daq.results.export.job_dataset import JobDataset
        from daq.storage.output import refuse_to_overwrite
        from dashboard.reports.records import ReportChoice, print_file, print_job

        source, choice = self._dataset, ReportChoice(units=units)
        refuse_to_overwrite(Path(out), *source.inputs)
        if isinstance(source, JobDataset):
            print_job(source.folder, source.register, Path(out), choice)
        elif isinstance(source, Dataset):
            print_file(source.recording, source.results, Path(out), choice)

    def export(
        self, out: str | PathLike[str], format: str | None = None, *, units: Literal["si", "us"] | None = None
    ) -> list[Path]:
        """As `pilewatch export` does. Returns the files written."""
        from daq.results.export.formats import write_export

        return write_export(self._dataset, Path(out), format, units)

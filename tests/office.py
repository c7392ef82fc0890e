"""A small job with a schedule, and the text of a PDF."""

from datetime import datetime
from unittest.mock import patch

import pytest
from pypdf import PdfReader

from daq.config.files import load_job
from pilewatch.cli import main
from simulators.demo import simulate
from tests.recording import save
from tests.support import recording_of, with_job

SCHEDULE = "Pile,Easting (m),Northing (m),Diameter (mm),Depth (m)\n" + "".join(
    f"P-{n},{1000 + 3 * (n % 4)},{500 + 3 * (n // 4)},457,15\n" for n in range(1, 9)
)
HOSTILE = "=1+1 [/b] #x ../ <r>&\\ $a$ *Łódź*\x1b[2J"


def scheduled(folder, faults, schedule=SCHEDULE, **pile):
    """A simulated shift whose job names a schedule."""
    recording = with_job(simulate("acip", faults), schedule={"file": "piles.csv"}, project={"name": "Quay 4"})
    text = recording.job.text.replace('id = "P-114"\n', "".join(f'{k} = "{v}"\n' for k, v in pile.items()))
    (folder / "job.toml").write_text(text)
    (folder / "piles.csv").write_text(schedule, "utf-8")
    return recording_of(load_job(folder / "job.toml"), list(recording.entries())[1:])


def two_days(folder):
    """P-2 fails and P-5 needs review. P-6 to P-8 are to come."""
    save(scheduled(folder, ["none", "necked", "none"]), folder / "monday.pilewatch")
    save(scheduled(folder, ["none", "dropout"], id="P-4"), folder / "tuesday.pilewatch", 1_790_086_400.0)
    return folder


def rig_day(folder, name, faults, first, rig, day=0, schedule=SCHEDULE, hour=0.0):
    """A session of one rig. Day 0 is Monday 21 September 2026, and work starts at noon, local time."""
    recording = with_job(scheduled(folder, faults, schedule, id=first), project={"rig": rig})
    noon = datetime(2026, 9, 21 + day, 12).timestamp()
    return save(recording, folder / f"{name}.pilewatch", noon + 3600 * hour)


def two_rigs(folder):
    """P-1 is built twice. P-2 fails, and is built again. P-5 needs review, P-6 fails, and P-8 is missing."""
    rig_day(folder, "r1-monday", ["none", "necked", "none"], "P-1", "R1")
    rig_day(folder, "r2-monday", ["dropout", "necked", "none"], "P-5", "R2", hour=0.1)
    rig_day(folder, "r1-tuesday", ["none", "none"], "P-1", "R1", day=1)
    rig_day(folder, "r2-tuesday", ["none"], "P-4", "R2", day=1, hour=0.1)
    return folder


def command(capsys, *arguments):
    """Run a command in this process, which is quicker than `run`, and return its exit status and output."""
    words = ["pilewatch", *map(str, arguments)]
    with patch("sys.argv", words), patch("pilewatch.cli.gc"), pytest.raises(SystemExit) as ended:
        main()
    return ended.value.code or 0, "".join(capsys.readouterr())


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]

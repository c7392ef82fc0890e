"""A small job with a schedule, and the text of a PDF."""

from pypdf import PdfReader

from daq.config.files import load_job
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


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]

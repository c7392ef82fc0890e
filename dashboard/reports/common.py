"""What the records of both kinds of pile share."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from analysis.acip.samples import channel_words
from daq.importers.metadata import FILE_SOURCE
from daq.quantities.display import UNKNOWN, Display, duration
from daq.results.pile import PileResult
from daq.results.recording_results import SYNTHETIC_WARNING
from daq.storage.corrections import table_of
from dashboard.formatting.remarks import finding_lines, remarks_on
from dashboard.formatting.text import date_and_time, verdict_words
from dashboard.reports.paper import Block, Facts, Heading, Lines, Sheet, Signatures, Together, Tone

SYNTHETIC = "SYNTHETIC DATA, from a simulator. This is not the record of a real pile."


class SourceFile(NamedTuple):
    """The file that a record is printed from."""

    name: str
    digest: str
    """Of a file that has no seals."""
    warnings: Sequence[str]

    @classmethod
    def of(cls, path: Path, warnings: Sequence[str], *, is_session: bool) -> "SourceFile":
        if is_session:
            return cls(path.name, "", warnings)
        with path.open("rb") as file:
            return cls(path.name, hashlib.file_digest(file, "sha256").hexdigest(), warnings)


def project_facts(project: Mapping[str, str]) -> list[tuple[str, str]]:
    titles = {"name": "Project", "number": "Job number"}
    return [(titles.get(key, key.capitalize()), value) for key, value in project.items() if value]


def identity(pile: PileResult[Any]) -> list[tuple[str, str]]:
    facts = []
    if position := pile.job.schedule.positions.get(pile.id):
        facts.append(
            ("Position", Display(pile.job.units).format("{:penetration},\n{:penetration}", *position))
        )
    started = pile.started
    ended = None if started is None or pile.duration is None else started + pile.duration
    return [
        *facts,
        ("Started", date_and_time(started) or UNKNOWN),
        ("Finished", date_and_time(ended) or UNKNOWN),
    ]


def time_taken(seconds: float | None) -> str:
    return UNKNOWN if seconds is None else duration(seconds)


def findings(pile: PileResult[Any], origin: SourceFile, display: Display) -> list[Block]:
    lines: list[tuple[str, Tone]] = [(SYNTHETIC, "review")] * pile.job.synthetic
    lines += [(line, f.severity) for line, f in zip(finding_lines(pile, display), pile.findings, strict=True)]
    if pile.under_way:
        lines.append(("The pile is not finished.", "review"))
    elif not pile.findings:
        lines.append(("None. The pile meets every criterion that was checked.", "pass"))
    lines += [(line, "") for line in remarks_on(pile, display)]
    lines += [(warning, "quiet") for warning in origin.warnings if warning != SYNTHETIC_WARNING]
    return [Heading("Findings, notes and changes"), Lines(lines)]


def _calibrations(pile: PileResult[Any]) -> Iterator[tuple[str, str]]:
    job = pile.job
    for channel in dict.fromkeys(
        wire.channel for wire in job.wires if wire.channel not in ("sequence", "time")
    ):
        table = table_of(job.document, f"channels.{channel}.field")
        if "range" in table:
            words = ["{:g}–{:g} is {} to {}".format(*map(float, table["raw"]), *table["range"])]
        else:
            words = [f"{table['per_count']} a count" if "per_count" in table else f"in {table['unit']}"]
        words += [f"{key} {table[key]}" for key in ("gain", "offset", "serial") if key in table]
        yield channel_words(channel), ", ".join(words + ["reversed"] * bool(table.get("reverse")))


def sheet(
    pile: PileResult[Any], origin: SourceFile, kind: str, blocks: list[Block], *, one_page: bool = False
) -> Sheet:
    """It ends with the calibrations, the seal and the lines to sign."""
    calibrations: Block = Facts(list(_calibrations(pile)), 2)
    if origin.digest and pile.job.sources[0].name == FILE_SOURCE:
        calibrations = Lines([("The readings are as the file gives them, with any scales from the job.", "")])
    if pile.seal:
        proof = f"Seal {pile.seal}. Check it with: pilewatch verify {origin.name} --seal {pile.seal}"
    elif origin.digest:
        proof = (
            f"No seal, as it is not a session. The file's SHA-256: {origin.digest[:32]} {origin.digest[32:]}"
        )
    else:
        proof = "No seal: the pile is not finished, or the record does not verify."
    end = [
        Heading("Calibrations and seal"),
        calibrations,
        Lines([(proof, "")]),
        Signatures(["Inspector", "Engineer"]),
    ]
    badge: tuple[str, Tone] = (
        ("UNDER WAY", "review") if pile.under_way else (verdict_words(pile.verdict), pile.verdict)
    )
    project = Facts(project_facts(pile.job.tables.project.model_dump()), 3)
    footer = f"Pilewatch · pile {pile.id} · {origin.name}" + " · synthetic data" * pile.job.synthetic
    return Sheet(f"Pile {pile.id}", kind, [project, *blocks, Together(end)], badge, footer, one_page)

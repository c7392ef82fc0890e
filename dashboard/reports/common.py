"""What the records of both kinds of pile share."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from analysis.acip.samples import channel_words
from daq.importers.metadata import FILE_SOURCE
from daq.quantities.channels import ORDERING
from daq.quantities.display import UNKNOWN, Display, duration
from daq.results.pile import PileResult
from daq.results.recording_results import SYNTHETIC_WARNING
from daq.storage.corrections import table_of
from dashboard.formatting.remarks import finding_line, remarks_on, verdict_and_decision
from dashboard.formatting.text import date_and_time
from dashboard.reports.paper import Block, Facts, Heading, Lines, Sheet, Signatures, Together, Tone

SYNTHETIC = "SYNTHETIC DATA, from a simulator. This is not the record of a real pile."


class SourceFile(NamedTuple):
    """The file that a record is printed from."""

    name: str
    digest: str
    """Its SHA-256, or nothing for a session, which has seals instead."""
    warnings: Sequence[str]


def project_facts(project: Mapping[str, str]) -> list[tuple[str, str]]:
    titles = {"name": "Project", "number": "Job number"}
    return [(titles.get(key, key.capitalize()), value) for key, value in project.items() if value]


def place_and_time(pile: PileResult[Any]) -> Iterator[tuple[str, str]]:
    if position := pile.job.schedule.positions.get(pile.listed_as):
        yield "Position", Display(pile.job.units).format("{:penetration},\n{:penetration}", *position)
    ended = None if pile.started is None or pile.duration is None else pile.started + pile.duration
    yield "Started", date_and_time(pile.started) or UNKNOWN
    yield "Finished", date_and_time(ended) or UNKNOWN


def time_taken(seconds: float | None) -> str:
    return UNKNOWN if seconds is None else duration(seconds)


def findings(pile: PileResult[Any], origin: SourceFile, display: Display) -> list[Block]:
    lines: list[tuple[str, Tone]] = [(SYNTHETIC, "review")] * pile.job.synthetic
    lines += [(finding_line(finding, display), finding.severity) for finding in pile.findings]
    if pile.under_way:
        lines.append(("The pile is not finished.", "review"))
    elif not pile.findings:
        lines.append(("None. The pile meets every criterion that was checked.", "pass"))
    lines += [(line, "") for line in remarks_on(pile, display)]
    lines += [(warning, "quiet") for warning in origin.warnings if warning != SYNTHETIC_WARNING]
    return [Heading("Findings, notes and changes"), Lines(lines)]


def _calibrations(pile: PileResult[Any]) -> Iterator[tuple[str, str]]:
    job = pile.job
    for channel in dict.fromkeys(wire.channel for wire in job.wires if wire.channel not in ORDERING):
        table = table_of(job.document, f"channels.{channel}.field")
        if "range" in table:
            words = ["{:g}–{:g} is {} to {}".format(*map(float, table["raw"]), *table["range"])]
        else:
            words = [f"{table['per_count']} a count" if "per_count" in table else f"in {table['unit']}"]
        words += [f"{key} {table[key]}" for key in ("gain", "offset", "serial") if key in table]
        yield channel_words(channel), ", ".join(words + ["reversed"] * bool(table.get("reverse")))


def sheet(
    pile: PileResult[Any], origin: SourceFile, subtitle: str, blocks: list[Block], *, one_page: bool = False
) -> Sheet:
    """Return a pile's sheet: the project, `blocks`, the calibrations, the seal and the lines to sign."""
    calibrations: Block = Facts(list(_calibrations(pile)), 2)
    if origin.digest and pile.job.sources and pile.job.sources[0].name == FILE_SOURCE:
        calibrations = Lines([("The readings are as the file gives them, with any scales from the job.", "")])
    if pile.seal:
        proof = f"Seal {pile.seal}. Check it with: pilewatch verify {origin.name} --seal {pile.seal}"
    elif digest := origin.digest:
        proof = f"No seal, as it is not a session. The data's SHA-256: {digest[:32]} {digest[32:]}"
    else:
        proof = "No seal: the pile is not finished, or the record does not verify."
    signatures = Signatures(["Inspector", "Engineer"])
    end = Together([Heading("Calibrations and seal"), calibrations, Lines([(proof, "")]), signatures])
    tone: Tone = "review" if pile.under_way or pile.loosened_from else pile.verdict
    tone = "fail" if "fail" in (pile.verdict, pile.outcome) else tone
    badge = verdict_and_decision(pile).upper(), tone
    project = Facts(project_facts(pile.job.tables.project.model_dump()), 3)
    footer = f"Pilewatch · pile {pile.id} · {origin.name}" + " · synthetic data" * pile.job.synthetic
    return Sheet(f"Pile {pile.title}", subtitle, [project, *blocks, end], badge, footer, one_page)

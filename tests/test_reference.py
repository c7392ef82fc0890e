"""The reference pages name every key, code and action that the product has, each in its own section."""

import re
from typing import get_args

import pytest

import pilewatch
from analysis.driving.quality import ADVICE
from analysis.findings import Code
from analysis.site.piles import ObservationCode
from daq.config.acip import AcipTables
from daq.config.driven import DrivenTables
from daq.config.schedule import COLUMNS
from daq.config.table import TomlTable
from daq.quantities import result_columns
from daq.quantities.channels import CHANNELS
from daq.results.correcting import correct_setting, decide
from daq.results.export.dataset import JOB_TABLES, SIGNAL_TABLES
from daq.storage.entries import ActionName, Kind
from drivers.protocols.registry import DECODERS
from simulators.demo import simulate
from tests.recording import save
from tests.support import ROOT, action, with_entries

JOBS = "job-files.md"
SOURCE, LOGIN = "## `[[source]]`", "### Logging in"
SECTIONS = {
    "project": [(JOBS, "## `[project]`")],
    "schedule": [(JOBS, "## `[schedule]`"), ("session-format.md", "### The stored job")],
    "source": [(JOBS, SOURCE)],
    "channels": [(JOBS, "## `[channels]`")],
    "import": [(JOBS, "## `[import]`")],
    "forward": [(JOBS, "## `[forward]`"), (JOBS, LOGIN)],
    "ground": [("ground.md", "## The ground"), ("session-format.md", "### The stored job")],
    "wave_equation": [(JOBS, "### `[wave_equation]`"), ("bearing-graph.md", "# ")],
}


def section(page, heading):
    """From the first heading that starts so, to the next that is as high."""
    text, level = (ROOT / "docs" / page).read_text("utf-8"), heading.index(" ")
    found = re.search(rf"^{re.escape(heading)}.*?(?=^#{{1,{level}}} |\Z)", text, re.S | re.M)
    assert found, f"{page} has no heading {heading}"
    return found[0]


def undocumented(names, *places):
    text = "".join(section(*place) for place in places)
    return sorted(name for name in set(names) if not re.search(rf'(`"?|{{ ){re.escape(name)}["` ]', text))


def keys_within(annotation):
    if isinstance(annotation, type) and issubclass(annotation, TomlTable):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            if name not in ("piles", "overrides"):  # their rows have the keys of other tables
                yield from keys_within(field.annotation)
    for part in get_args(annotation):
        yield from keys_within(part)


@pytest.mark.parametrize(("tables", "own"), [(AcipTables, ""), (DrivenTables, "A driven pile's ")])
def test_every_key_of_a_job_is_documented(tables, own):
    for name, field in tables.model_fields.items():
        table, keys = field.alias or name, list(keys_within(field.annotation))
        usual = f"### {own * (table in ('pile', 'criteria'))}`[{table}]`" if keys else "## Before the first"
        assert undocumented(keys or [table], *SECTIONS.get(table, [(JOBS, usual)])) == [], table


def test_every_channel_format_and_column_of_a_schedule_is_documented():
    channels = (name.removesuffix("_max").removesuffix("_min") for name in CHANNELS)
    assert undocumented(channels, (JOBS, "## `[channels]`")) == []
    assert undocumented(DECODERS, (JOBS, SOURCE)) == []
    assert undocumented([*COLUMNS["acip"], *COLUMNS["driven"]], (JOBS, "## `[schedule]`")) == []


def test_every_finding_is_documented_with_its_severity():
    text = section("results.md", "## Findings")
    of_piles = dict(re.findall(r"^\| `(\w+)` \| (fail|review) \|", text, re.M))
    assert of_piles == {code.value: code.severity for code in Code if code.value in of_piles}
    assert sorted(re.findall(r"^\| `(\w+)` \|", text, re.M)) == sorted(Code)
    assert undocumented([*ADVICE, "negative_rmx", "unusable"], ("methods.md", "### Flags")) == []
    assert undocumented(get_args(ObservationCode), ("results.md", "## A whole job")) == []


def keys_in(part):
    if isinstance(part, dict):
        yield from (re.sub("_(max|min)_", "_", key) for key in part)
    for each in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        yield from keys_in(each)


def test_every_key_of_the_results_is_documented(tmp_path):
    rig = save(
        with_entries(simulate("acip", ["necked"], ground=True), action(99, "note", "x")), tmp_path / "a"
    )
    correct_setting(rig, "criteria.min_grout_factor", 0.3, "Test pile")
    correct_setting(rig, "channels.depth.serial", "D-7", "Left out")
    decide(rig, "P-114", "accepted", "Site engineer", "Load test")
    save(with_entries(simulate("driving", blows=2), action(1, "fuel_setting", "2")), tmp_path / "b")
    job = pilewatch.analyze(tmp_path, match=True)
    cast, driven = sorted(job.pop("piles"), key=lambda pile: pile["kind"])
    assert all([cast["estimate"], driven["blows"][0]["match"], driven["fuel_settings"], job["sensors"]])

    # These two blows show no damage, break, restrike or vibration.
    tables = ("MATCHED_DAMAGE", "BREAK", "RESTRIKE", "VIBRATION")
    unseen = [column.key for name in tables for column in getattr(result_columns, name).values()]
    for keys, headings in (
        (keys_in(cast), ("## Every pile", "## ACIP piles")),
        ([*keys_in(driven), *unseen], ("## Every pile", "## Driven piles")),
        (keys_in(job), ("## The top level", "## Every pile", "## A whole job")),
    ):
        assert undocumented(keys, *(("results.md", heading) for heading in headings)) == []


def test_every_entry_action_and_exported_table_is_documented():
    stored = [kind for kind in get_args(Kind) if kind != "altered"]
    assert undocumented(stored, ("session-format.md", "### Kinds of entry")) == []
    assert undocumented(get_args(ActionName), ("session-format.md", "### Actions")) == []
    assert undocumented([*JOB_TABLES, *SIGNAL_TABLES], ("export.md", "## Tables")) == []

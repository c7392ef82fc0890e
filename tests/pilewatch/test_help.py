"""What --help prints at 80 columns, and what the Tab key offers."""

import re
import shlex

import pytest
from typer.main import get_command

from daq.results.export.formats import FORMATS
from daq.results.register import STATUSES
from pilewatch.cli import COMMANDS, app
from pilewatch.commands.options import FAULTS
from simulators.devices import blow_counter, gauge_logger
from simulators.models import rig
from tests.office import command

NAMES = [name for names in COMMANDS.values() for name in names]
DECLARED = get_command(app).commands


@pytest.fixture(autouse=True)
def _eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def page(capsys, *arguments):
    status, text = command(capsys, *arguments, "--help")
    assert status == 0
    assert max(map(len, text.splitlines())) <= 80
    assert re.findall(r"\.\.\.|…|[<>{}]|\[default|\[required|\w-\n", text) == []
    assert text.isascii()  # for a console with a legacy code page
    return text


def test_the_overview_gives_each_command_a_whole_sentence_on_one_line_under_its_user(capsys):
    groups = dict(re.findall(r"^(.+):\n((?:  .+\n)+)", page(capsys), re.M))
    del groups["Options"]
    listed = {heading: re.findall(r"^  (\w+) +[A-Z].+\.$", rows, re.M) for heading, rows in groups.items()}
    assert listed == {heading: list(names) for heading, names in COMMANDS.items()}
    assert "record" in listed["For the operator and the inspector"]
    assert "decide" in listed["For the engineer"]


@pytest.mark.parametrize("name", NAMES)
def test_a_commands_help_has_every_option_in_full_and_examples_that_parse(capsys, name):
    text, declared = page(capsys, name), DECLARED[name]
    assert text.startswith(f"Usage: pilewatch {name} ")
    for parameter in declared.params:
        assert parameter.help.endswith(".")
        assert parameter.help in " ".join(text.split())
        assert re.search(rf"^  {parameter.opts[0]}\s", text, re.M | re.I)
    examples = re.findall(rf"^  pilewatch {name}(.*)", text.partition("\nExample")[2], re.M)
    assert examples
    for example in examples:
        declared.make_context(name, shlex.split(example))


def test_help_spells_out_what_an_option_takes(capsys):
    words = " ".join(page(capsys, "report").split())
    assert words.startswith("Usage: pilewatch report FILES --out FILE [OPTIONS] ")
    assert "--pile ID Print only this pile's record. You may give it more than once. --summary Print" in words
    assert "It may be si or us. --daily" in words
    assert "it starts paused. The default is 1." in " ".join(page(capsys, "replay").split())


def test_the_help_names_every_fault_that_the_simulators_have():
    known = {"acip": rig.FAULTS, "driving": gauge_logger.FAULTS, "counting": blow_counter.FAULTS}
    assert {kind: {"none", *names} for kind, names in FAULTS.items()} == {
        kind: {"none", *names} for kind, names in known.items()
    }


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("", NAMES),
        ("rep", ["report", "replay"]),
        ("report x --s", ["--summary", "--since", "--status"]),
        ("demo d", ["driving"]),
        ("demo acip --fault low-", ["low-head", "low-pressure"]),
        ("report x --units ", ["si", "us"]),
        ("export x --format ", list(FORMATS)),
        ("analyze x --status ", [status.replace(" ", "-") for status in STATUSES]),
        ("analyze tod", []),  # so that the shell offers file names
    ],
)
def test_what_the_tab_key_offers_in_bash(capsys, monkeypatch, typed, offered):
    monkeypatch.setenv("_PILEWATCH_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"pilewatch {typed}")
    monkeypatch.setenv("COMP_CWORD", str(typed.count(" ") + 1))
    status, text = command(capsys)
    assert (status, text.split()) == (0, offered)

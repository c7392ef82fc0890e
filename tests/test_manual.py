"""The manual's examples run and print what it shows, and its links lead somewhere."""

import math
import re
import shlex
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt
from typer.main import get_command

import pilewatch
from daq.config.files import load_job
from pilewatch.cli import app
from tests.office import command
from tests.support import ROOT, reference
from tests.tables import ACIP

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
_SEAL, _DAY = r"\d+(\.\d+)?(-[0-9A-Z]{4}){3}", r"\d{4}-\d\d-\d\d"


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def words(text):
    """Its words and numbers, without what differs between runs, terminals and systems."""
    text = re.sub(_DAY, "DAY", re.sub(_SEAL, "SEAL", text.replace("\\", "/")))
    found = re.findall(r"([A-Za-z][\w-]*)|(\d+(?:\.\d+)?)|([^\s─])", text)
    return [float(number) if number else word or sign for word, number, sign in found]


def shows(shown, printed):
    """Whether `printed` is `shown`, in which a line of … stands for any lines.

    A number may be 1 % off, because a fit's last digit differs between processors.
    """
    parts, rest = [words(part) for part in re.split(r"^…$", shown, flags=re.M)], words(printed)
    for place, part in enumerate(parts):
        starts = set(range(len(rest) - len(part) + 1))
        starts &= {0} if place == 0 else starts
        starts &= {len(rest) - len(part)} if place == len(parts) - 1 else starts
        start = next((n for n in sorted(starts) if all(map(alike, part, rest[n:]))), None)
        if start is None:
            return False
        rest = rest[start + len(part) :]
    return True


def alike(shown, printed):
    both_numbers = isinstance(shown, float) and isinstance(printed, float)
    return math.isclose(shown, printed, rel_tol=0.01) if both_numbers else shown == printed


def follow(page, capsys):
    """Do as the page says, in the working folder, and return how many of its outputs were compared."""
    prose, printed, names, compared = "", "", {}, 0
    for token in tokens(page):
        if token.type == "inline":
            prose = token.content
        elif token.type != "fence":
            continue
        elif saved := re.search(r"Save this as `(.+)`:$", prose):
            Path(saved[1]).write_text(token.content, "utf-8")
        elif token.info == "sh":
            printed = "".join(type_in(line, capsys) for line in token.content.splitlines())
        elif token.info == "python":
            exec(token.content, names)
            printed = capsys.readouterr().out
        else:
            assert shows(token.content, printed), f"{page.name}, line {token.map[0]}, got:\n{printed}"
            compared += 1
    return compared


def type_in(line, capsys):
    program, *arguments = shlex.split(line)
    if program == "mkdir":
        Path(*arguments).mkdir()
        return ""
    assert program == "pilewatch"
    status, printed = command(capsys, *arguments)
    assert status == 0, f"{line}\n{printed}"
    return printed


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("a 1\nP-114 200\nc 3", True),
        ("…\nP-114   201.9\n…", True),
        ("…\nP-114 202.1\n…", False),
        ("…\nP-115 200\n…", False),
        ("a 1\n…\nc 3", True),
        ("a 1\nP-114 200", False),
        ("P-114 200\n…", False),
        ("…\nc 3\n…\na 1\n…", False),
    ],
)
def test_output_is_compared_whole_but_for_the_lines_left_out(shown, expected):
    assert shows(shown, "a 1\nP-114 200\nc 3\n") is expected


@pytest.mark.parametrize(
    "pages",
    [("tutorials/operator.md",), ("tutorials/engineer.md",), ("tutorials/inspector.md", "python-api.md")],
    ids=" then ".join,
)
def test_a_page_prints_what_it_shows(pages, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    for page in pages:
        assert follow(DOCS / page, capsys) >= 3
        for name in re.findall(r"^Wrote (\S+)$", (DOCS / page).read_text("utf-8"), re.M):
            assert Path(name).stat().st_size > 1000


RECIPES = (DOCS / "import.md").read_text("utf-8").partition("## Recipes for files")[2].split("\n### ")[1:]


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.partition("\n")[0])
def test_a_recipe_is_a_valid_job_and_reads_the_data_that_it_shows(recipe, tmp_path):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", recipe, re.S))
    pile = reference("short-pipe").with_suffix(".toml").read_text() if "strain_1" in recipe else ACIP
    (job := tmp_path / "job.toml").write_text(pile + blocks["toml"])
    assert load_job(job).document["channels"]
    if "text" in blocks:
        (data := tmp_path / ("a.stream" if "[[source]]" in recipe else "a.txt")).write_text(blocks["text"])
        samples = pilewatch.open(data, job).samples
        assert list(samples.depth_m) == pytest.approx([1.0, 1.2, 1.4])
        assert list(samples.grout_pressure_kPa) == pytest.approx([500] * 3)


def test_the_page_on_python_names_all_that_is_public():
    page = (DOCS / "python-api.md").read_text("utf-8")
    public = [*pilewatch.__all__, *(name for name in vars(pilewatch.Session) if name[0] != "_")]
    assert [name for name in public if not re.search(rf"`(pilewatch\.)?{name}[`(]", page)] == []


def test_every_command_in_the_manual_has_options_that_exist():
    commands, seen = get_command(app).commands, 0
    for page in PAGES:
        text = page.read_text("utf-8")
        for name, rest in re.findall(r"(?:^|`)pilewatch ([a-z]+)([^`\n#]*)", text, re.M):
            known = {"--help", *(flag for each in commands[name].params for flag in each.opts)}
            assert set(re.findall(r"--[a-z-]+", rest)) <= known, f"{page.name}: pilewatch {name}{rest}"
            seen += 1
    assert seen > 50


def links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    targets = (each.attrs.get("href") or each.attrs.get("src") for each in inline)
    return [unquote(target) for target in targets if target and not re.match(r"\w+:", target)]


def anchors(page):
    """As GitHub makes them from headings."""
    found = []
    for opening, heading in pairwise(tokens(page)):
        if opening.type == "heading_open":
            title = "".join(child.content for child in heading.children)
            found.append(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-"))
    return {f"{name}-{found[:n].count(name)}" if name in found[:n] else name for n, name in enumerate(found)}


def test_every_relative_link_and_anchor_resolves():
    headings, broken = {page.resolve(): anchors(page) for page in PAGES}, []
    for page in PAGES:
        for link in links(page):
            name, _, anchor = link.partition("#")
            target = (page.parent / name if name else page).resolve()
            if not target.exists() or (anchor and anchor not in headings.get(target, ())):
                broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert broken == []


def test_the_readme_lists_every_page():
    listed = {ROOT / link.partition("#")[0] for link in links(PAGES[0])}
    assert [page.name for page in PAGES[1:] if page not in listed] == []

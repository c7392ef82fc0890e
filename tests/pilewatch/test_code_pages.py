"""Output that is piped in a legacy code page, as it is on Windows."""

import io
import json
import os
import subprocess
import sys

import pytest

from pilewatch.cli import main
from pilewatch.commands.code_pages import keep_readable
from tests.support import PILEWATCH, ROOT, reference

NECKED = reference("necked")
ANALYZE = ("analyze", NECKED, "--job", NECKED.with_suffix(".toml"))
DESIGNS = sorted((ROOT / "examples").rglob("*.toml"))


def piped(encoding, text):
    keep_readable(stream := io.TextIOWrapper(io.BytesIO(), encoding))
    print(text, end="", file=stream, flush=True)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "ascii"])
def test_signs_are_spelt_the_same_in_every_code_page(encoding):
    signs = "✔1 ▲2 ✖3, 6.0–7.8 m, 2 m³, −5 µε, 30°, σ′v ≤ 2 × π ÷ Δz, 1½ in…"
    spelt = "+1 !2 x3, 6.0-7.8 m, 2 m^3, -5 ue, 30deg, sigma'v <= 2 x pi / Deltaz, 1 1/2 in..."
    assert piped(encoding, signs) == spelt


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8", "Süd Č-1 Ж-1 ✔"),
        ("cp1252", r"Süd C-1 \u0416-1 +"),
        ("cp1251", "Sud C-1 Ж-1 +"),
        ("cp437", r"Süd C-1 \u0416-1 +"),
    ],
)
def test_a_name_keeps_the_letters_that_the_code_page_has(encoding, names):
    assert piped(encoding, "Süd Č-1 Ж-1 ✔") == names


@pytest.fixture
def printed(monkeypatch):
    """Runs a command in this process, piped in cp1252, and reads that as cp437, as `more` would."""

    def run(*arguments):
        stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
        monkeypatch.setattr(sys, "argv", ["pilewatch", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdout", stream)
        with pytest.raises(SystemExit) as ended:
            main()
        assert not ended.value.code
        return stream.buffer.getvalue().decode("cp437")

    return run


def is_plain(text):
    return text.isascii() and "?" not in text and "\\u" not in text and "\\x" not in text


@pytest.mark.parametrize("design", DESIGNS, ids=lambda path: path.stem)
def test_each_example_design_is_readable(printed, design):
    assert is_plain(printed("design", design))


def test_a_job_is_readable_and_json_keeps_its_signs(printed, job_folder):
    assert all(is_plain(printed(command, job_folder)) for command in ("analyze", "office"))
    (pile,) = json.loads(printed(*ANALYZE, "--json"))["piles"]
    assert pile["verdict"] == "fail"


def test_results_come_through_a_real_pipe():
    environment = os.environ | {"PYTHONIOENCODING": "cp437"}
    done = subprocess.run([*PILEWATCH, *ANALYZE], capture_output=True, env=environment)
    assert (done.returncode, done.stderr, is_plain(text := done.stdout.decode("cp1252"))) == (0, b"", True)
    assert all(words in text for words in ("x FAIL", "LOW GROUT 6.0-7.8 m", " m^3"))

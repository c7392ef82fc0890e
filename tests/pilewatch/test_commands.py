import json
import re
import signal
import subprocess
import sys
import tomllib

import pytest

import pilewatch
from simulators.devices.crew_logger import crew_day
from tests.exports import close_to
from tests.support import DATA, ROOT, reference, run, started, wait_for
from tests.terminal import on_a_terminal

NECKED = reference("necked")
JOB = NECKED.with_suffix(".toml")


@pytest.mark.parametrize(
    ("name", "depth", "grout", "last_seen"),
    [("diggs/JetGroutingExample.xml", 21.49, 27.33, "27.33 m³"), ("hatlapa/B-03.guh", 12.31, None, "◀ tip")],
)
def test_a_real_log_plays_over_a_pty_onto_the_screen(field_data, tmp_path, name, depth, grout, last_seen):
    job, session = tmp_path / "job.toml", tmp_path / "s"
    with (
        started("simulate", field_data / name, "--speed", 0, "--write-job", job, ready="playing") as player,
        on_a_terminal("record", job, "--out", session) as (process, look, press),
    ):
        wait_for(lambda: look() and player.poll() is not None)
        screen = wait_for(lambda: last_seen in (seen := look()) and "DOWN" in seen and seen)
        assert len(re.findall("[⠁-⣿]", screen)) > 60
        press("q")
        wait_for(lambda: "Stop recording?" in look())
        press("y")
        wait_for(lambda: look() and process.poll() is not None)
    assert (player.returncode, process.returncode) == (0, 0)
    (pile,) = pilewatch.analyze(session)["piles"]
    assert (pile["depth_m"], pile["grout_m3"]) == pytest.approx((depth, grout), abs=0.005)
    (from_file,) = pilewatch.analyze(field_data / name)["piles"]
    assert pile == close_to(from_file)


def test_the_demo_offers_both_jobs_and_ends_cleanly_on_a_signal():
    with on_a_terminal("demo") as (process, look, press):
        wait_for(lambda: "A driven pile" in look() and "cast-in-place" in look())
        press("1")
        wait_for(lambda: "DRILLING" in look())
        process.send_signal(signal.SIGTERM)
        wait_for(lambda: look() and process.poll() is not None)
    assert process.returncode == 0


@pytest.mark.parametrize("arguments", [(), ("--mqtt",)])
def test_with_no_terminal_the_demo_runs_both_jobs_and_ends(arguments):
    done = run("demo", *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    assert re.findall(r"^(\S+)  . (\w+)", done.stdout, re.MULTILINE) == [
        *(("P-114", "PASS"), ("P-115", "PASS"), ("P-116", "FAIL"), ("P-117", "REVIEW"), ("D-21", "PASS")),
    ]
    assert "synthetic" in done.stdout


def test_a_failed_pile_is_still_a_job_done():
    done = run("analyze", NECKED, "--job", JOB, "--json")
    assert (done.returncode, json.loads(done.stdout)) == (0, pilewatch.analyze(NECKED, JOB))
    for command in ("analyze", "replay"):
        assert "LOW GROUT 6.0–7.8 m" in run(command, NECKED, "--job", JOB).stdout


def test_another_job_corrects_a_session(tmp_path):
    (tmp_path / "job.toml").write_text('[pile]\nkind = "acip"\ndiameter = "300 mm"\n')
    results = pilewatch.analyze(DATA / "sessions" / "v1-acip.pilewatch", tmp_path / "job.toml")
    assert results["piles"][0]["verdict"] == "pass"
    assert ["synthetic" in results["warnings"][0], "another job" in results["warnings"][1]] == [True, True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("analyze", "missing.guh", "--json"), "missing.guh: no such file"),
        (("analyze", "."), "is a folder"),
        (("analyze", JOB), "not a kind of file"),
        (("analyze", NECKED), "needs --job"),
        (("analyze", reference("clay")), "blows need --job"),
        (("replay", NECKED, "--job", NECKED), "is not valid TOML"),
        (("replay", NECKED, "--speed", "nan"), "0 or more"),
        (("record", reference("clay").with_suffix(".toml"), "--out", "s"), "no [[source]]"),
        (("record", JOB, "--out", "nowhere/s"), "no folder nowhere"),
        (("simulate", "acip", "--fault", "neck"), 'Did you mean "necked"'),
        (("simulate", "acip", "--to", "./ttyNone"), "no such port"),
    ],
)
def test_bad_input_exits_2_with_a_short_message(tmp_path, arguments, message):
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_help_and_a_rigs_analysis_load_only_what_they_need():
    def loaded(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "pilewatch", *arguments]
        return set(
            re.findall(r"\| +(\w+)$", subprocess.run(command, capture_output=True, text=True).stderr, re.M)
        )

    heavy = {"numpy", "scipy", "pint", "textual", "aiomqtt", "lxml"}
    assert loaded("--help") & {*heavy, "pydantic", "typer"} == {"typer"}
    assert loaded("analyze", NECKED, "--job", JOB, "--json") & {*heavy, "pydantic"} == {"pydantic", "numpy"}


def test_the_recorder_reads_its_job_and_schedule_and_starts_without_numpy(tmp_path):
    (tmp_path / "piles.csv").write_text("id,diameter (mm),x (m),y (m)\nP-1,450,1.5,2\n")
    (tmp_path / "job.toml").write_text(JOB.read_text() + '\n[schedule]\nfile = "piles.csv"\n')
    code = """
import sys, pathlib, pilewatch.cli
from daq.acquisition.recorder import Recorder
from daq.config.files import load_wired_job
with Recorder(load_wired_job(pathlib.Path("job.toml")), pathlib.Path("s")):
    sys.exit("numpy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0


def test_a_command_leaves_numpy_no_spare_threads_to_spin_on_the_other_cores():
    code = """
import contextlib, os, sys, psutil, pilewatch.cli
os.environ.pop("OPENBLAS_NUM_THREADS", None)
with contextlib.suppress(SystemExit):
    pilewatch.cli.main()
before = psutil.Process().num_threads()
import numpy
numpy.ones((500, 500)) @ numpy.ones((500, 500))
sys.exit(psutil.Process().num_threads() > before)
"""
    assert subprocess.run([sys.executable, "-c", code, "--version"]).returncode == 0


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert run("--version").stdout == f"pilewatch {project['version']}\n"


def test_the_demo_runs_a_crews_day_and_finds_each_of_its_piles(tmp_path):
    done = run("demo", "--crew", "--seed", 7, "--headless", "--out", tmp_path / "day")
    assert done.returncode == 0, done.stderr
    built = crew_day(7, marks_returns=False).piles
    piles = pilewatch.analyze(tmp_path / "day")["piles"]
    assert [pile["id"] for pile in piles] == [each.id for each in built]
    assert all(pile["verdict"] != "pass" for pile, each in zip(piles, built, strict=True) if each.defect)

import base64
from dataclasses import replace

import pytest

from daq.quantities.display import Display
from daq.results.correcting import correct_id, decide
from daq.results.folder import JobFolder
from daq.results.register import register_of
from dashboard.reports.paper import write_pdf
from dashboard.reports.site_plan import site_plan
from dashboard.reports.summary import summary_sheet
from tests.office import command, pages, rig_day

MARKUP = "</script><img src=x onerror=alert(1)>&amp;\"'<!--"


def test_the_page_works_in_a_browser_at_a_desk_on_a_phone_and_in_print(job_folder, tmp_path, capsys, browser):
    decide(job_folder / "r2-monday.pilewatch", "P-6", "rejected", MARKUP, MARKUP)
    correct_id(job_folder / "r2-tuesday.pilewatch", "P-4", MARKUP, MARKUP)
    page = tmp_path / "job.html"
    assert command(capsys, "report", job_folder, "--out", page)[0] == 0
    browser.open(page)

    def listed():
        return browser.texts("#register td:first-child")

    assert listed() == [*(f"P-{n}" for n in range(1, 9)), f"{MARKUP} (unlisted)"]
    assert browser.texts(".cards li")[:2] == ["4 of 8 complete", "1 failed"]
    browser.click("#register th:nth-child(2)")
    assert listed()[:2] == ["P-6", "P-5"]
    browser.click("#register th:nth-child(7)")
    browser.click("#register th:nth-child(7)")
    grout = browser.texts("#register td:nth-child(7)")
    assert grout == [*sorted(grout[:-2], key=float, reverse=True), "", ""]
    browser.click("select[name=rig] option[value=R2]")
    browser.type("input[name=find]", "low grout")
    assert listed() == ["P-6"]

    browser.click('#plan [data-row="5"]')
    (shown,) = browser.texts("dialog")
    for words in ("P-6: failed", "✖ FAIL, rejected", "LOW GROUT 6.0–7.8 m", f"Rejected by {MARKUP}"):
        assert words in shown
    assert len(browser.texts("dialog .trace")) == 4
    browser.click("dialog button")
    assert browser.texts("dialog") == []
    assert browser.value("document.images.length + performance.getEntriesByType('resource').length") == 0

    browser.open(page, 360, 740)
    assert browser.value("document.documentElement.scrollWidth") == 360
    (tmp_path / "page.pdf").write_bytes(base64.b64decode(browser.call("/print")))
    printed = " ".join(pages(tmp_path / "page.pdf"))
    assert all(words in printed for words in ("SYNTHETIC", "built twice", "LOW GROUT", "P-8"))
    browser.click('#register [data-row="0"] button')
    assert len(browser.texts("dialog section")) == 2
    assert browser.complaints() == []


def test_a_report_is_what_its_name_says(tmp_path, capsys):
    session = rig_day(tmp_path, "day", ["necked"], "P-1", "R1")
    command(capsys, "report", session, "--out", tmp_path / "day.HTML", "--units", "us")
    page = (tmp_path / "day.HTML").read_text("utf-8")
    assert page.startswith("<!doctype html>")
    assert "0 of 8 planned piles are complete (0 %)" in page
    assert "19.7–25.6 ft" in page
    status, out = command(capsys, "report", session, "--daily", "--out", tmp_path / "days.html")
    assert (status, "--daily writes a PDF" in out) == (2, True)
    status, out = command(capsys, "report", session, "--out", tmp_path / "day.xlsx")
    assert (status, "use pilewatch export" in out, (tmp_path / "day.xlsx").exists()) == (2, True, False)


def test_the_summary_marks_repeats_and_each_day_has_a_report(job_folder, tmp_path, capsys):
    command(capsys, "report", job_folder, "--summary", "--out", tmp_path / "job.pdf")
    text = " ".join(pages(tmp_path / "job.pdf"))
    for words in ("P-1 (1 of 2)", "P-2 (2 of 2)", "P-1 is recorded 2 times", "payable 457 5 76.", "R1, R2"):
        assert words in text
    command(capsys, "report", job_folder, "--daily", "--rig", "R1", "--out", tmp_path / "days.pdf")
    monday, tuesday = pages(tmp_path / "days.pdf")
    assert "Daily report, 2026-09-21 3 piles: 1 fail, 0 review, 2 pass (only rig R1)" in monday
    assert "drilling grouting waiting moving" in tuesday
    assert "P-3" not in tuesday


@pytest.fixture
def many(tmp_path):
    """Make a register of so many piles, 3 m apart. The first has failed."""
    job = JobFolder(rig_day(tmp_path, "day", ["necked", "none"], "P-1", "R1")).summary()
    bad, good = job.piles

    def make(count):
        planned = {f"P-{n}": (3.0 * (n % 40), 3.0 * (n // 40)) for n in range(count)}
        piles = [replace(good if n else bad, id=name, listed_as=name) for n, name in enumerate(planned)]
        return register_of(replace(job, piles=piles, planned=planned))

    return make


def test_no_page_has_only_the_signatures(many, tmp_path):
    sheets = [summary_sheet(many(count), "job", Display()) for count in range(20, 52, 7)]
    write_pdf(sheets, tmp_path / "all.pdf")
    printed = pages(tmp_path / "all.pdf")
    assert len(sheets) < len(printed) < 2 * len(sheets)  # so the end of a sheet has crossed a page's
    assert ["payable 457" in page for page in printed if "signature" in page] == [True] * len(sheets)


def test_a_crowded_plan_keeps_its_piles_apart_and_names_the_exceptions(many):
    plan = site_plan(many(400), Display(), 180, 190)
    step = 162 / 39
    assert sorted({pile.x for pile in plan.piles}) == pytest.approx(
        [9 + n * step for n in range(40)], abs=0.01
    )
    assert 2 * plan.radius < step
    assert [pile.label for pile in plan.piles if pile.label] == ["P-0"]
    assert plan.bar == (pytest.approx(20 * step / 3, abs=0.01), "20 m")

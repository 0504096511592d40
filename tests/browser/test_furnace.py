"""The real Method 29 test, from an empty facility to the approved package, through the pages alone."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from stacktest.jobs.services import run_queued
from tests.browser.steps import decide, hand_over_and_sign
from tests.cases import example
from tests.chromium import fill_sheet, type_one_by_one

# As filed with EPA, run by run.
FILED = {
    ("Stack temperature", "°F"): [442.63, 442.92, 444.31],
    ("Actual flow", "acfm"): [13446.7, 13612.9, 13110.6],
    ("Emission rate", "lb/h"): [3.70e-4, 3.59e-4, 3.01e-4],
    ("Emission factor", "lb/ton"): [6.57e-5, 6.38e-5, 5.37e-5],
}


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def enter_the_test(page, furnace):
    press(page, "Add an emission unit", "link")
    page.get_by_label("Name").fill("J Furnace")
    press(page, "Add the unit")
    press(page, "Plan a test", "link")
    press(page, "Lay out the runs")
    page.get_by_label("Method").select_option("29")
    press(page, "Add the runs")
    page.get_by_role("link", name="Stack", exact=True).click()
    fill_sheet(page, "sheet", furnace["locations"][0]["sheet"])
    press(page, "Done")
    for run in furnace["runs"]:
        name = f"Run {run['number']}"
        press(page, "Method 29 run 1" if run["number"] == 1 else name, "link")
        expect(page.get_by_role("heading", name=name)).to_be_visible()
        fill_sheet(page, "sheet", run["sheet"], type_one_by_one)
        fill_sheet(page, "process", run["process"], type_one_by_one)


def test_the_furnace_goes_from_field_sheet_to_approved_package(world, visit):
    tester = visit(world.tester, world.facility.get_absolute_url())
    enter_the_test(tester, example("furnace-chromium"))
    tester.get_by_role("link", name="Results", exact=True).click()
    for (title, unit), filed in FILED.items():
        row = tester.get_by_role("row", name=f"{title} {unit} ")
        expect(row).to_be_visible()
        shown = [float(text.replace(",", "")) for text in row.get_by_role("link").all_inner_texts()]
        assert shown[:3] == pytest.approx(filed, rel=0.005)

    hand_over_and_sign(tester, visit(world.certifier))
    run_queued()
    reviewer = visit(world.reviewer)
    press(reviewer, "J Furnace performance test", "link")
    decide(reviewer, "Approve")
    with reviewer.expect_download() as download:
        press(reviewer, re.compile("package", re.I), "link")
    package = zipfile.ZipFile(download.value.path())
    by_ending = {name.rpartition(".")[2]: name for name in package.namelist()}
    assert {"pdf", "xlsx", "xml", "json"} <= set(by_ending)
    report = next(name for name in package.namelist() if name.endswith("report.pdf"))
    text = "".join(page.extract_text() for page in PdfReader(io.BytesIO(package.read(report))).pages)
    assert "Carl" in text
    assert "105.8" in text  # run 1's isokinetic rate
    assert "DRAFT" not in text

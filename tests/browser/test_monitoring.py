import io
import statistics
import zipfile

import pypdf
import pytest
from playwright.sync_api import expect

from stacktest.demo.kiln_log import LEAD_IN, kiln_log
from stacktest.demo.monitoring import load_monitoring
from stacktest.jobs.services import run_queued
from stacktest.monitoring.models import Event
from tests.submitting import submitted
from tests.world import PASSWORD


def test_the_demo_kilns_exceedance_is_followed_through_to_a_certified_report(world, visit):
    test = world.test("cement-kiln")
    submitted(world, test)
    report = load_monitoring(test.unit, world.tester)
    log = kiln_log(report.period_start - LEAD_IN, report.period_end)
    # The worst average ends with day 174. The shutdown of day 140 is more than 30 days before it.
    worst = statistics.fmean(log["PM CPMS (mA)"][145 * 1440 : 175 * 1440 : 15])
    assert Event.objects.get(parameter="pm_cpms").worst == pytest.approx(worst)

    page = visit(world.tester, test.unit.get_absolute_url())
    page.get_by_role("link", name="Monitoring", exact=True).click()
    page.get_by_role("link", name="PM CPMS", exact=True).click()
    assert page.get_by_alt_text("Chart of the averages").evaluate("image => image.naturalWidth") > 0
    page.get_by_role("link", name="Hours behind it").click()
    expect(page.get_by_text("in 720 of the 720 operating hours")).to_be_visible()
    expect(page.get_by_text(f"{worst:.4f} mA")).to_be_visible()

    page.goto(report.get_absolute_url())
    page.get_by_role("link", name="PM CPMS: exceedance").click()
    page.get_by_label("Cause category").select_option("control equipment problem")
    page.get_by_label("What happened").fill("Eleven filter bags tore.")
    page.get_by_label("Corrective action").fill("They were replaced.")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Ready for the report")).to_be_visible()
    page.goto(report.get_absolute_url())
    page.get_by_role("link", name="Check and submit").click()
    page.get_by_label("It goes without").check()  # the works has no address
    page.get_by_role("button", name="Hand to the certifier").click()
    expect(page.get_by_text("It waits for Carl")).to_be_visible()

    certifier = visit(world.certifier)
    certifier.get_by_role("link", name="Read and sign").click()
    expect(certifier.get_by_text("Eleven filter bags tore.")).to_be_visible()
    certifier.get_by_label("I have read").check()
    certifier.get_by_label("Your password").fill(PASSWORD)
    certifier.get_by_role("button", name="Sign and submit").click()
    expect(certifier.get_by_text("Signed, and sent to")).to_be_visible()

    submission = report.submissions.get()
    run_queued(submission.builds.of_revision().job)
    reviewer = visit(world.reviewer, submission.get_absolute_url())
    with reviewer.expect_download() as download:
        reviewer.get_by_role("link", name="Package", exact=True).click()
    package = zipfile.ZipFile(download.value.path())
    names = package.namelist()
    assert sum(name.endswith(".xlsx") for name in names) == 3
    pdf = pypdf.PdfReader(io.BytesIO(package.read(next(name for name in names if name.endswith(".pdf")))))
    text = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    assert "Eleven filter bags tore." in text and "Signed electronically by Carl" in text

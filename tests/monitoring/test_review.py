"""A periodic report on its way through the agency, and what the public may see of it."""

import io
from datetime import datetime

import openpyxl

from stacktest.rendering.extras import Extras
from tests.monitoring.plants import Plant, csv, tables, url
from tests.submitting import returned, submitted
from tests.world import signed_in


def by_the_firm(world, report):
    report.organization = world.tester.organization
    report.save()
    return report


def test_a_returned_report_is_corrected_named_in_words_and_approved(world):
    plant = Plant(world, "combustor")
    plant.limit("load", "100")
    plant.load(csv({"Load": [90] * 20 + [104] * 4}), "load")
    report = by_the_firm(world, plant.report("2025-01-01", "2025-01-01", changes="None"))
    returned(world, report)
    plant.post(
        url("edit_report", report), period_start="2025-01-01", period_end="2025-01-01", changes="A probe"
    )
    plant.post(url("event", plant.events()[0]), action="Feed cut")
    second, reviewer = submitted(world, report), signed_in(world.reviewer)
    page = second.get_absolute_url()
    assert list(reviewer.get(f"{page}changes/").context["page"]) == [
        ("Causes and actions", "Row 1, Load: Action and result", "Not given", "Feed cut"),
        ("Statements", "Changes in monitors, processes or controls since the last report", "None", "A probe"),
    ]
    assert [reviewer.get(page + tab).status_code for tab in ("", "review/", "decide/")] == [200] * 3
    reviewer.post(f"{page}decide/", {"decision": "approved", "finding": "exceeds", "reasons": "Noted."})
    report.refresh_from_db()
    assert report.status == "approved"


def test_what_a_test_claims_confidential_stays_out_of_the_reports_public_copy(world):
    test = world.test("sludge-worked-limits")  # run at 1,500 °F, so the ceiling is 1,800 °F
    test.unit.description = "Nine hearths with a patented rabble arm"
    test.unit.save()
    test.confidential = ["unit.description", "process.combustion_temperature"]
    test.save()
    submitted(world, test)
    plant = Plant(world, unit=test.unit)
    plant.load(csv({"T": [1890] * 24}, start=datetime(2026, 4, 1)), "combustion_temperature")
    plant.post(url("event", plant.events()[0]), description="It ran over 1,800 °F.")
    report = plant.report("2026-01-01", "2026-12-31")
    full = (report.freeze(), Extras())
    public = report.public_copy(*full)
    for (content, extras), shown in ((full, True), (public, False)):
        book = openpyxl.load_workbook(io.BytesIO(report.render_files(content, extras)["report-tables.xlsx"]))
        cells = str([list(sheet.values) for sheet in book])
        assert [secret in cells for secret in ("1800", "1,800", "rabble")] == [shown] * 3
        assert any(part["charts"] for part in content["sections"]) == shown
    assert tables(public[0])["Exceedances"][0][4:] == [1890, "[confidential]", "°F", "[confidential]"]

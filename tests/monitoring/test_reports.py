import io
from datetime import datetime

import openpyxl
import pypdf
import pytest

from stacktest.errors import Refusal
from stacktest.monitoring.models import PeriodicReport
from stacktest.rendering.extras import Extras
from stacktest.review.services import hand_over
from tests.monitoring.plants import Plant, csv, tables, url
from tests.submitting import submitted
from tests.world import signed_in

DECEMBER = datetime(2024, 12, 1)
FORMULA = "=1+1 <b>bags</b>"


@pytest.fixture
def kiln(world):
    """Ten days of January: 6 idle hours, 12 of fault, and a last day that lifts the average over 7."""
    plant = Plant(world)
    plant.limit("pm_cpms", "7")
    state, status = [1] * 984, ["ok"] * 984
    state[750:756], status[800:812] = [0] * 6, ["fault"] * 12
    log = {"PM": [6.9] * 960 + [12] * 24, "Kiln": state, "Status": status}
    plant.load(csv(log, start=DECEMBER), "pm_cpms", "operating", flag_1="Status")
    plant.post(
        url("event", plant.events()[0]),
        cause="control equipment problem",
        description=FORMULA,
        action=FORMULA,
    )
    return plant


def workbook(content):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}


def test_the_summary_gives_hours_by_cause_and_names_the_triggers(kiln):
    found = tables(kiln.report("2025-01-01", "2025-01-10").freeze())
    assert found["Excess emissions"] == [["PM CPMS", 234, 24, pytest.approx(2400 / 234), 0, 24, 0, 0, 0]]
    assert found["Monitor downtime"] == [["PM CPMS", 234, 12, pytest.approx(1200 / 234), 12, 0, 0, 0, 0]]
    assert [fired for _, fired, _ in found["Triggers"]] == ["Yes", "Yes", "No", "Yes"]
    assert len(found["30-day averages"]) == 10
    assert found["30-day averages"][-1] == ["2025-01-10", pytest.approx((678 * 6.9 + 288) / 702), "PM CPMS"]
    assert found["Repeat tests"] == [["PM CPMS", 1, "No"]]


def test_missing_data_are_never_compliance(kiln):
    content = kiln.report("2025-01-01", "2025-01-02").freeze()
    assert content["outcome"] == "indeterminate"
    assert ["Mercury standard: no readings are stored."] in tables(content)["Missing data"]
    after = tables(kiln.report("2025-01-10", "2025-01-12").freeze())
    assert ["For 48.00 hours of the period, no log says whether the unit ran."] in after["Missing data"]


def test_the_pdf_and_workbook_hold_the_items_and_keep_text_as_text(kiln):
    report = kiln.report("2025-01-01", "2025-01-10", changes="New probe")
    content = report.freeze()
    pages = pypdf.PdfReader(io.BytesIO(report.render_pdf(content, Extras()))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for wanted in (
        "Summary Report—Gaseous and Opacity",
        "January 1, 2025 to January 10",
        "New probe",
        "10.256",
        "<b>bags</b>",
    ):
        assert wanted in text
    stored = report.render_files(content, Extras())["report-tables.xlsx"]
    assert workbook(stored)["30-day averages"][1] == (datetime(2025, 1, 1), 6.9, None)
    cell = openpyxl.load_workbook(io.BytesIO(stored))["Causes and actions"]["F2"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")


def test_temperatures_come_as_one_spreadsheet_for_each_mill_state(world):
    plant = Plant(world)
    log = {"T": [230] * 240 + [350] * 180, "Mill": [1] * 240 + [0] * 180}
    plant.load(csv(log, minutes=1), "inlet_temperature", "mill")
    report = plant.report("2025-01-01", "2025-01-01", with_temperatures="on")
    files = report.render_files(report.freeze(), Extras())
    on, off = (workbook(files[f"temperatures-raw-mill-{s}.xlsx"])[f"Raw mill {s}"][1:] for s in ("on", "off"))
    assert [(row[3].hour, row[4]) for row in on + off] == [(3, 230), (4, 230), (7, 350)]


def test_a_sent_report_stays_as_it_was_and_the_agency_reads_it(world, kiln):
    report = kiln.report("2025-01-01", "2025-01-10")
    report.organization = world.tester.organization
    report.save()
    submission = submitted(world, report)
    kiln.limit("pm_cpms", "20", since="2024-06-01")
    assert PeriodicReport.objects.get().content()["outcome"] == submission.outcome == "exceeds"
    assert "10.256" in signed_in(world.reviewer).get(submission.get_absolute_url()).text
    entries = {"period_start": "2025-01-01", "period_end": "2025-01-02"}
    assert "cannot be changed" in kiln.client.post(url("edit_report", report), entries).text


def test_a_report_cannot_go_on_stale_averages_or_before_its_period_ends(world, kiln):
    with pytest.raises(Refusal, match="has not ended"):
        hand_over(kiln.report("2099-01-01", "2099-06-30"), world.certifier)
    report = kiln.report("2025-01-01", "2025-01-10")
    kiln.unit.typed_limits.update(value="5")
    with pytest.raises(Refusal, match="have changed since"):
        hand_over(report, world.certifier)


def test_a_complete_period_without_deviations_says_so(world):
    plant = Plant(world, "combustor")
    plant.limit("load", "100")
    plant.load(csv({"Load": [90] * 24}), "load")
    content = plant.report("2025-01-01", "2025-01-01").freeze()
    assert (content["title"], content["outcome"]) == ("Deviation report", "complies")
    assert [row[4] for row in tables(content)["Averages"]] == [90] * 6


def test_missing_data_are_a_deviation_on_a_coating_line(world):
    plant = Plant(world, "coating")
    plant.limit("combustion_temperature", "1500")
    plant.load(csv({"T": [1550] * 10 + [None] + [1550] * 13}), "combustion_temperature")
    assert plant.report("2025-01-01", "2025-01-01").freeze()["outcome"] == "exceeds"


def test_the_sludge_report_judges_each_month_by_its_own_limit(world):
    test = world.test("sludge-incinerator")
    submitted(world, test)
    samples = [("2026-03-02", "90"), ("2026-03-20", "130"), ("2026-07-01", "110")]
    test.unit.sheets["records"] = {"analyses": [{"date": day, "lead": lead} for day, lead in samples]}
    test.unit.save()
    plant = Plant(world, unit=test.unit)
    plant.limit("sludge_lead", "100", origin="test")
    plant.load(csv({"T": [1500] * 24}, start=datetime(2026, 11, 10)), "combustion_temperature")
    report = plant.report("2026-01-01", "2026-12-31")
    found = tables(content := report.freeze())
    assert [(row[0], row[1], row[2], round(row[4]), row[6]) for row in found["Metals in the sludge"]] == [
        ("2026-03", "Lead", 110, 100, "Exceeds"),
        ("2026-07", "Lead", 110, 1677, "Complies"),
    ]
    assert [row[1] for row in found["Beryllium and mercury"]] == ["Beryllium", "Mercury"]
    assert found["Daily averages"] == [["2026-11-10", 1500, ""]]
    assert content["outcome"] == "exceeds"
    assert plant.client.get(url("report", report)).status_code == 200


def test_the_annual_report_covers_a_calendar_year(world):
    plant = Plant(world, "sludge")
    entries = {"period_start": "2025-01-01", "period_end": "2025-06-30"}
    assert "one calendar year" in plant.client.post(url("add_report", plant.unit), entries).text

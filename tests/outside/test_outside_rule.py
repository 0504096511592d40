"""A rule and a method that the package has never heard of reach every app."""

import io
import json
from datetime import date
from pathlib import Path

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from stacktest.deadlines.refresh import refresh
from stacktest.documents.copies import extras_for
from stacktest.editor.services import editing
from stacktest.protocols.services import create_test
from stacktest.review.checklist import checklist
from stacktest.review.results import SubmissionResults
from stacktest.runs.models import Test
from tests.deadlines.records import seen
from tests.monitoring.plants import Plant, csv
from tests.plugins import plugged_in
from tests.protocols.drafts import drafted, unit_under
from tests.submitting import submitted
from tests.world import signed_in


@pytest.fixture
def dryer(world):
    with plugged_in(Path(__file__).parent):
        yield unit_under(world, "dryers")


def test_from_the_protocol_to_the_review(world, dryer):
    planning = signed_in(world.tester).get(reverse("protocols:add", args=[dryer.pk]))
    assert "Dryer carbon monoxide" in planning.text

    protocol = drafted(world, dryer, "co", start="2025-06-10")
    said = json.dumps(protocol.freeze())
    assert "highest feed rate (Rule 12(c))" in said
    assert "Method 999" in said
    refresh(dryer.pk)
    assert seen(world.tester, "notice") == [("2025-04-11", None)]  # part 63's 60 days

    test = create_test(protocol, world.tester)
    for hour, (run, reading) in enumerate(zip(test.runs.all(), (40, 41, 45), strict=True), 10):
        entries = {"date": "2025-06-10", "start": f"{hour}:00", "end": f"{hour}:59", "reading": reading}
        with editing(run, world.tester) as sheets:
            for name, value in entries.items():
                sheets.set(f"sheet.{name}", str(value))
    refresh(dryer.pk)
    assert seen(world.tester, "report") == [("2025-08-09", None)]
    assert seen(world.tester, "test") == [("2026-06-10", None)]  # 8,760 hours are 365 days
    assert seen(world.tester, "periodic")

    test = Test.objects.get(pk=test.pk)
    submission = submitted(world, test, date(2025, 7, 1))
    content, extras = submission.content, extras_for(submission)
    [verdict] = test.evaluation_in(content).verdicts
    assert (verdict.result.value, verdict.limit.value) == (42, 50)
    pdf = " ".join(
        page.extract_text() for page in PdfReader(io.BytesIO(test.render_pdf(content, extras))).pages
    )
    workbook = load_workbook(io.BytesIO(test.render_files(content, extras)["workbook.xlsx"]))
    cells = " ".join(str(cell) for sheet in workbook for row in sheet.values for cell in row)
    for text in (" ".join(pdf.split()), cells):
        assert "Dryer carbon monoxide" in text
        assert "Method 999" in text

    topics = str(checklist(SubmissionResults(submission))).lower()
    assert "custody" in topics
    assert "isokinetic" not in topics


def test_its_parameter_is_monitored_and_reported(world, dryer):
    plant = Plant(world, unit=dryer)
    plant.limit("burner_temperature", "1400")
    plant.load(csv({"Burner": [1450] * 12 + [1350] * 12}, minutes=15), "burner_temperature")

    [event] = plant.events()
    assert (event.worst, event.hours, event.window) == (1350, 3, "3-hour-block")
    content = plant.report("2025-01-01", "2025-06-30").freeze()
    assert (content["title"], content["outcome"]) == ("Deviation report", "exceeds")

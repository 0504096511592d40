from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from stacktest.reports.models import Receipt, Schema
from tests.reports.fetching import drafted
from tests.submitting import handed_over, submitted
from tests.world import person, signed_in

ANYTHING = '<xs:any processContents="skip" maxOccurs="unbounded"/>'


def schema_of(children):
    return (
        '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="dataroot"><xs:complexType>'
        f'<xs:sequence>{children}</xs:sequence><xs:anyAttribute processContents="skip"/>'
        "</xs:complexType></xs:element></xs:schema>"
    )


def supply(user, text):
    return signed_in(user).post("/ert-schema/", {"upload": SimpleUploadedFile("ert.xsd", text.encode())})


def record(user, submission, day="2025-07-02", **more):
    entries = {"submission": submission.pk, "number": "CDX-17", "filed_on": day, **more}
    return signed_in(user).post(f"/tests/{submission.document_id}/report/cedri/", entries)


def test_the_page_gives_steps_and_values_and_says_that_acceptance_is_untested(world, test):
    page = signed_in(world.tester).get(f"/tests/{test.pk}/report/cedri/").text

    for text in ("Acceptance by CEDRI is untested", "cdx.epa.gov", "<dd>Riverside works", "is a draft"):
        assert text in page


def test_a_receipt_is_recorded_once_and_the_agency_may_read_but_not_remove_it(world, test):
    submission = submitted(world, test, on=date(2025, 7, 1))
    record(world.tester, submission, upload=SimpleUploadedFile("receipt.pdf", b"received"))
    assert "recorded already" in record(world.certifier, submission).text

    url = f"/receipts/{Receipt.objects.get().pk}/"
    assert url in signed_in(world.tester).get(f"/documents/{test.pk}/report/").text
    assert signed_in(world.reviewer).get(url).getvalue() == b"received"
    assert signed_in(world.other_reviewer).get(url).status_code == 404
    assert signed_in(world.reviewer).post(f"{url}remove/").status_code == 404
    signed_in(world.tester).post(f"{url}remove/")
    assert not Receipt.objects.exists()


@pytest.mark.parametrize(("day", "why"), [("2025-06-30", "before the revision"), ("2999-01-01", "not come")])
def test_a_receipts_day_must_be_possible(world, test, day, why):
    assert why in record(world.tester, submitted(world, test, on=date(2025, 7, 1)), day).text


def test_an_unsigned_revision_has_no_receipt(world, test):
    assert "submission" in record(world.tester, handed_over(world, test)).context["form"].errors


def test_a_supplied_schema_validates_exports_that_were_built_before_it(world, test, quick_pdf):
    administrator = person("reviewer", "Ada", is_site_administrator=True)
    drafted(world.tester, test)

    def shown():
        return signed_in(world.tester).get(f"/documents/{test.pk}/report/").text

    assert "not validated" in shown()
    supply(administrator, schema_of(ANYTHING))
    assert "follows the supplied schema" in shown()
    supply(administrator, schema_of('<xs:element name="tblWanted"/>'))
    assert "tblWanted" in shown()
    assert "not a usable XML Schema" in supply(administrator, "<html/>").text
    assert Schema.objects.count() == 1
    signed_in(administrator).post("/ert-schema/", {"withdraw": ""})
    assert "not validated" in shown()


def test_only_a_site_administrator_supplies_the_schema(world):
    assert supply(world.reviewer, schema_of(ANYTHING)).status_code == 403

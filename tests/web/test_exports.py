import csv
import io
from datetime import date, datetime

import openpyxl

from stacktest.facilities.models import Facility
from tests.submitting import submitted
from tests.world import signed_in


def rows(user, url):
    text = signed_in(user).get(url).getvalue().decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def sheet(user, url):
    return openpyxl.load_workbook(io.BytesIO(signed_in(user).get(url).getvalue())).active


def test_an_export_holds_every_page_of_the_filtered_list_and_nobody_elses(
    world, django_assert_max_num_queries
):
    own = {"keeper": world.certifier.organization, "agency": world.reviewer.organization}
    Facility.objects.bulk_create(Facility(name=f"Kiln {number:02}", **own) for number in range(60))
    Facility.objects.create(name="Kiln of another", keeper=world.other_certifier.organization)
    client = signed_in(world.certifier)
    assert "?q=kiln&amp;export=csv" in client.get("/facilities/?q=kiln&page=2").text
    with django_assert_max_num_queries(4):
        client.get("/facilities/?export=csv")
    names = [row["Facility"] for row in rows(world.certifier, "/facilities/?q=kiln&export=csv")]
    assert names == [f"Kiln {number:02}" for number in range(60)]


def test_typed_text_stays_text(world):
    Facility.objects.update(name="=1+1", postal_code="01234")
    assert rows(world.tester, "/facilities/?export=csv")[0]["Facility"] == "'=1+1"
    cells = sheet(world.tester, "/facilities/?export=xlsx")
    assert (cells["A2"].value, cells["A2"].data_type, cells["G2"].value) == ("=1+1", "s", "01234")


def test_tests_and_the_queue_export_for_those_who_see_them(world):
    test = world.test()
    submitted(world, test, on=date(2026, 10, 1))
    [row] = rows(world.tester, "/documents/?export=csv")
    assert (row["Title"], row["Status"], row["First sent"]) == (test.title, "Submitted", "2026-10-01")
    [queued] = list(sheet(world.reviewer, "/queue/?export=xlsx").values)[1:]
    assert (queued[0], queued[3], queued[5]) == (test.title, "Riverside works", datetime(2026, 10, 1))
    assert (
        rows(world.reviewer, "/documents/?export=csv")
        == rows(world.other_reviewer, "/queue/?export=csv")
        == []
    )
    assert signed_in(world.tester).get("/queue/?export=csv").status_code == 403

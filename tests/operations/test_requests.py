import logging
from datetime import timedelta

import pytest
from django.db import OperationalError, connection, transaction
from django.test import Client
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.accounts.secrets import new_secret
from stacktest.jobs.models import Job
from stacktest.operations.logs import Line
from stacktest.operations.middleware import NulMiddleware
from tests.world import signed_in


def database_down():
    def fail(*arguments):
        raise OperationalError("the server has gone away")

    return connection.execute_wrapper(fail)


def test_health_says_how_long_the_oldest_job_has_waited(db, client):
    for minutes in (10, 5):
        Job.objects.create(due_at=timezone.now() - timedelta(minutes=minutes))
    Job.objects.create(due_at=None, status="done")
    assert client.get("/health/").json()["queue_seconds"] // 60 == 10


def test_health_follows_the_database(db, client):
    assert client.get("/health/").json() == {"status": "ok", "queue_seconds": 0}
    with database_down():
        assert client.get("/health/").status_code == 503


def test_a_failure_gives_a_plain_page_without_its_details(world):
    client = Client(raise_request_exception=False)
    client.force_login(world.tester)
    with database_down():
        page = client.get("/")

    assert page.status_code == 500
    assert "Something went wrong" in page.text
    assert "gone away" not in page.text


@pytest.mark.parametrize(
    "address",
    ["/join/{}/", "/calendar/{}/deadlines.ics", "/accounts/password/reset/key/1-{}/", "/start/?code={}"],
)
def test_the_log_has_each_request_but_not_its_secret(db, client, caplog, address):
    secret = new_secret()
    with caplog.at_level(logging.INFO):
        client.get(address.format(secret))
        client.post(address.format(secret))
    log = "\n".join(Line().format(record) for record in caplog.records)

    assert f"GET {address[:6]}" in log
    assert secret[:8] not in log


@pytest.mark.parametrize("page", ["/documents/", "/facilities/", "/queue/", "/filings/", "/deadlines/"])
def test_a_nul_in_a_query_is_ignored(world, page):
    assert signed_in(world.reviewer).get(page, {"q": "a\x00b", "page": "\x00"}).status_code == 200


def test_a_nul_in_a_form_is_refused_on_the_form(world, client):
    assert client.post("/accounts/login/", {"login": "a\x00@example.org", "password": "x"}).status_code == 200
    assert "Null characters" in signed_in(world.tester).post("/facilities/add/", {"name": "a\x00"}).text


def test_a_nul_that_reaches_the_database_is_no_server_error(db, rf):
    try:
        with transaction.atomic():
            assert not User.objects.filter(name="a\x00").exists()
    except Exception as error:
        assert NulMiddleware(print).process_exception(rf.get("/"), error).status_code == 400

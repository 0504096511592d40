import time
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from stacktest.accounts.models import Organization
from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.filings.models import Filing
from stacktest.jobs import services
from stacktest.jobs.models import Job
from stacktest.jobs.services import resume_interrupted, retry, run_queued, start
from tests.world import signed_in


class Killed(BaseException):
    """Leaves the job as a killed worker would."""


def add(job, name):
    with job.finishing():
        Organization.objects.create(name=name)


def refuse(job):
    raise Refusal("Row 3 <b>has no date</b>.")


def crash(job):
    with job.finishing():
        Organization.objects.create(name="half")
        raise KeyError("secret detail")


def die(job):
    job.report("Reading", 40)
    raise Killed


def overtaken(job):
    """Falls silent on its first try, and wakes after another worker has finished."""
    if job.tries == 1:
        silence()
        resume_interrupted()
        run_queued()
    add(job, f"try {job.tries}")


def slow(job):
    silence()
    deadline = time.monotonic() + 20
    while Job.objects.get().seen_at < timezone.now() - services.LEASE and time.monotonic() < deadline:
        time.sleep(0.02)
    add(job, f"resumed {resume_interrupted()}")


def silence():
    Job.objects.update(seen_at=timezone.now() - services.LEASE - timedelta(seconds=1))


def names():
    return list(Organization.objects.filter(kind="").order_by("pk").values_list("name", flat=True))


def test_a_job_is_queued_only_if_the_callers_transaction_commits(db):
    with pytest.raises(Refusal), transaction.atomic():
        start(add, None, "Adding", name="never")
        raise Refusal
    start(add, None, "Adding", name="later", priority=-1)
    start(add, None, "Adding", name="sooner")

    assert [entry.priority for entry in DBTaskResult.objects.all()] == [0, -1]
    run_queued()
    assert names() == ["sooner", "later"]


def test_an_unexpected_failure_is_logged_writes_nothing_and_shows_no_detail(db, caplog):
    start(crash, None, "Crashing")
    run_queued()

    job = Job.objects.get()
    assert (job.status, names()) == ("failed", [])
    assert f"under job {job.pk}" in job.failure
    assert "secret detail" not in job.failure
    assert "secret detail" in caplog.text


def test_a_killed_job_is_taken_up_only_after_its_lease_and_is_given_up_after_three_tries(db):
    start(die, None, "Dying")
    for _ in range(3):
        with pytest.raises(Killed):
            run_queued()
        assert resume_interrupted() == 0
        silence()
        assert resume_interrupted() == 1

    job = Job.objects.get()
    assert (job.status, job.failure[:27]) == ("failed", "It was interrupted 3 times.")
    retry(job)
    retry(job)
    assert (Job.objects.get().tries, DBTaskResult.objects.count()) == (0, 1)


def test_a_job_that_only_waits_is_left_but_one_whose_entry_was_taken_is_queued_again(db):
    start(add, None, "Adding", name="once")
    silence()
    assert resume_interrupted() == 0

    DBTaskResult.objects.update(status="RUNNING")
    assert resume_interrupted() == 1
    for entry in DBTaskResult.objects.all():
        entry.task.call(*entry.task_result.args)
    assert names() == ["once"]


def test_a_worker_that_was_given_up_for_dead_writes_nothing(db):
    start(overtaken, None, "Racing")
    run_queued()

    assert (names(), Job.objects.get().status) == (["try 2"], "done")


def test_the_heartbeat_keeps_a_slow_job_its_workers(transactional_db, monkeypatch):
    monkeypatch.setattr(services, "HEARTBEAT", timedelta(seconds=0.05))
    start(slow, None, "Thinking")
    run_queued()

    assert names() == ["resumed 0"]


def test_the_page_polls_shows_a_refusal_as_text_and_retries(world):
    job, client = start(refuse, world.tester, "Refusing"), signed_in(world.tester)
    filing = Filing.objects.create(organization=world.tester.organization, file=StoredFile.of(b"?"), job=job)
    url, polling = f"/filings/{filing.pk}/progress/", {"HX-Request": "true"}
    assert "Waiting its turn" in client.get(url, headers=polling).text

    run_queued()
    assert client.get(url, headers=polling).headers["HX-Refresh"] == "true"
    assert "Row 3 &lt;b&gt;has no date" in client.get(url).text
    assert signed_in(world.other_tester).post(url).status_code == 404
    assert client.post(url, {"back": "//elsewhere.example/"}).url == "/"
    assert client.post(url, {"back": "/filings/?show=refused"}).url == "/filings/?show=refused"
    assert Job.objects.get().status == "queued"

"""A monitor log's way in: upload, columns, questions, differences, and storing. The reading is a job."""

from typing import Any

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.errors import Refusal
from stacktest.facilities.models import Unit
from stacktest.files.models import StoredFile
from stacktest.formats.monitor_log import TIME_HEADINGS
from stacktest.formats.tables import Question, read_table
from stacktest.history.services import record
from stacktest.jobs.models import Job
from stacktest.jobs.services import start
from stacktest.monitoring.jobs import judge_later, lock
from stacktest.monitoring.mapping import Mapping, preview, read_mapped
from stacktest.monitoring.models import LogImport
from stacktest.monitoring.readings import Addition

Step = LogImport.Step
_ABOUT_THE_FILE = ("sheet", "header_row", "encoding")
_DECISION, _SHOWN = "differences", "differences_shown"


@transaction.atomic
def upload(unit: Unit, user: User, name: str, content: bytes) -> LogImport:
    log = LogImport.objects.create(unit=unit, created_by=user, name=name[:255], file=StoredFile.of(content))
    record(user, log, "Monitor log uploaded", new=f"SHA-256 {log.file_id}")
    _go_on(log, user)
    return log


@transaction.atomic
def map_columns(log: LogImport, user: User, mapping: Mapping, *, as_before: bool = False) -> None:
    """Also to start again: answers that rested on other columns are dropped."""
    _lock_at(log, Step.MAPPING, Step.QUESTION, Step.CONFLICTS, Step.REFUSED)
    about_file = {key: given for key, given in log.answers.items() if key in _ABOUT_THE_FILE}
    log.mapping, log.answers = mapping, about_file | (log.preview["earlier"] if as_before else {})
    _go_on(log, user)


@transaction.atomic
def answer(log: LogImport, user: User, key: str, given: str) -> None:
    _lock_at(log, Step.QUESTION)
    if key != log.outcome["key"]:
        raise Refusal("That question has been answered. Read the page again.")
    log.answers[key] = given
    if log.preview:
        worded = [log.outcome["prompt"], dict(log.outcome["choices"]).get(given, given)]
        log.preview.setdefault("answered", {})[key] = worded
    _go_on(log, user)


@transaction.atomic
def settle_differences(log: LogImport, user: User, replace: bool, shown: str) -> None:
    """The choice holds only for the differences that were `shown`."""
    _lock_at(log, Step.CONFLICTS)
    log.answers |= {_DECISION: "replace" if replace else "keep", _SHOWN: shown}
    _go_on(log, user)


@transaction.atomic
def discard(log: LogImport, user: User) -> None:
    _lock_at(log, Step.MAPPING, Step.QUESTION, Step.CONFLICTS, Step.REFUSED)
    record(user, log, "Monitor log discarded before it was imported")
    log.delete()


def _lock_at(log: LogImport, *steps: str) -> None:
    lock(log.unit)
    log.refresh_from_db()
    failed = log.job is not None and log.job.has_failed
    if (Step.REFUSED if failed else log.step) not in steps:
        raise Refusal(f"“{log}” has moved on. It now stands as: {log.get_step_display()}.")


def _go_on(log: LogImport, user: User) -> None:
    log.step, log.outcome = Step.WORKING, {}
    log.job = start(read_import, user, f"Reading {log}", log=log.pk)
    log.save()


def read_import(job: Job, log: int) -> None:
    """Takes the import as far as it can go without a person."""
    found = LogImport.objects.select_related("unit__facility", "file").filter(pk=log, job=job).first()
    if found is None:
        return
    try:
        job.report("Reading the file", 10)
        table = read_table(found.file.read(), found.name, expected=TIME_HEADINGS, answers=found.answers)
        if not found.mapping:
            found.preview = preview(found.unit, table)
            _stop_at(job, found, Step.MAPPING)
            return
        job.report("Reading times and values", 40)
        read, notes = read_mapped(found.unit, table, found.mapping)
    except Question as asked:
        _stop_at(job, found, Step.QUESTION, key=asked.key, prompt=asked.prompt, choices=asked.choices)
    except Refusal as refusal:
        _stop_at(job, found, Step.REFUSED, reason=str(refusal))
    else:
        job.report("Comparing with the stored readings", 70)
        with job.finishing():
            lock(found.unit)
            _store(found, job.started_by, [Addition.of(*each) for each in read], notes)


def _stop_at(job: Job, log: LogImport, step: str, **outcome: Any) -> None:
    with job.finishing():
        log.step, log.outcome = step, outcome
        log.save()


def _store(log: LogImport, user: User | None, additions: list[Addition], notes: list[str]) -> None:
    tallies = [addition.tally() for addition in additions]
    shown = "-".join(str(tally["digest"]) for tally in tallies)
    added, differing = (sum(tally[count] for tally in tallies) for count in ("added", "differing"))
    log.outcome = {"tallies": tallies, "notes": notes, "shown": shown, "differing": differing}
    if differing and log.answers.get(_SHOWN) != shown:
        log.step = Step.CONFLICTS
    else:
        replace = bool(differing) and log.answers[_DECISION] == "replace"
        for addition in additions:
            addition.save(replace)
        log.step = Step.DONE
        log.outcome |= {"replaced": replace, "changed": bool(added or replace)}
        fate = "replaced the stored ones" if replace else "were left out"
        counts = f"{added:,} readings added"
        if differing:
            counts += f"; {differing:,} that differed {fate}"
        record(user, log, "Monitor log imported", new=counts)
        if log.outcome["changed"]:
            judge_later(log.unit, user)
    log.save()

"""Turns an ERT file, a test file or a report package into a test, in the worker."""

import hashlib
from collections.abc import Iterator

from django.utils.text import slugify

from stacktest.accounts.models import Organization, User
from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.parties import FacilityDetails
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.trace.checks import Check, Status
from stacktest.documents.services import attach
from stacktest.errors import Refusal
from stacktest.facilities.models import Facility
from stacktest.files.models import StoredFile
from stacktest.filings.models import Filing
from stacktest.formats.ert import Agreement, Filed, compare
from stacktest.formats.ert.filing import LeftOut
from stacktest.formats.inputs import read_input
from stacktest.jobs.models import Job
from stacktest.rendering.confidential import holds_confidential
from stacktest.runs.file_import import store_test


def failed_checks(evaluation: Evaluation) -> list[Check]:
    return [check for check in evaluation.findings if check.status in (Status.ERROR, Status.FAIL)]


def fingerprint(data: TestData) -> str:
    entries = data.model_dump_json(include={"runs", "locations", "limits", "choices", "inputs", "profile"})
    return hashlib.sha256(entries.encode()).hexdigest()


def require_access(user: User, facility: Facility | None) -> None:
    if facility and not Facility.objects.visible_to(user).filter(pk=facility.pk).exists():
        raise Refusal("You do not have access to the facility that was chosen.")


def import_filing(job: Job, pk: int) -> None:
    filing, user = Filing.objects.filter(pk=pk, test=None).first(), job.started_by
    if filing is None or user is None:
        return
    job.report("Reading the file", 10)
    content = filing.file.read()
    data, ert = read_input(content, filing.name)
    filed = ert.filed if ert else Filed(filename=filing.name, left_out=tuple(_left_out(data, content)))
    filed = filed.model_copy(
        update={"left_out": (*_doubts_about_place(data, filing.facility), *filed.left_out)}
    )
    data = data.model_copy(update={"accepted_checks": {}})
    job.report("Recomputing the results", 40)
    evaluation = evaluate(data)
    rows = compare(filed, data, evaluation)
    filing.filed, filing.outcome = filed.model_dump(mode="json"), evaluation.outcome or ""
    filing.answers = str(evaluation.answers or "")
    filing.compared = sum(row.agreement in (Agreement.AGREES, Agreement.DIFFERS) for row in rows)
    filing.not_recomputed = sum(row.agreement is Agreement.NOT_RECOMPUTED for row in rows)
    filing.taken_as_filed = sum(row.agreement is Agreement.AS_FILED for row in rows)
    filing.differences = sum(row.flagged for row in rows)
    filing.failed_checks = len(failed_checks(evaluation))
    filing.unused = sum(note.matters for note in filed.left_out)
    job.report("Storing the test", 80)
    originals = [(filing.name, content), *(ert.attachments if ert else ())]
    for _, original in originals[1:]:
        StoredFile.of(original)  # before the transaction, which others wait for
    with job.finishing():
        # One at a time, or two workers would each create the same facility.
        Organization.objects.select_for_update(no_key=True).get(pk=filing.organization_id)
        require_access(user, filing.facility)
        filing.test = store_test(data, user, filing.facility)
        for name, original in originals:
            attach(filing.test, user, name, original, topic="original", confidential=holds_confidential(data))
        filing.fingerprint = fingerprint(filing.test.data())
        filing.save(force_update=True)


def _doubts_about_place(data: TestData, chosen: Facility | None) -> Iterator[LeftOut]:
    named, advice = data.facility, "If that is wrong, discard the draft and import the file again."
    if chosen is None and not named.name:
        what = f"The file names no facility, so the test is under “Unnamed facility”. {advice}"
        yield LeftOut(where="Facility", what=what)
    elif chosen and not _may_be(chosen, named):
        title = " ".join(filter(None, [f"“{named.name}”", named.frs_id and f"(FRS ID {named.frs_id})"]))
        what = f"The file is about {title}, but the test was put under “{chosen}”, as asked. {advice}"
        yield LeftOut(where="Facility", what=what)
    if not data.unit.name:
        what = (
            "The file names no unit, so the test is under “Unnamed unit”, and not any unit already on record."
        )
        yield LeftOut(where="Unit", what=what)


def _may_be(facility: Facility, named: FacilityDetails) -> bool:
    if facility.frs_id and named.frs_id:
        return facility.frs_id == named.frs_id
    return not named.name or slugify(named.name) == slugify(facility.name)


def _left_out(data: TestData, content: bytes) -> Iterator[LeftOut]:
    for check, reason in data.accepted_checks.items():
        what = f"A reviewer's acceptance (“{reason}”) is not carried over. The check counts as it stands."
        yield LeftOut(where=f"Check {check}", what=what)
    if content.startswith(b"PK"):
        what = "Its PDF and attachments stay inside the original. Mark that confidential if any of them is."
        yield LeftOut(where="The package", what=what, matters=False)

"""A reviewer's rulings hold for the next revision, wherever what they were about is unchanged."""

from datetime import datetime

from stacktest.calc.sheets.renamed import current_wording
from stacktest.documents.models import Content, Submission
from stacktest.history.services import record
from stacktest.review.models import Ruling
from stacktest.review.results import SubmissionResults
from stacktest.runs.rulings import REJECTED, unchanged_runs


def carry_rulings(earlier: Submission, submission: Submission, at: datetime) -> None:
    """As `submission` is sent. Those that came with a decision bear on its results at once."""
    before, after = SubmissionResults(earlier), SubmissionResults(submission)
    if not (before.rulings("run") or before.rulings("check")):
        return
    unchanged = unchanged_runs(before.data, after.data)
    carried = [
        _copied(each, submission, at) for key, each in before.rulings("run").items() if key in unchanged
    ]
    old, new = (
        {check.id: check for check in each.reviewed.checks}
        for each in (before, SubmissionResults(submission))
    )
    for key, ruling in before.rulings("check").items():
        was, now = old.get(key), new.get(key)
        same = (
            was
            and now
            and was.status == now.status
            and current_wording(was.observed) == current_wording(now.observed)
        )
        if now and same and now.scope.run in (None, *unchanged):
            carried.append(_copied(ruling, submission, at))
    if earlier.reviewed_summary:
        known = [each for each in carried if _is_in(earlier.reviewed_summary, each)]
        submission.reviewed_summary = SubmissionResults(submission, known).reviewed_summary()
        submission.save()


def _copied(ruling: Ruling, submission: Submission, at: datetime) -> Ruling:
    kept = {
        name: getattr(ruling, name) for name in ("author", "at", "label", "text", "about", "key", "answer")
    }
    what = f"Carried over from revision {ruling.submission.revision}: {ruling.label}"
    record(None, submission, what, new=f"{ruling.answer}. {ruling.text}".strip(), at=at)
    return submission.rulings.create(**kept)


def _is_in(decided: Content, ruling: Ruling) -> bool:
    """The facility does not see a ruling until a decision has come with it."""
    if ruling.about == Ruling.About.CHECK:
        return decided["accepted_checks"].get(ruling.key) == ruling.text
    return decided["set_aside"].get(ruling.key) == (
        REJECTED + ruling.text if ruling.answer == "rejected" else None
    )

"""What an agency's decisions do to a test: to the revision that it ruled on, and to the ones that follow."""

from collections.abc import Mapping
from decimal import Decimal

from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.rules import dispersion_rule
from stacktest.calc.trace.rounding import to_digits
from stacktest.documents.models import Content, Submission
from stacktest.documents.objections import Objection

REJECTED = "Rejected by the agency: "  # opens the reason for voiding such a run
_ENTRIES = {"runs", "locations", "limits", "choices", "inputs", "profile", "requirements", "statements"}


def with_voided_runs(data: TestData, reasons: Mapping[str, str]) -> TestData:
    """`reasons` is by run. An empty one counts the run again; a run not named stays as it is."""
    runs = (run.model_copy(update={"void_reason": reasons.get(run.id, run.void_reason)}) for run in data.runs)
    return data.model_copy(update={"runs": tuple(runs)})


def as_ruled(data: TestData, reviewed_summary: Content) -> TestData:
    reasons = {run.id: reviewed_summary["set_aside"].get(run.id, "") for run in data.runs}
    accepted = {"accepted_checks": reviewed_summary["accepted_checks"]}
    return with_voided_runs(data, reasons).model_copy(update=accepted)


def same_entries(before: TestData, after: TestData) -> bool:
    return before.model_dump(include=_ENTRIES) == after.model_dump(include=_ENTRIES)


def unchanged_runs(before: TestData, after: TestData) -> set[str]:
    """The ids of those whose entries are the same. A new note corrects nothing."""
    old, new = (
        {run.id: run.model_dump(exclude={"sheet": {"notes"}}) for run in data.runs}
        for data in (before, after)
    )
    return {key for key, entries in new.items() if old.get(key) == entries}


def still_rejected(before: TestData, reviewed_summary: Content, after: TestData) -> dict[str, str]:
    """By run, the agency's reason against each that a correction has left as it was."""
    unchanged = unchanged_runs(before, after)
    reasons = reviewed_summary["set_aside"].items()
    return {key: reason for key, reason in reasons if key in unchanged and reason.startswith(REJECTED)}


def model_objections(test: Submission) -> list[Objection]:
    """A test holds a copy of its model's dispersion factor, so the model is known by that factor."""
    prefix = dispersion_rule()[1].parameter_prefix
    if not any(limit["name"].startswith(prefix) for limit in test.summary["operating_limits"]):
        return []
    models = list(
        Submission.objects.standing().filter(document__unit=test.document.unit_id, kind="modelling")
    )
    if not any(model.objections for model in models):
        return []
    stated = _factor(test.content["test"].get("inputs", {}))
    giving = [model for model in models if stated and _factor(model.summary["test_inputs"]) == stated]
    if giving and all(model.objections for model in giving):
        text = f"The model behind its dispersion factor no longer stands. {giving[-1].objections[0].text}"
        return [Objection("Limits not in force", text, parameters=prefix)]
    return []


def _factor(inputs: Content) -> Decimal | None:
    """To the figures that a person would retype."""
    factor = inputs.get("dispersion_factor")
    return to_digits(Decimal(str(factor)), 3) if factor else None

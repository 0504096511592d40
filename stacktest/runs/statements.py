"""A tester's statements of where QA records and the agency's approvals are attached."""

from typing import Any, NamedTuple

from django import forms
from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.reference.conditions import place_label
from stacktest.calc.trace.checks import Check, Status, by_subject
from stacktest.history.services import record
from stacktest.runs.models import Statement, Test


class StatementRow(NamedTuple):
    statement: Statement
    subjects: list[str]  # of the checks that rest on it


def statement_rows(test: Test, evaluation: Evaluation) -> list[StatementRow]:
    def subjects(statement: Statement) -> list[str]:
        named = set(statement.checks)
        return list(
            by_subject(check for check in evaluation.stated if not named.isdisjoint((check.id, check.name)))
        )

    return [StatementRow(each, subjects(each)) for each in test.statements.with_attachments()]


def open_checks(evaluation: Evaluation, kind: str) -> list[Check]:
    """Those that a statement of this kind could settle."""
    findings = [check for check in evaluation.findings if check.waivable]
    if kind == "record":
        return [check for check in findings if check.is_blank_record]
    return [check for check in findings if check.blocks and check.status is Status.FAIL]


class StatementForm(forms.Form):
    covers = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": "One of those chosen has been settled meanwhile. Choose again."},
    )
    attachment = forms.ChoiceField()
    pages = forms.CharField(
        label="Page or pages", max_length=255, help_text="Such as 12, 14-17 or Appendix C."
    )

    def __init__(self, *arguments: Any, test: Test, evaluation: Evaluation, kind: str) -> None:
        super().__init__(*arguments)
        self.groups: dict[str, list[Check]] = {}
        for check in open_checks(evaluation, kind):
            self.groups.setdefault(_label(check, evaluation, kind), []).append(check)
        fields: dict[str, Any] = self.fields
        fields["covers"].label = (
            "Records that it holds" if kind == "record" else "Deviations that it approves"
        )
        fields["covers"].choices = [(label, label) for label in sorted(self.groups)]
        fields["attachment"].choices = [(each.name, each.name) for each in test.enclosures()]

    @property
    def checks(self) -> list[Check]:
        return [check for label in self.cleaned_data["covers"] for check in self.groups[label]]


def _label(check: Check, evaluation: Evaluation, kind: str) -> str:
    """A record covers a method's runs. An approval is for one run's deviation, or a choice of method."""
    if kind == "approval" and check.name != "method":
        where = evaluation.run_labels.get(check.scope.run or "") or place_label(*check.scope[:2])
        return ": ".join(filter(None, [where, check.title, check.observed]))
    return ": ".join(filter(None, [check.method or check.scope.location, check.topic]))


@transaction.atomic
def add_statement(
    test: Test, user: User, kind: str, checks: list[Check], attachment: str, pages: str
) -> None:
    test.lock_for_editing()
    ids = [check.id for check in checks]
    statement = test.statements.create(kind=kind, checks=ids, attachment=attachment, pages=pages)
    record(
        user,
        test,
        f"Pointed to {statement.get_kind_display()} in {statement}: {'; '.join(by_subject(checks))}",
    )


@transaction.atomic
def remove_statement(test: Test, user: User, pk: int) -> None:
    test.lock_for_editing()
    if statement := test.statements.filter(pk=pk).first():
        record(user, test, f"Withdrew the pointer to {statement.get_kind_display()} in {statement}")
        statement.delete()

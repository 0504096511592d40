"""Pointing to the attachment that holds a QA record, or the agency's approval of a deviation."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.documents.views import find_document
from stacktest.runs import statements
from stacktest.runs.models import Test
from stacktest.web.forms import posted
from stacktest.web.pages import Link, form_page

_PAGES = {
    "record": (
        "Point to QA records",
        "The records then count. The report prints this statement, and the reviewer is asked to look.",
    ),
    "approval": (
        "Point to the agency's approval",
        "Only for a deviation that the agency approved in writing. The report prints this, and the reviewer "
        "is asked to look.",
    ),
}


def add_statement(request: Request, pk: int, kind: str) -> HttpResponse:
    test = find_document(request, pk, Test)
    if kind not in _PAGES:
        raise Http404
    if request.method == "POST":
        test.refuse_unless_editable()
    checks = reverse("runs:checks", args=[test.pk])
    form = statements.StatementForm(*posted(request), test=test, evaluation=test.as_submitted()[1], kind=kind)
    if form.is_valid():
        entered = form.cleaned_data
        statements.add_statement(
            test, request.user, kind, form.checks, entered["attachment"], entered["pages"]
        )
        return redirect(f"{checks}#statements")
    title, intro = _PAGES[kind]
    if not test.attachments.exists():
        messages.info(request, "Attach the file first. Then point to it from the Checks tab.")
        return redirect("documents:attachments", test.pk)
    return form_page(request, form, title, crumbs=[*test.crumbs, Link("Checks", checks)], intro=intro)


@require_POST
def remove_statement(request: Request, pk: int, statement: int) -> HttpResponse:
    test = find_document(request, pk, Test)
    statements.remove_statement(test, request.user, statement)
    return redirect("runs:checks", test.pk)

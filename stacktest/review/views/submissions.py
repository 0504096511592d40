"""A frozen revision's own pages: what the certifier signs and the agency reads."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string

from stacktest.accounts.requests import Request
from stacktest.calc.trace.figures import Source
from stacktest.documents.copies import STATEMENT
from stacktest.documents.models import TOPICS
from stacktest.files.models import StoredFile
from stacktest.rendering.confidential.claims import labels, solving_warning
from stacktest.rendering.grids import Cell, Grid
from stacktest.rendering.sheet_grids import Entry, SheetGrids
from stacktest.reports.forms import ConfidentialForm
from stacktest.review import passwords, permissions, services
from stacktest.review.differences import differences
from stacktest.review.effects import effects
from stacktest.review.forms import AssignmentForm, SigningForm
from stacktest.review.results import TEST_SHEETS, SubmissionResults
from stacktest.review.summaries import milestones, sections_of
from stacktest.review.views.base import Status, SubmissionPage
from stacktest.review.workflow import refuse_unless_at
from stacktest.web.figures import figure_response
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page, page_of


def submission(request: Request, pk: int) -> HttpResponse:
    """The certifier signs at the foot of the very page that shows the copy."""
    view = SubmissionPage(request, pk)
    frozen = view.submission
    form = SigningForm(*posted(request), user=request.user, initial={"sha256": frozen.record_id})
    if form.is_bound:
        permissions.require(permissions.certifies(request.user, frozen.document), permissions.NOT_A_CERTIFIER)
        if frozen.signed_by_id == request.user.pk:  # a second click
            return redirect(frozen)
        refuse_unless_at(frozen, Status.CERTIFYING)
    if form.is_valid():
        with refusals_on(form):
            if "password" in form.fields:
                passwords.confirm(request.user, form.cleaned_data["password"])
            services.certify(frozen, request.user, form.cleaned_data["sha256"])
            sent = f"Signed, and sent to {frozen.agency_name}." if frozen.sent_on else "Signed."
            messages.success(request, f"{sent} A receipt is on its way to {request.user.email}.")
            return redirect(frozen) if frozen.sent_on else redirect("review:submit", frozen.document_id)
    return view.render(
        "submission",
        copy=_copy(view),
        **_claims(view.results),
        milestones=milestones(frozen),
        sections=sections_of(frozen),
        topics=TOPICS,
        form=form,
        statement=STATEMENT,
        agency=permissions.recipient(frozen.document.unit.facility),
        assignment=AssignmentForm(submission=frozen) if view.may_review else None,
    )


def _claims(results: SubmissionResults) -> dict[str, Any]:
    if not (results.is_test and results.submission.content["test"].get("confidential")):
        return {}
    known = labels(results.data)
    return {
        "claims": [known.get(key, key) for key in results.data.confidential],
        "solving_warning": solving_warning(results.data, results.submitted),
    }


def claim(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk)
    frozen = view.submission
    permissions.require(permissions.certifies(request.user, frozen.document), permissions.NOT_A_CERTIFIER)
    refuse_unless_at(frozen, Status.CERTIFYING)
    form = ConfidentialForm(*posted(request), document=view.results.document)
    if form.is_valid():
        with refusals_on(form):
            revised = services.claim_before_signing(frozen, request.user, **form.cleaned_data)
            if revised != frozen:
                messages.success(
                    request, f"Revision {revised.revision} carries these claims. Read it and sign."
                )
            return redirect(revised)
    intro = (
        "What is checked is left out of the public package. A change freezes a new revision for you to sign."
    )
    return form_page(
        request, form, "Confidential details", crumbs=view.crumbs(), button="Save the claims", intro=intro
    )


def _copy(view: SubmissionPage) -> str:
    """Rendered apart, so that a kind's own names never meet this page's."""
    results, sent = view.results, view.submission
    context = {"submission": sent, "figure_url": view.url("figure")}
    context |= results.document.copy_context(sent.content)
    if results.is_test:
        evaluation: Any = context["evaluation"]
        runs = {key: view.url("sheets", run=key) for key in evaluation.run_labels}
        checks = {check.id: runs.get(check.scope.run) for check in evaluation.findings}
        context |= {"run_urls": runs, "check_urls": checks}
    signed = render_to_string(results.document.copy_template, context, view.request)
    if not (sent.reviewed_summary or sent.objections):
        return signed
    final = sent.final_content
    standing = {
        "submission": sent,
        "signed": signed,
        "overtaken": final != sent.content,
        "evaluation": results.document.evaluation_in(final),
        "figure_url": view.url("standing_figure"),
    }
    return render_to_string("review/_as_it_stands.html", standing, view.request)


def standing_figure(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk)
    evaluation = view.results.document.evaluation_in(view.submission.final_content)
    return figure_response(request, evaluation or view.results.submitted)


def figure(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk)

    def sheet(source: Source) -> str:
        kind, _, name = source.owner.partition(":")
        return view.url("sheets", run=name if kind == "run" else "") if view.results.is_test else ""

    comment = Link("Comment on this figure", view.url("comment", figure=request.GET.get("id", "")))
    return figure_response(request, view.results.submitted, sheet, comment if view.may_review else None)


def sheets(request: Request, pk: int) -> HttpResponse:
    """`?run=` names a run; empty, it asks for the entries of the whole test."""
    view = SubmissionPage(request, pk).of_test()
    data, evaluation = view.results.data, view.results.submitted
    key = request.GET.get("run", data.runs[0].id if data.runs else "")
    run = next((each for each in data.runs if each.id == key), None)
    if key and not run:
        raise Http404
    if run:
        parts = [
            ("Data sheet", run.sheet, f"run:{key}", "sheet"),
            ("Process data", run.process, f"run:{key}", "process"),
        ]
    else:
        parts = [(title, getattr(data, name), "test", name) for name, title in TEST_SHEETS.items()]
        parts += [(place.name, place.sheet, f"location:{place.name}", "sheet") for place in data.locations]
    grids = SheetGrids(evaluation)
    shown = [grid for title, sheet, *at in parts for grid in grids.of(title, [Entry(sheet, Source(*at))])]
    return view.render(
        "sheets",
        run=run,
        labels=evaluation.run_labels,
        grids=[(grid, _rows(grid)) for grid in shown],
        findings=sorted(
            (check for check in evaluation.checks if run and check.scope.run == key),
            key=lambda check: check.status.rank,
        ),
    )


def _rows(grid: Grid) -> list[list[tuple[str, bool]]]:
    """Each cell's text, and whether it is set as a number."""
    return [
        [
            (cell.text if isinstance(cell, Cell) else cell, column.numeric)
            for cell, column in zip(row, grid.columns, strict=True)
        ]
        for row in grid.rows
        if not isinstance(row, str)
    ]


def changes_made(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk)
    if not (previous := view.previous):
        raise Http404
    before, after = SubmissionResults(previous), view.results
    return view.render(
        "changes",
        previous=previous,
        page=page_of(request, differences(before, after)),
        effects=effects(before.submitted, after.submitted),
        before=Link(f"Revision {previous.revision}", SubmissionPage(request, previous.pk).url("figure")),
        after=Link(f"Revision {view.submission.revision}", view.url("figure")),
    )


def record(request: Request, pk: int) -> HttpResponseBase:
    """The very bytes whose hash was signed."""
    frozen = SubmissionPage(request, pk).submission
    return frozen.record.download(f"{frozen}.json")


def attachment(request: Request, pk: int, number: int) -> HttpResponseBase:
    listed = SubmissionPage(request, pk).submission.copy["attachments"]
    if not 1 <= number <= len(listed):
        raise Http404
    return StoredFile.objects.get(pk=listed[number - 1]["file"]).download(listed[number - 1]["name"])


def signed_page(request: Request, pk: int, sha256: str) -> HttpResponseBase:
    page = get_object_or_404(SubmissionPage(request, pk).submission.signed_pages, file=sha256)
    return page.file.download(page.name)

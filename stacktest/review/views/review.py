"""The reviewer's rulings, comments and checklist."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.trace import Figure
from stacktest.errors import Refusal
from stacktest.history.selectors import history_page
from stacktest.review import remarks
from stacktest.review.checklist import checklist
from stacktest.review.effects import effects
from stacktest.review.forms import ChecklistForm, CommentForm, ReasonForm, RunRulingForm
from stacktest.review.models import Comment
from stacktest.review.results import whereabouts
from stacktest.review.summaries import sections_of
from stacktest.review.views.base import SubmissionPage
from stacktest.runs.links import Links
from stacktest.runs.models import Test
from stacktest.web.figures import figure_response
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import Link, form_page


def comments_of(view: SubmissionPage) -> list[tuple[Comment, str]]:
    """Each with the place in the working copy where it is fixed, for those who can go there."""
    comments, document = view.submission.comments.select_related("author"), view.results.document
    if not (view.prepares and isinstance(document, Test)):
        return [(each, document.get_absolute_url() if view.prepares else "") for each in comments]
    links, runs = Links(document), set(document.runs.values_list("key", flat=True))

    def place(written: Comment) -> str:
        shown = view.results.submitted.figures.get(written.figure) if written.figure else None
        run = _run_behind(shown) if shown else written.run
        if run and run not in runs:
            return document.get_absolute_url()
        if shown and shown.source:
            return links.cell(shown.source)
        return links.run(run) if run else document.get_absolute_url()

    return [(each, place(each)) for each in comments]


def _run_behind(figure: Figure) -> str:
    """The run that a figure belongs to, or the only one that it rests on."""
    if figure.scope and figure.scope.run:
        return figure.scope.run
    runs = {each.scope.run for each in figure.ancestry() if each.scope and each.scope.run}
    return runs.pop() if len(runs) == 1 else ""


def comparison(view: SubmissionPage) -> dict[str, object]:
    """For `review/_effects.html`."""
    return {
        "effects": effects(view.results.submitted, view.results.final),
        "before": Link("As submitted", view.url("figure")),
        "after": Link("As reviewed", view.url("reviewed_figure")),
    }


def review(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk).of_review()
    results, context = view.results, comparison(view)
    if results.is_test:
        ruled, accepted = results.rulings("run"), results.rulings("check")
        obstacles = results.obstacles
        context["runs"] = [(run, label, ruled.get(run.id)) for run, label in results.runs]
        context["checks"] = [
            (
                check,
                f"{check.method}, {len({each.scope.run for each in alike})} runs"
                if alike[1:]
                else whereabouts(results.reviewed, check),
            )
            for check in obstacles
            if (alike := results.blank_alike(check))[0] is check
        ]
        context["idle"] = [each for key, each in accepted.items() if key not in {c.id for c in obstacles}]
    return view.render("review", comments=comments_of(view), sections=sections_of(view.submission), **context)


def reviewed_figure(request: Request, pk: int) -> HttpResponse:
    return figure_response(request, SubmissionPage(request, pk).of_review().results.reviewed)


def rule_on_run(request: Request, pk: int, key: str) -> HttpResponse:
    view = SubmissionPage(request, pk).as_reviewer().of_test()
    if key not in view.results.submitted.run_labels:
        raise Http404
    earlier = view.results.rulings("run").get(key)
    initial = {"answer": earlier.answer, "reason": earlier.text} if earlier else {"answer": "rejected"}
    form = RunRulingForm(*posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            remarks.rule_on_run(view.submission, request.user, key, **form.cleaned_data)
            return redirect(view.url("review"))
    intro = "The results are recalculated beside the submitted ones, which stay as they are."
    title = view.results.submitted.run_labels[key]
    return form_page(
        request, form, title, crumbs=view.crumbs("review"), intro=intro, button="Save the ruling"
    )


def rule_on_check(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk).as_reviewer().of_test()
    results, key = view.results, request.GET.get("id", "")
    check = next((each for each in results.reviewed.checks if each.id == key), None)
    form = ReasonForm(*posted(request), initial={"reason": check.accepted if check else ""})
    if form.is_valid():
        with refusals_on(form):
            remarks.rule_on_check(view.submission, request.user, key, form.cleaned_data["reason"])
            return redirect(view.url("review"))
    if not check:
        raise Http404
    where = whereabouts(results.reviewed, check) or "The test"
    intro = f"{where}: {check.observed}. Once accepted, it no longer makes a verdict indeterminate."
    return form_page(
        request, form, check.title, crumbs=view.crumbs("review"), intro=intro, button="Accept the check"
    )


def comment(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk).as_reviewer()
    run, figure = request.GET.get("run", ""), request.GET.get("figure", "")
    try:
        subject = remarks.subject_of(view.results, run, figure) or "The whole document"
    except Refusal:
        raise Http404 from None
    form = CommentForm(*posted(request))
    if form.is_valid():
        with refusals_on(form):
            remarks.comment(view.submission, request.user, form.cleaned_data["text"], run, figure)
            return redirect(view.url("review") + "#comments")
    intro = "The facility sees comments once there is a decision."
    return form_page(
        request, form, subject, crumbs=view.crumbs("review"), intro=intro, button="Add the comment"
    )


@require_POST
def remove_comment(request: Request, pk: int, number: int) -> HttpResponse:
    view = SubmissionPage(request, pk).as_reviewer()
    remarks.remove_comment(get_object_or_404(view.submission.comments, pk=number), request.user)
    return redirect(view.url("review") + "#comments")


def checklist_page(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk).of_review().of_test()
    form = ChecklistForm(*posted(request), items=checklist(view.results))
    if form.is_valid():
        with refusals_on(form):
            remarks.answer_topics(view.submission, request.user, form.answers)
            messages.success(request, "The checklist is saved.")
            return redirect(request.path)
    return view.render("checklist", form=form)


def history(request: Request, pk: int) -> HttpResponse:
    view = SubmissionPage(request, pk)
    if not view.at_agency:
        raise Http404
    zone = view.submission.document.unit.facility.time_zone
    return view.render("history", page=history_page(request, view.submission.trail), zone=zone)

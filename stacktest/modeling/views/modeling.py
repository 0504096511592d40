"""A modeling submission's pages."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.documents.services import attach
from stacktest.documents.views import document_context, find_document, save_while_editable
from stacktest.editor.views import SheetEditor
from stacktest.facilities.models import Unit
from stacktest.facilities.views.units import find_unit
from stacktest.formats.dispersion import NeedsGroup, NeedsRate, read_dispersion
from stacktest.history.services import save_form
from stacktest.modeling.contents import output_in
from stacktest.modeling.forms import ModelingForm, OutputForm, QuestionsForm
from stacktest.modeling.models import Modeling
from stacktest.modeling.services import drop_reading, hold_until_read, keep_reading, take_into_test
from stacktest.runs.models import Test
from stacktest.web.figures import figure_response
from stacktest.web.forms import posted, refusals_on
from stacktest.web.pages import form_page


def find_incinerator(request: Request, pk: int) -> Unit:
    unit = find_unit(request, pk)
    if not unit.rule.dispersion:
        raise Http404
    return unit


def add(request: Request, pk: int) -> HttpResponse:
    unit = find_incinerator(request, pk)
    new = Modeling(unit=unit, organization=request.user.organization, created_by=request.user)
    title = f"{unit.name} dispersion modeling, {unit.facility.today().year}"[:200]
    form = ModelingForm(*posted(request), instance=new, initial={"title": title})
    if form.is_valid():
        return redirect(save_form(request.user, form))
    intro = "The dispersion factor and the stack's height come next."
    return form_page(
        request, form, "Submit dispersion modeling", crumbs=unit.crumbs, button="Begin", intro=intro
    )


def edit(request: Request, pk: int) -> HttpResponse:
    modeling = find_document(request, pk, Modeling)
    crumbs = modeling.crumbs
    form = ModelingForm(*posted(request), instance=modeling)
    if save_while_editable(request, modeling, form):
        return redirect(modeling)
    return form_page(request, form, "Describe the modeling", crumbs=crumbs)


def overview(request: Request, pk: int) -> HttpResponse:
    modeling = find_document(request, pk, Modeling)
    context = document_context(modeling) | modeling.copy_context(modeling.content())
    return render(request, "modeling/modeling.html", context | {"figure_url": _figure_url(modeling)})


def figure(request: Request, pk: int) -> HttpResponse:
    modeling = find_document(request, pk, Modeling)
    entries = reverse("modeling:entries", args=[pk])
    evaluation = modeling.evaluation_in(modeling.content())
    return figure_response(request, evaluation, lambda cell: f"{entries}#cell={cell.path}")


def read(request: Request, pk: int) -> HttpResponse:
    """A file that raises a question is kept, so that it need not be uploaded again."""
    modeling = find_document(request, pk, Modeling)
    form = OutputForm(*posted(request))
    if form.is_valid():
        name, content = form.cleaned_data["upload"].name, form.cleaned_data["upload"].read()
        with refusals_on(form, "upload"):
            try:
                found = read_dispersion(content)
            except (NeedsGroup, NeedsRate):
                found = None
            with transaction.atomic():
                file = attach(modeling, request.user, name, content, topic="modelling", imported=True)
                if found:
                    keep_reading(modeling, request.user, file, found)
                else:
                    hold_until_read(modeling, file)
            return redirect(modeling) if found else redirect("modeling:questions", pk, file.pk)
    intro = "Every receptor in the file counts, so it should have none inside the property line."
    title = "Read the dispersion factor"
    return form_page(request, form, title, crumbs=modeling.crumbs, button="Read the file", intro=intro)


def questions(request: Request, pk: int, attachment: int) -> HttpResponse:
    modeling = find_document(request, pk, Modeling)
    file = get_object_or_404(modeling.attachments, pk=attachment)
    content, groups, question = file.file.read(), {}, ""
    try:
        read_dispersion(content)
    except NeedsGroup as need:
        groups, question = need.choices, "The file has several source groups."
    except NeedsRate as need:
        question = str(need)
    form = QuestionsForm(*posted(request), groups=groups)
    if form.is_valid():
        with refusals_on(form):
            keep_reading(modeling, request.user, file, read_dispersion(content, **form.cleaned_data))
            return redirect(modeling)
    title = f"Read {file.name}"
    return form_page(request, form, title, crumbs=modeling.crumbs, button="Read the file", intro=question)


@require_POST
def type_instead(request: Request, pk: int) -> HttpResponse:
    drop_reading(find_document(request, pk, Modeling), request.user)
    return redirect("modeling:entries", pk)


@require_POST
def take(request: Request, pk: int, test: int) -> HttpResponse:
    modeling, taker = find_document(request, pk, Modeling), find_document(request, test, Test)
    if taker.unit_id != modeling.unit_id:
        raise Http404
    take_into_test(taker, modeling, request.user)
    messages.success(request, f"The dispersion factor and stack heights are now those of “{modeling}”.")
    return redirect("runs:inputs", test)


def _figure_url(modeling: Modeling) -> str:
    return reverse("modeling:figure", args=[modeling.pk])


class EntriesEditor(SheetEditor):
    template_name = "modeling/entries.html"
    panel_template = "modeling/_results.html"
    titles = {"typed": "From the model", "heights": "The stack"}
    folds = ("For a stack over 65 m",)
    owner = "model"

    def find(self, **arguments: Any) -> Modeling:
        modeling = find_document(self.request, arguments["pk"], Modeling)
        self.output = output_in(modeling.current_reading())
        return modeling

    def is_editable(self) -> bool:
        return self.holder.is_editable

    def evaluate(self) -> Evaluation:
        return self.holder.evaluation_in(self.holder.content())

    def shows(self, root: str, name: str) -> bool:
        if root == "typed" and self.output:
            return name == "modelled_height" and self.output.stack_height is None
        return name != "units"

    def figure_url(self) -> str:
        return _figure_url(self.holder)

    def page_context(self) -> dict[str, Any]:
        return document_context(self.holder) | {"output": self.output}

from base64 import b64encode
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from stacktest.accounts.requests import Request
from stacktest.calc.engine.evaluate import evaluate_location
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.editor.views import SheetEditor
from stacktest.facilities.forms import LocationForm
from stacktest.facilities.models import Location
from stacktest.facilities.selectors import location_details
from stacktest.facilities.views.units import find_unit
from stacktest.formats.drawings import cross_section_svg
from stacktest.history.services import save_form
from stacktest.web.figures import figure_response
from stacktest.web.forms import posted
from stacktest.web.pages import Link, form_page


def find_location(request: Request, pk: int) -> Location:
    return get_object_or_404(Location.objects.visible_to(request.user), pk=pk)


def add_location(request: Request, pk: int) -> HttpResponse:
    unit = find_unit(request, pk)
    form = LocationForm(*posted(request), instance=Location(unit=unit))
    if form.is_valid():
        return redirect(save_form(request.user, form))
    return form_page(request, form, "Add a sampling location", crumbs=unit.crumbs, button="Add the location")


def edit_location(request: Request, pk: int) -> HttpResponse:
    location = find_location(request, pk)
    crumbs = [*location.unit.crumbs, Link(location.name, location.get_absolute_url())]
    form = LocationForm(*posted(request), instance=location)
    if form.is_valid():
        return redirect(save_form(request.user, form))
    return form_page(request, form, "Edit the sampling location", crumbs=crumbs)


def location_figure(request: Request, pk: int) -> HttpResponse:
    location = find_location(request, pk)
    page = location.get_absolute_url()
    return figure_response(request, _evaluated(location), lambda cell: f"{page}#cell={cell.path}")


def _evaluated(location: Location) -> Evaluation:
    details = location_details(location)
    data = TestData.model_validate({"locations": [details], "choices": {"results_in": details.sheet.units}})
    return evaluate_location(data, location.name)


class LocationEditor(SheetEditor):
    template_name = "facilities/location.html"
    panel_template = "facilities/_points.html"
    titles = {"sheet": "Cross-section"}

    def find(self, **arguments: Any) -> Location:
        location = find_location(self.request, **arguments)
        self.owner = f"location:{location.name}"
        return location

    def evaluate(self) -> Evaluation:
        return _evaluated(self.holder)

    def figure_url(self) -> str:
        return reverse("facilities:location_figure", args=[self.holder.pk])

    def page_context(self) -> dict[str, Any]:
        return {"location": self.holder, "crumbs": self.holder.unit.crumbs}

    def panel_context(self) -> dict[str, Any]:
        drawing = cross_section_svg(location_details(self.holder))
        return {"drawing": drawing and b64encode(drawing.encode()).decode()}

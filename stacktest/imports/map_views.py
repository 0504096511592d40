"""The page on which a firm says where its own workbook keeps each entry."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from stacktest.accounts.requests import Request
from stacktest.calc.methods import get_method
from stacktest.errors import Refusal
from stacktest.formats.sheet_tables import WorkbookLayout, read_tabs
from stacktest.formats.sheet_tables.firm_workbook import run_number
from stacktest.formats.sheet_tables.layout_proposal import COLUMNS, ROWS, propose_layout
from stacktest.formats.sheet_tables.workbook_layout import Position
from stacktest.formats.tables.grid import column_letter
from stacktest.imports.batches import delete_map, maps_for, save_map
from stacktest.imports.forms import WorkbookMapForm
from stacktest.imports.models import Upload, WorkbookMap
from stacktest.imports.views import editable_place


def workbook_map(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk, uploaded_by=request.user, table=Upload.WORKBOOK)
    place = editable_place(request, upload.kind, upload.record)
    assert place.test
    methods = {run.method: get_method(run.method) for run in place.test.runs.all() if run.has_window}
    if not methods:
        raise Refusal("This test has no runs yet. Add them first.")
    known = {str(each.pk): each for each in maps_for(request.user, place.test)}
    if request.GET.get("map", "") not in ("", *known):
        raise Http404
    traversed = (key for key, each in methods.items() if each.traverse == "particulate")
    method = (
        request.GET["method"]
        if request.GET.get("method") in methods
        else next(traversed, next(iter(methods)))
    )
    edited = known.get(request.GET.get("map", "")) or WorkbookMap(
        organization=request.user.organization, method=method, name=f"{methods[method].title} workbook"
    )
    if "delete" in request.POST and edited.pk:
        delete_map(edited, request.user)
        messages.success(request, f"The map “{edited}” is deleted.")
        return redirect(upload)
    tabs = {tab.name: tab for tab in read_tabs(upload.file.read(), upload.name)}
    tab = tabs.get(request.GET.get("tab", "")) or min(
        tabs.values(), key=lambda each: run_number(each) is None
    )
    sheets = {"sheet": methods[edited.method].sheet_class(), "process": place.unit.rule.process()}
    layout = WorkbookLayout.model_validate(edited.layout) if edited.pk else propose_layout(tab, sheets)
    form = WorkbookMapForm(request.POST or None, sheets, edited.name, layout)
    if form.is_valid():
        edited.name, edited.layout = form.cleaned_data["name"], form.layout.labeled_from(tab).model_dump()
        try:
            save_map(edited, request.user)
        except Refusal as refusal:
            form.add_error("name", str(refusal))
        else:
            return redirect(f"{upload.get_absolute_url()}?map={edited.pk}")
    columns = range(min(COLUMNS, max(map(len, tab.rows))))
    rows = [[Position(row + 1, column) for column in columns] for row in range(min(ROWS, len(tab.rows)))]
    context = {
        "title": f"Map of {upload.name}",
        "crumbs": place.crumbs,
        "place": place,
        "form": form,
        "edited": edited,
        "methods": {key: each.title for key, each in methods.items()},
        "tabs": list(tabs),
        "tab": tab.name,
        "misfits": layout.misfits(tab),
        "letters": [column_letter(column) for column in columns],
        "rows": [[(str(at), at.text_on(tab)) for at in row] for row in rows],
    }
    return render(request, "imports/map.html", context)

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from stacktest.accounts.requests import Request
from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.formats.sheet_tables import blank_workbook
from stacktest.imports.destinations import Destination
from stacktest.imports.models import Upload
from stacktest.imports.services import ImportPreview, apply_import
from stacktest.web.downloads import download
from stacktest.web.forms import UploadField, posted


class UploadForm(forms.Form):
    file = UploadField(max_length=255)
    confidential = forms.BooleanField(
        label="The file holds confidential business information",
        required=False,
        help_text="It is then left out of the public package. Emission data cannot be confidential.",
    )


def _editable_place(request: Request, kind: str, pk: int) -> Destination:
    place = Destination.find(request.user, kind, pk)
    if place.test and not place.test.is_editable:
        raise Refusal(
            f"“{place.test}” is {place.test.get_status_display().lower()}, so it cannot be changed."
        )
    return place


def start(request: Request, kind: str, pk: int) -> HttpResponse:
    place, table = _editable_place(request, kind, pk), request.GET.get("table", "")
    target = place.target(table) if table else None
    claimed = bool(place.test and place.test.confidential) and not table.startswith("sheet.")
    form = UploadForm(*posted(request), initial={"confidential": claimed})
    if place.test is None:
        del form.fields["confidential"]
    if form.is_valid():
        file = form.cleaned_data["file"]
        upload = Upload.objects.create(
            kind=kind,
            record=pk,
            table=table,
            file=StoredFile.of(file.read()),
            name=file.name,
            confidential=form.cleaned_data.get("confidential", False),
            uploaded_by=request.user,
        )
        return redirect(upload)
    earlier = Upload.objects.filter(kind=kind, record=pk, imported_at__isnull=False)
    context = {
        "title": f"Import: {target.spec.label}" if target else "Fill in offline",
        "crumbs": place.crumbs,
        "place": place,
        "form": form,
        "target": target,
        "headings": [target.heading(name) for name in target.columns] if target else [],
        # A test's originals are among its attachments.
        "earlier": [] if place.test else earlier.select_related("uploaded_by").order_by("-pk"),
    }
    return render(request, "imports/start.html", context)


def blank(request: Request, kind: str, pk: int) -> FileResponse:
    place = Destination.find(request.user, kind, pk)
    return download(blank_workbook(place.sheets(), place.laid_out(), place.made_for), f"{place.holder}.xlsx")


def original(request: Request, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk, kind="unit", imported_at__isnull=False)
    Destination.find(request.user, upload.kind, upload.record)
    return upload.file.download(upload.name)


def preview(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk, uploaded_by=request.user)
    place = _editable_place(request, upload.kind, upload.record)
    if upload.imported_at:
        messages.info(request, f"{upload.name} has been imported already.")
        return redirect(place.url)
    answers = request.POST.dict()
    proposal, refused = ImportPreview.of(upload, place, answers), ""
    if "import" in answers:
        try:
            apply_import(proposal, request.user, answers.get("outcome", ""), answers.get("basis", ""))
        except Refusal as refusal:
            place = _editable_place(request, upload.kind, upload.record)
            proposal, refused = ImportPreview.of(upload, place, answers), str(refusal)
        else:
            messages.success(request, f"{upload.name} is imported, and the original is kept.")
            return redirect(place.url)
    settings = proposal.reading.settings.values()
    groups = {"question": "Questions", "sample": "Which samples are this run's?", "column": "Columns"}
    context = {
        "title": f"Preview of {upload.name}",
        "crumbs": place.crumbs,
        "upload": upload,
        "place": place,
        "proposal": proposal,
        "reading": proposal.reading,
        "refused": refused,
        "groups": {title: [each for each in settings if each.group == key] for key, title in groups.items()},
    }
    return render(request, "imports/preview.html", context)

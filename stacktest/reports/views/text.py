"""A test report's narrative sections, and its confidential details."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from stacktest.accounts.requests import Request
from stacktest.documents.views import find_document
from stacktest.rendering.confidential.rates import FORMS
from stacktest.rendering.narratives import SECTIONS, narratives
from stacktest.reports import services
from stacktest.reports.forms import ConfidentialForm, SectionForm
from stacktest.reports.views.builds import report_context
from stacktest.runs.gaps import outdated_sections
from stacktest.runs.models import Test
from stacktest.web.forms import posted, refusals_on


def sections(request: Request, pk: int) -> HttpResponse:
    test = find_document(request, pk, Test)
    data, evaluation = test.as_submitted()
    context = {
        "sections": SECTIONS,
        "texts": narratives(data, evaluation),
        "edited": data.narratives,
        "outdated": outdated_sections(test, data, evaluation) if test.is_editable else [],
    }
    return render(request, "reports/sections.html", report_context(test) | context)


def edit_section(request: Request, pk: int, key: str) -> HttpResponse:
    test = find_document(request, pk, Test)
    section = next((section for section in SECTIONS if section.key == key), None)
    if section is None:
        raise Http404
    back, generated = (
        f"{reverse('reports:sections', args=[pk])}#{key}",
        section.generate(*test.as_submitted()),
    )
    saved = test.narratives.get(key, "")
    form = SectionForm(
        *posted(request), initial={"text": saved or generated, "was": saved, "generated": generated}
    )
    if form.is_valid():
        with refusals_on(form):
            services.write_section(test, request.user, section, **form.cleaned_data)
            return redirect(back)
        form.data = form.data.dict() | {"was": saved}
    context = {"form": form, "section": section, "saved": saved, "generated": generated, "cancel": back}
    return render(request, "reports/section.html", report_context(test) | context)


def confidential(request: Request, pk: int) -> HttpResponse:
    test = find_document(request, pk, Test)
    form = ConfidentialForm(*posted(request), document=test)
    if form.is_valid():
        with refusals_on(form):
            services.mark_confidential(test, request.user, **form.cleaned_data)
            messages.success(request, "Saved. Build the draft, and read its public copy.")
            return redirect(request.path)
    claimed = [label for key, label in form.offered["keys"] if key in form.initial["keys"]]
    claimed += [f"Attachment: {attachment}" for attachment in test.enclosures() if attachment.is_withheld]
    if withheld := form.initial["withhold"]:
        claimed.append(FORMS[withheld])
    return render(
        request, "reports/confidential.html", report_context(test) | {"form": form, "claimed": claimed}
    )

from collections import Counter
from itertools import groupby

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.documents.models import with_standing
from stacktest.errors import Refusal
from stacktest.facilities.models import Facility
from stacktest.filings import jobs, services
from stacktest.filings.forms import DropForm
from stacktest.filings.models import Filing
from stacktest.formats.ert import Agreement, Filed, compare
from stacktest.jobs.models import Job
from stacktest.jobs.views import job_response
from stacktest.runs.links import Links
from stacktest.web.forms import posted
from stacktest.web.pages import Link, page_of

_SHOWN = {
    "": ("All", Q()),
    "differences": ("With differences", Q(differences__gt=0)),
    "unchecked": ("Not fully recomputed", Q(not_recomputed__gt=0) | Q(taken_as_filed__gt=0)),
    "checks": ("With failed checks", Q(failed_checks__gt=0)),
    "exceeds": ("Over a limit", Q(outcome="exceeds")),
    "refused": ("Refused", Q(job__status=Job.Status.FAILED)),
}
_COUNTED = {
    Agreement.DIFFERS: ("differs", "differ"),
    Agreement.NOT_RECOMPUTED: ("could not be recomputed", "could not be recomputed"),
    Agreement.AS_FILED: ("is taken as filed", "are taken as filed"),
    Agreement.AGREES: ("agrees", "agree"),
}


def _tally(kind: Agreement, count: int) -> str:
    singular, plural = _COUNTED[kind]
    return f"{count} {plural if count > 1 else singular}"


def filings(request: Request) -> HttpResponse:
    form = DropForm(*posted(request), user=request.user)
    if form.is_valid():
        facility = form.cleaned_data["facility"]
        remarks = [
            text for upload in form.cleaned_data["uploads"] if (text := _take(request, upload, facility))
        ]
        if request.headers.get("Accept") == "application/json":  # the page's script, sending one at a time
            return JsonResponse({"remarks": remarks})
        for text in remarks:
            messages.warning(request, text)
        return redirect(request.path)
    visible = Filing.objects.visible_to(request.user)
    show = request.GET.get("show", "") if request.GET.get("show") in _SHOWN else ""
    listed = visible.filter(_SHOWN[show][1]).select_related("job", "test__unit__facility").defer("filed")
    context = {
        "form": form,
        "page": page_of(request, with_standing(listed, "test__").order_by("-pk")),
        "waiting": visible.filter(test=None).exclude(job__status=Job.Status.FAILED).count(),
        "views": {key: text for key, (text, _) in _SHOWN.items()},
        "show": show,
    }
    return render(request, "filings/_list.html" if request.htmx else "filings/list.html", context)


def _take(request: Request, upload: UploadedFile, facility: Facility | None) -> str:
    """What there is to say about a file, if anything."""
    try:
        filing, new = services.receive(request.user, upload.name or "", upload.read(), facility)
    except Refusal as refusal:
        return f"{upload.name}: {refusal}"
    return "" if new else f"{upload.name}: This file is already here, as “{filing}”."


def _find(request: Request, pk: int) -> Filing:
    return get_object_or_404(Filing.objects.visible_to(request.user).select_related("job", "test"), pk=pk)


def filing(request: Request, pk: int) -> HttpResponse:
    found = _find(request, pk)
    context = {
        "filing": found,
        "title": found.name,
        "crumbs": [Link("Import and recheck", reverse("filings:list"))],
    }
    if found.test is None:
        return render(request, "filings/unread.html", context)
    filed, (data, evaluation) = Filed.model_validate(found.filed), found.test.evaluated()
    rows, failed = compare(filed, data, evaluation), jobs.failed_checks(evaluation)
    counts = Counter(row.agreement for row in rows)
    more = {
        "filed": filed,
        "evaluation": evaluation,
        "figure_url": reverse("runs:figure", args=[found.test_id]),
        "tally": [_tally(kind, counts[kind]) for kind in Agreement if counts[kind]],
        "unchecked": counts[Agreement.NOT_RECOMPUTED] + counts[Agreement.AS_FILED],
        "flagged": [row for row in rows if row.flagged],
        "runs": [list(of_run) for _, of_run in groupby(rows, lambda row: row.filed.run)],
        "failed": failed,
        "check_urls": Links(found.test).checks(failed),
        "unused": [note for note in filed.left_out if note.matters],
        "harmless": [note for note in filed.left_out if not note.matters],
        "edited": found.fingerprint != jobs.fingerprint(data),
    }
    return render(request, "filings/filing.html", context | more)


def progress(request: Request, pk: int) -> HttpResponse:
    job = _find(request, pk).job
    assert job
    return job_response(request, job)


@require_POST
def forget(request: Request, pk: int) -> HttpResponse:
    services.forget(_find(request, pk))
    return redirect("filings:list")

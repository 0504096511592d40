from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRefresh

from stacktest.accounts.requests import Request
from stacktest.jobs.models import Job
from stacktest.jobs.services import retry


def job_response(request: Request, job: Job) -> HttpResponse:
    """Serves `jobs/_progress.html`: GET gives the progress, or reloads the page once over; POST retries."""
    if request.method == "POST":
        retry(job)
        back = request.POST.get("back", "")
        return redirect(
            back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "home"
        )
    if request.htmx and not job.is_active:
        return HttpResponseClientRefresh()
    template = "jobs/_progress.html" if request.htmx else "jobs/job.html"
    return render(request, template, {"job": job, "job_url": request.path, "title": job.title})

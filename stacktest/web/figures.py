"""The page, or side panel, that shows how one figure was reached."""

from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.trace.figures import Source
from stacktest.web.pages import Link


def figure_response(
    request: HttpRequest,
    evaluation: Evaluation,
    cell_url: Callable[[Source], str] | None = None,
    action: Link | None = None,
) -> HttpResponse:
    """For the figure that `?id=` names. `cell_url` leads from a reading to the cell that holds it."""
    shown = evaluation.figures.get(request.GET.get("id", ""))
    if shown is None:
        raise Http404
    context = {
        "shown": shown,
        "action": action,
        "run_labels": evaluation.run_labels,
        "figure_url": request.path,
        "cell": cell_url(shown.source) if cell_url and shown.source else "",
    }
    in_panel = getattr(request, "htmx", False)
    return render(request, "results/_figure.html" if in_panel else "results/figure.html", context)

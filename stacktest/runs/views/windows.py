"""The page on which a run's date, times and process data are entered, once for all its methods."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.editor.views import SheetEditor
from stacktest.runs import windows
from stacktest.runs.models import RunWindow
from stacktest.runs.views.entry import asked_process_fields, evaluated
from stacktest.runs.views.runs import find_run
from stacktest.runs.views.tests import find_test


def open_window(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    return redirect(windows.window_for(run.test, run.condition, run.number))


@require_POST
def share(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    windows.share(run, request.user)
    return redirect(run.window_url)


class WindowEditor(SheetEditor):
    template_name = "runs/window.html"
    titles = {"sheet": "Date and times", "process": "Process data"}
    imports_as = "window"

    holder: RunWindow

    def find(self, **arguments: Any) -> RunWindow:
        return get_object_or_404(find_test(self.request, arguments["pk"]).windows, pk=arguments["window"])

    def is_editable(self) -> bool:
        return self.holder.test.is_editable

    def evaluate(self) -> Evaluation | None:
        """The checks on these entries are made for the sheets that take them, so one of those stands in."""
        self._asked = asked_process_fields(self.holder.test.data(runs=()))
        takers = [run for run in self.holder.runs if not windows.shareable(run)]
        if not takers:
            return None
        run = max(takers, key=lambda run: "barometric" in run.sheet_classes()["sheet"].specs())
        self.owner = f"run:{run.key}"
        return evaluated(run)[1]

    def shows(self, root: str, name: str) -> bool:
        return root == "sheet" or name in self._asked

    def page_context(self) -> dict[str, Any]:
        window, test = self.holder, self.holder.test
        runs = [(run, bool(windows.shareable(run))) for run in window.runs]
        by_number = {(run.condition, run.number): run for run in test.runs.all() if run.has_window}
        return {
            "window": window,
            "crumbs": test.crumbs,
            "runs": runs,
            "source": None if window.has_entries else next((run for run, own in runs if own), None),
            "others": [
                run for (condition, _), run in sorted(by_number.items()) if condition == window.condition
            ],
        }

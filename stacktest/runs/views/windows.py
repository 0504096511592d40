"""The page on which a run's date, times and process data are entered, once for all its methods."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from stacktest.accounts.requests import Request
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.editor.views import SheetEditor
from stacktest.runs import windows
from stacktest.runs.models import RunWindow
from stacktest.runs.views.entry import asked_process_fields, evaluated
from stacktest.runs.views.runs import find_run
from stacktest.runs.views.tests import find_test


def find_window(request: Request, pk: int, condition: str, number: int) -> RunWindow:
    """It is stored when something is first entered, if it was not when its runs were added."""
    test = find_test(request, pk)
    known = {*test.runs.values_list("condition", "number"), *test.windows.values_list("condition", "number")}
    name = next((name for name, at in known if (name.encode().hex(), at) == (condition, number)), None)
    if name is None:
        raise Http404
    if request.method == "POST" and test.is_editable:
        return windows.window_for(test, name, number)
    stored = test.windows.filter(condition=name, number=number).first()
    return stored or RunWindow(test=test, condition=name, number=number)


@require_POST
def share(request: Request, pk: int, key: str) -> HttpResponse:
    run = find_run(request, pk, key)
    windows.share(run, request.user)
    return redirect(run.window_url)


@require_POST
def continue_from_earlier(request: Request, **arguments: Any) -> HttpResponse:
    found = find_window(request, **arguments)
    windows.continue_from_earlier(found, request.user)
    return redirect(found)


class WindowEditor(SheetEditor):
    template_name = "runs/window.html"
    titles = {"sheet": "Date and times", "process": "Process data"}
    imports_as = "window"

    holder: RunWindow

    def find(self, **arguments: Any) -> RunWindow:
        return find_window(self.request, **arguments)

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
            "earlier": None if window.has_entries else windows.earlier_window(window),
            "others": [
                run for (condition, _), run in sorted(by_number.items()) if condition == window.condition
            ],
        }

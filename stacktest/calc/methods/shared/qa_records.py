"""QA records that are made once for several runs, and may be entered with any one of them."""

from datetime import date, time
from typing import Any, TypeVar, cast

from stacktest.calc.engine.cells import Cells
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.inputs.run_sheets import QA
from stacktest.calc.methods.base import Method
from stacktest.calc.sheets import number, yes_no
from stacktest.calc.trace.checks import Criterion

M = TypeVar("M", bound=Method)


def qa_number(label: str, symbol: str, unit: str = "%", **more: Any) -> Any:
    return number(label, symbol, unit, section=QA, **more)


def qa_answer(label: str, **more: Any) -> Any:
    return yes_no(label, section=QA, **more)


def in_order(run: Method) -> tuple[date, time, int]:
    return run.sheet.date or date.max, run.sheet.start or time.min, run.run.number


def peers(run: M, *equipment: str) -> list[M]:
    """The runs of its method that share its records: those with the same equipment, or else at its place.

    `equipment` names fields, the ID first. Nearest first: a check made later speaks for the runs before it.
    Void runs come last, since a record entered with one still stands.
    """

    def key(each: Method) -> list[Any]:
        named = [getattr(each.sheet, name, None) for name in equipment]
        if named and named[0]:
            return named
        return [*named, each.run.location, each.run.series if equipment else ""]

    alike = (each for each in run.test.runs.values() if type(each) is type(run) and each is not run)
    others = sorted((each for each in alike if key(each) == key(run)), key=in_order)
    later = [each for each in others if in_order(each) >= in_order(run)]
    nearest = [*later, *reversed([each for each in others if each not in later])]
    return [run, *sorted(cast(list[M], nearest), key=lambda each: bool(each.run.void_reason))]


def holder(run: Method, *names: str, equipment: tuple[str, ...] = ()) -> Cells:
    """The sheet on which any of these fields is filled in, or else the run's own."""

    def filled(each: Method) -> bool:
        return any(map(each.cells.has, names))

    return run.cells if filled(run) else next(filter(filled, peers(run, *equipment)), run).cells


def require(
    run: Method,
    criterion: Criterion,
    name: str,
    *,
    equipment: tuple[str, ...] = (),
    recorder: Recorder | None = None,
) -> bool | None:
    """Hold a number, or a yes-or-no answer, to its criterion. A blank one is reported."""
    cells, recorder = holder(run, name, equipment=equipment), recorder or run
    entry, cell = getattr(cells.entries, name), cells.cell(name)
    if entry is None:
        recorder.ask_for(criterion, cell)
        return None
    if isinstance(entry, bool):
        recorder.confirm(criterion, entry, "yes" if entry else "no", "yes", cell=cell)
        return entry
    return recorder.check(criterion, cells.figure(name), cell=cell)

"""A test's runs, grouped as the report's tables show them."""

from collections.abc import Callable, Hashable, Iterable

from stacktest.calc.inputs.testdata import Run, TestData
from stacktest.calc.reference.conditions import in_order, place_label
from stacktest.rendering.narratives import method_name
from stacktest.rendering.wording import joined


def grouped(runs: Iterable[Run], key: Callable[[Run], Hashable]) -> list[list[Run]]:
    """Groups come as the test first has them; their runs, by condition and number."""
    groups: dict[Hashable, list[Run]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    order = in_order(run.condition for group in groups.values() for run in group)
    return [
        sorted(group, key=lambda run: (order.index(run.condition), run.number)) for group in groups.values()
    ]


def across_conditions(data: TestData) -> list[tuple[str, list[Run]]]:
    """The runs of one method at one location, under a name that tells them from the others."""
    groups = grouped(data.runs, lambda run: (run.location, run.method, run.series))
    named = []
    for runs in groups:
        first = runs[0]
        condition = first.condition if first.condition == runs[-1].condition else None
        place = place_label(first.location if len(data.locations) > 1 else None, condition)
        named.append((joined(series_name(first), place), runs))
    return named


def series_name(run: Run) -> str:
    return joined(method_name(run), run.series, by=" ")


def process_groups(runs: list[Run]) -> list[tuple[str, list[Run]]]:
    """One condition's process data. Runs of one number share a column, unless their entries disagree."""
    runs = [run for run in runs if not run.process.is_blank]
    pooled = [_pooled(group) for group in grouped(runs, lambda run: run.number)]
    if all(pooled):
        return [("", [run for run in pooled if run])] if runs else []
    groups = grouped(runs, lambda run: run.series_key)
    return [(joined(series_name(group[0]), group[0].location), group) for group in groups]


def _pooled(runs: list[Run]) -> Run | None:
    """The first run, with the process entries of all. None if any two differ, or differ in a unit."""
    sheet_class, entries = type(runs[0].process), dict[str, object]()
    units = {"units", *(spec.unit_field for spec in sheet_class.specs().values())}
    for run in runs:
        for name, value in run.process:
            entered = name in units or value != sheet_class.model_fields[name].default
            if entered and entries.setdefault(name, value) != value:
                return None
    if len({bool(run.void_reason) for run in runs}) > 1:
        return None
    return runs[0].model_copy(update={"process": runs[0].process.model_copy(update=entries)})

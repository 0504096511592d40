"""The table of free-named process parameters, and the operating limits that a permit sets on them."""

import re

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.cells import Cells
from stacktest.calc.methods.base import Method
from stacktest.calc.methods.shared.process_parameters import parameter_key
from stacktest.calc.reference.conditions import NORMAL, condition_key, condition_label, place_label
from stacktest.calc.trace import Figure, Term, equation

TABLE = "Process parameters"


@equation("OL", "Operating limit", cite="Permit")
def share_of_test_average(average: Term, percent: Term) -> Term:
    return average * percent / 100


def assess_parameters(test: Assessment, limits: Cells) -> None:
    """After the verdicts, on which the operating limits rest."""
    runs = _one_sheet_per_run(test)
    for condition, sheets in runs.items():
        names = {
            key: figure.title
            for run in test.runs.values()
            if run.run.condition == condition
            for key, figure in run.parameters.items()
        }
        for name in names.values():
            _average(test, name, condition, sheets, runs=None, table=TABLE)
    for row in limits.rows("operating"):
        condition = condition_key(row.entries.condition or next(iter(runs), NORMAL), runs)
        if not row.entries.parameter:
            test.refuse(row.percent, "Name the process parameter.", cell=row.cell("parameter"))
        elif runs and (condition not in runs or (len(runs) > 1 and not row.entries.condition)):
            message = f"Name one of the test's conditions: {', '.join(map(condition_label, runs))}."
            test.refuse(row.percent, message, cell=row.cell("condition"))
        else:
            _set_limit(test, row, condition, runs.get(condition, []), named=len(runs) > 1)


def _one_sheet_per_run(test: Assessment) -> dict[str, list[Method]]:
    """By condition: of each run's valid sheets, the one that sampled longest."""

    def length(run: Method) -> float:
        return (run.sheet.period[1] - run.sheet.period[0]).total_seconds() if run.sheet.period else 0

    found: dict[str, dict[int, Method]] = {}
    for run in sorted(test.runs.values(), key=length):
        if test.counts(run):
            found.setdefault(run.run.condition, {})[run.run.number] = run
    return {condition: [runs[number] for number in sorted(runs)] for condition, runs in found.items()}


def _average(
    test: Assessment, name: str, condition: str, sheets: list[Method], runs: int | None, table: str = ""
) -> Figure:
    found = [run.parameter(name) for run in sheets]
    unit = next((figure.unit for figure in found if figure.value is not None), "")
    for at, run in enumerate(sheets):
        if found[at].unit != unit:
            needs = found[at].missing or [run.naming(f"{name} in {unit}, as in the other runs")]
            found[at] = found[at].withheld(needs[0]).described(unit=unit)
        found[at] = test.at(condition=condition, number=run.run.number).add(found[at])
    return test.mean(test.at(condition=condition), found, unit, runs=runs, table=table)


def _set_limit(test: Assessment, row: Cells, condition: str, sheets: list[Method], named: bool) -> None:
    entries = row.entries
    subject = place_label(entries.parameter, condition if named else None)
    limit = share_of_test_average(_average(test, entries.parameter, condition, sheets, runs=3), row.percent)
    limit = limit.described(title=f"{subject}, {entries.direction}", cite=entries.cite or "Permit")
    verdicts = [verdict for verdict in test.verdicts.values() if verdict.scope.condition in (None, condition)]
    if not verdicts:
        limit = limit.withheld("an emission limit for the test to meet")
    test.set_limit(
        re.sub(r"\W+", "_", parameter_key(subject)), limit, entries.direction, entries.window, *verdicts
    )

"""Process parameters with free names: each one's average over a run."""

from stacktest.calc.engine.cells import Cells
from stacktest.calc.engine.ledger import Recorder
from stacktest.calc.inputs.run_sheets import RunSheet
from stacktest.calc.trace import Figure, Term, equation, mean, missing_figure

PRODUCTION_RATE = "production rate"


@equation("P", "Process parameter", unit="", cite="Average of the readings within the run")
def process_parameter(readings: list[Figure]) -> Term:
    return mean(readings)


def parameter_key(name: str) -> str:
    return " ".join(name.casefold().split())


def run_averages(run: Recorder, process: Cells, sheet: RunSheet) -> dict[str, Figure]:
    """By key. A row with no name continues the parameter above it."""
    grouped: dict[str, list[Cells]] = {}
    key = ""
    for row in process.rows("parameters"):
        key = parameter_key(row.entries.parameter or key)
        if key:
            grouped.setdefault(key, []).append(row)
        else:
            run.refuse(row.value, "Name this parameter.", cell=row.cell("parameter"))
    return {key: _average(run, rows, sheet) for key, rows in grouped.items()}


def _average(run: Recorder, rows: list[Cells], sheet: RunSheet) -> Figure:
    name, with_unit = rows[0].entries.parameter, [row for row in rows if row.entries.unit]
    unit = with_unit[0].entries.unit if with_unit else ""
    readings = [row.value for row in rows if row.has("value") and sheet.covers(row.entries.time)]
    needs = run.naming(f"a reading of {name} within the run")
    found = missing_figure("process_parameter", name, "P", unit, needs)
    if odd := next((row for row in with_unit if row.entries.unit != unit), None):
        run.refuse(
            odd.value, f"{name} is in {unit} above. Give all its readings in one unit.", cell=odd.cell("unit")
        )
    elif readings:
        found = process_parameter(readings).described(title=name, unit=unit)
    found.scope = rows[0].value.scope
    return run.add(found)

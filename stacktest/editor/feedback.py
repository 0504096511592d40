"""What an evaluation has to say on a sheet: marks on its cells, and figures beside its rows."""

from typing import Any

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.trace.checks import Status
from stacktest.calc.trace.notation import figure_text
from stacktest.editor.models import SheetHolder


def marks(holder: SheetHolder, evaluation: Evaluation | None, owner: str) -> dict[str, dict[str, str]]:
    """The worst thing known about each cell. What is merely not yet filled in gets no mark."""
    found = {}
    for check in reversed(evaluation.findings if evaluation else []):
        if check.cell and check.cell.owner == owner and not check.is_blank_record:
            wanted = f" (wanted: {check.criterion})" if check.criterion else ""
            finding = "" if check.status is Status.ERROR else f"{check.title}: {check.observed}{wanted}."
            found[check.cell.path] = {"status": check.status, "message": f"{finding} {check.advice}".strip()}
    for path, problem in holder.rejected.items():
        found[path] = {"status": Status.ERROR, "message": problem["message"]}
    return found


def row_figures(evaluation: Evaluation | None, owner: str) -> dict[str, list[dict[str, Any]]]:
    """By table, its further columns: what each row comes to, without the steps on the way."""
    figures = evaluation.figures.values() if evaluation else ()
    worked = [
        (figure, figure.row)
        for figure in figures
        if figure.row and figure.row.table.owner == owner and figure.expression is not None and figure.cite
    ]
    one_of_each = {(figure.name, figure.unit, row.table): (figure, row) for figure, row in worked}.values()
    steps = {
        (step.name, step.unit, row.table)
        for figure, row in one_of_each
        for step in figure.inputs
        if step.row == row
    }
    tables: dict[str, dict[tuple[str, str], dict[str, Any]]] = {}
    for figure, row in worked:
        is_an_entry_converted = any(step.source and step.name == figure.name for step in figure.inputs)
        if (figure.name, figure.unit, row.table) not in steps and not is_an_entry_converted:
            heading = {"title": figure.title, "unit": figure.unit_label, "rows": {}}
            column = tables.setdefault(row.table.path, {}).setdefault((figure.name, figure.unit), heading)
            if figure.value is not None:
                column["rows"][row.position] = [figure_text(figure), figure.id]
    return {table: list(columns.values()) for table, columns in tables.items()}

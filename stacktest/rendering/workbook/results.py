"""The pages that show results: the runs of each condition side by side, and the checks."""

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.engine.tables import ResultRow, ResultTable
from stacktest.calc.reference.conditions import NORMAL, condition_label, in_a_sentence
from stacktest.calc.trace.checks import Check, Status
from stacktest.calc.trace.rounding import DISPLAY_DIGITS
from stacktest.rendering.wording import joined, table_title, whereabouts
from stacktest.rendering.workbook.pages import FigureReference, Page, Text

_STATUS_STYLES = {Status.PASS: "good", Status.WARN: "caution", Status.MISSING: "caution"}


def row_title(row: ResultRow) -> str:
    return f"{row.pollutant}: {row.title}" if row.pollutant else row.title


def condition_pages(evaluation: Evaluation) -> list[Page]:
    pages: dict[str, Page] = {}
    for table in evaluation.tables:
        key = table.condition or NORMAL
        if key not in pages:
            name, title = "Results", "Results by run"
            if key != NORMAL:
                name, title = condition_label(key), f"{title}: {in_a_sentence(key)}"
            pages[key] = Page(name, title, (42, 20, 13), DISPLAY_DIGITS)
        _add_table(pages[key], table)
    return list(pages.values())


def _add_table(page: Page, table: ResultTable) -> None:
    numbers = table.numbers
    runs = [f"{table.noun} {number}" + ("\n(void)" if number in table.voided else "") for number in numbers]
    page.section(table_title(table))
    page.headings("Quantity", "Unit", *runs, "Average", numeric=range(2, len(runs) + 3))
    for row in table.rows:
        cells = [FigureReference(row.figures[number]) if number in row.figures else "" for number in numbers]
        page.add(
            row_title(row), row.unit_label, *cells, FigureReference(row.mean, "mean") if row.mean else ""
        )


def checks_page(evaluation: Evaluation) -> Page:
    page = Page("Checks", "Checks, as reported", (32, 26, 11, 20, 12, 12, 20, 18, 32), DISPLAY_DIGITS)
    page.headings(
        "Check",
        "Where",
        "Status",
        "Observed",
        "Live",
        "Unit",
        "Criterion",
        "Source",
        "Remarks",
        numeric=[4],
        freeze=True,
    )
    findings = evaluation.findings
    open_ids = {check.id for check in findings}
    for check in [*findings, *(check for check in evaluation.checks if check.id not in open_ids)]:
        where = whereabouts(check.scope, evaluation)
        if check.scope.run in evaluation.voided:
            where += " (void)"
        where = joined(where, check.scope.pollutant, by=": ")
        live = (FigureReference(check.figure), check.figure.unit_label) if check.figure else ("", "")
        notes = Text(check.cite, "note"), Text(_remarks(check), "note")
        page.add(check.title, where, _status(check), check.observed, *live, check.criterion, *notes)
    return page


def status_word(check: Check) -> str:
    if check.accepted:
        return "Accepted"
    return "Attached" if check.attached else "To look for" if check.to_look_for else check.status.capitalize()


def _status(check: Check) -> Text:
    return Text(status_word(check), "caution" if check.accepted else _STATUS_STYLES.get(check.status, "bad"))


def _remarks(check: Check) -> str:
    return f"Accepted: {check.accepted}" if check.accepted else check.advice

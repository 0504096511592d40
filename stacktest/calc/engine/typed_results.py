"""Results typed in place of readings: nothing here has checked the QA behind them."""

from stacktest.calc.methods.base import Method
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.reliability import QA_NOT_CHECKED

FIELD_RECORDS = Criterion(
    "field_records", "Field data and QA behind the typed values", "40 CFR 60.8(f)(2) and 63.7(g)(2)"
)


def check_typed_results(run: Method) -> None:
    for row in run.cells.rows("results"):
        name, cell = row.entries.pollutant, run.cells.cell("results")
        if not (name in run.emissions.measured and row.has("value")):
            continue
        recorder, worked = run.about(name), run.emissions.worked_out.get(name)
        if worked and worked.value is not None:
            observed = f"typed over the {figure_text(worked)} {worked.unit_label} that the readings give"
            recorder.confirm(QA_NOT_CHECKED, False, observed, cell=cell)
        elif run.checks_qa:
            recorder.ask_for(FIELD_RECORDS, cell)
        else:
            recorder.confirm(QA_NOT_CHECKED, False, "not checked here", cell=cell)

"""Sets each filed result beside ours."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.trace import Basis, Figure, Origin
from stacktest.calc.trace.rounding import display, printed_digits
from stacktest.calc.trace.units import Kind, convert_value, kind_of
from stacktest.formats.ert.filing import BY_CARBON, RESULT, Filed, FiledResult
from stacktest.formats.ert.run_results import results_by_run, state_name, states_by_run

# The ERT works each summary out from others that it has already rounded to three figures.
_CHAINED_ROUNDING = Decimal("0.01")
# Columns that are rounded less: the share of the value, and the amount, that rounding explains.
_ROUNDING = {
    "Cgas": (Decimal("0.0002"), Decimal("0.0001")),
    "Cgasw": (Decimal("0.0002"), Decimal("0.0001")),
    "MassA": (Decimal("0.0002"), Decimal(0)),
    "ts": (Decimal(0), Decimal("0.05")),
    "qaw": (Decimal("0.005"), Decimal("0.05")),
}
_TWO_PLACES = Decimal("0.005")  # to which the ERT rounds a corrected ppm
_TITLES = {
    "stack_temperature": "Stack temperature",
    "actual_flow": "Actual flow",
    "catch": "Catch",
    "average": "Run average, uncorrected",
    BY_CARBON: "By CO₂",
}


class Agreement(StrEnum):
    DIFFERS = "differs"
    NOT_RECOMPUTED = "not recomputed"
    AS_FILED = "taken as filed"  # the file has no raw data behind it
    AGREES = "agrees"


@dataclass(frozen=True)
class Comparison:
    filed: FiledResult
    run_label: str
    title: str
    unit: str  # with its basis; both values are in it
    agreement: Agreement
    ours: Decimal | None = None
    figure_id: str | None = None
    percent: Decimal | None = None  # by which ours is above the filed value
    reason: str = ""  # why it was not recomputed

    @property
    def flagged(self) -> bool:
        return self.agreement is Agreement.DIFFERS

    @property
    def filed_text(self) -> str:
        return display(self.filed.value, self._digits)

    @property
    def ours_text(self) -> str:
        return "" if self.ours is None else display(self.ours, max(self._digits, 4))

    @property
    def percent_text(self) -> str:
        return "" if self.percent is None else f"{self.percent:+z.2f}%"

    @property
    def _digits(self) -> int:
        return min(printed_digits(self.filed.value), 6)


def compare(filed: Filed, data: TestData, evaluation: Evaluation) -> list[Comparison]:
    """In the order of the test's runs. The test may have been edited since it was imported."""
    results, states = results_by_run(evaluation), states_by_run(evaluation)
    order = {run.id: position for position, run in enumerate(data.runs)}
    comparisons, last_digits = [], _last_digits(filed.results)
    for result in sorted(filed.results, key=lambda result: order.get(result.run, len(order))):
        figure = states[result.run].get(state_name(result.quantity, result.pollutant))
        if result.quantity == RESULT:
            figure = _ours(result, results[result.run])
        label = evaluation.run_labels.get(result.run, "A run that has been removed")
        comparisons.append(_compared(result, label, figure, last_digits[_series(result)]))
    return comparisons


def _series(result: FiledResult) -> tuple[object, ...]:
    return result.column, result.pollutant, result.unit, result.oxygen


def _last_digits(results: tuple[FiledResult, ...]) -> dict[tuple[object, ...], Decimal]:
    """The finest digit among the runs, since a 6.10 beside 6.07 is filed as 6.1."""
    found: dict[tuple[object, ...], Decimal] = {}
    for result in results:
        digit = Decimal(1).scaleb(int(result.value.as_tuple().exponent))
        found[_series(result)] = min(digit, found.get(_series(result), digit))
    return found


def _ours(result: FiledResult, figures: list[Figure]) -> Figure | None:
    alike = [
        figure
        for figure in figures
        if figure.scope
        and figure.scope.pollutant == result.pollutant
        and (kind_of(figure.unit), figure.basis.oxygen) == (kind_of(result.unit), result.oxygen)
        and result.compound in (None, figure.basis.compound)
    ]
    return min(alike, key=lambda figure: figure.unit != result.unit, default=None)


def _compared(result: FiledResult, label: str, figure: Figure | None, last_digit: Decimal) -> Comparison:
    title = ": ".join(filter(None, [result.pollutant, _TITLES.get(result.quantity)]))
    named = (result, label, title, f"{result.unit} {Basis(result.oxygen, result.compound)}".strip())
    if figure is None or kind_of(figure.unit) != kind_of(result.unit):
        return Comparison(
            *named, Agreement.NOT_RECOMPUTED, reason="The test has no such result in this unit."
        )
    if figure.value is None:
        reason = f"Needs {'; '.join(figure.missing[:3])}."
        return Comparison(*named, Agreement.NOT_RECOMPUTED, figure_id=figure.id, reason=reason)
    ours = convert_value(figure.value, figure.unit, result.unit)
    agreement = Agreement.AS_FILED if figure.origin is Origin.TYPED else Agreement.AGREES
    if abs(ours - result.value) > _rounding(result, last_digit):
        agreement = Agreement.DIFFERS
    percent = 100 * (ours - result.value) / abs(result.value) if result.value else None
    return Comparison(*named, agreement, ours, figure.id, percent)


def _rounding(result: FiledResult, last_digit: Decimal) -> Decimal:
    """The largest difference that the ERT's rounding explains."""
    corrected_ppm = result.oxygen is not None and kind_of(result.unit) == Kind.DRY_FRACTION
    usual = (_CHAINED_ROUNDING, _TWO_PLACES if corrected_ppm else Decimal(0))
    share, amount = _ROUNDING.get(result.column.partition(".")[2], usual)
    written = last_digit / 2
    if last_digit >= 1 or not result.value:  # A 6 may as well be 6.00.
        written = min(written, abs(result.value) * _CHAINED_ROUNDING)
    return max(abs(result.value) * share, amount, written)

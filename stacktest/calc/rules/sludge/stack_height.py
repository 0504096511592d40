"""The stack height that a dispersion model must use: §503.43(c)(2) and (d)(4), with §51.100(ii)."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from stacktest.calc.engine.cells import Cells
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.engine.ledger import Ledger, Recorder
from stacktest.calc.sheets import Number, Row, Sheet, Text, choice, number, table, text, yes_no
from stacktest.calc.trace import Figure, Scope, Term, absolute, choose, convert, equation, maximum, minimum
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.figures import Source

CITE = "40 CFR 503.43(c)(2) and (d)(4)"
GEP_CITE = "40 CFR 51.100(ii)"
ALWAYS_CREDITED = 65  # m
FARTHEST_NEARBY = 800  # m
_TALL = "For a stack over 65 m"

MODELED_HEIGHT = Criterion(
    "modelled_height",
    "Difference between the modeled and the required stack height",
    CITE,
    high=0.05,  # A height in feet, given to the model in meters, is rounded.
    required=True,
    advice="Run the model again: at the actual height up to 65 m, and at the creditable height above that.",
)


def _length(label: str, symbol: str, **more: Any) -> Any:
    return number(label, symbol, unit_field="length_unit", **more)


class Structure(Row):
    name: Text = text("Structure")
    height: Number = _length("Height above the stack's base", "H", above=0)
    width: Number = _length("Projected width", "W", above=0)
    distance: Number = _length("Distance from the stack", "x", at_least=0)


class StackHeightSheet(Sheet):
    length_unit: Text = choice("Lengths are in", {"m": "Meters", "ft": "Feet"}, default="m")
    actual_height: Number = _length("Actual stack height", "Hs", above=0, help="From the ground at its base.")
    structures: tuple[Structure, ...] = table("Structures near the stack", section=_TALL, most_rows=100)
    older_formula: bool | None = yes_no(
        "The stack existed on January 12, 1979, and a limit was set in reliance on 2.5 H",
        default=False,
        section=_TALL,
    )
    study_height: Number = _length(
        "Height shown by an approved fluid model or field study", "Hf", above=0, section=_TALL
    )


class StackHeights(NamedTuple):
    """In meters."""

    actual: Figure
    good_practice: Figure
    creditable: Figure
    required: Figure  # the one to model
    evaluation: Evaluation


@equation("L", "Lesser of height and projected width", unit="m", cite=f"{GEP_CITE}(2)(ii)")
def lesser_dimension(height: Term, width: Term) -> Term:
    return minimum(height, width)


@equation("Hg", "Formula height, or 0 if not nearby", unit="m", cite=f"{GEP_CITE}(2) and (jj)(1)")
def formula_height(height: Term, lesser: Term, distance: Term, *, older: bool) -> Term:
    formula = 2.5 * height if older else height + 1.5 * lesser
    return choose(distance <= minimum(5 * lesser, FARTHEST_NEARBY), formula, 0)


@equation("HGEP", "Good engineering practice height", unit="m", cite=GEP_CITE)
def good_practice_height(shown: Sequence[Term]) -> Term:
    return maximum(ALWAYS_CREDITED, *shown)


@equation("Hc", "Creditable stack height", unit="m", cite=GEP_CITE)
def creditable_height(actual: Term, good_practice: Term) -> Term:
    return choose(actual <= ALWAYS_CREDITED, actual, minimum(actual, good_practice))


@equation("Hr", "Stack height to model", unit="m", cite=CITE)
def required_height(actual: Term, creditable: Term) -> Term:
    return choose(actual <= ALWAYS_CREDITED, actual, creditable)


@equation("ΔH", "Difference between modeled and required height", unit="m", cite=CITE)
def height_difference(modeled: Term, required: Term) -> Term:
    return absolute(modeled - required)


def check_modeled_height(recorder: Recorder, modeled: Figure, required: Figure) -> None:
    recorder.check(MODELED_HEIGHT, height_difference(modeled, required), cell=modeled.source)


def evaluate_stack_height(entries: StackHeightSheet | Mapping[str, Any]) -> StackHeights:
    """Needs no test. Cells belong to the owner "model", at the path "heights.…"."""
    sheet = StackHeightSheet.model_validate(entries)
    recorder = Recorder(Ledger("metric", {}), Scope())
    cells = Cells(recorder, sheet, Source("model", "heights"))
    shown = []
    for row in cells.rows("structures"):
        height, width, distance = (convert(figure, "m") for figure in (row.height, row.width, row.distance))
        lesser = row.beside(lesser_dimension(height, width))
        shown.append(row.beside(formula_height(height, lesser, distance, older=bool(sheet.older_formula))))
    if cells.has("study_height"):
        shown.append(convert(cells.study_height, "m"))
    actual = recorder.add(convert(cells.actual_height, "m"))
    good_practice = recorder.add(good_practice_height(shown))
    creditable = recorder.add(creditable_height(actual, good_practice))
    required = recorder.add(required_height(actual, creditable))
    evaluation = Evaluation(recorder.ledger.figures, list(recorder.ledger.checks.values()))
    return StackHeights(actual, good_practice, creditable, required, evaluation)

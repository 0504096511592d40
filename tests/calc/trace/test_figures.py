from decimal import Decimal

import pytest

from stacktest.calc.trace import Figure, Flag, Origin, choose, convert, maximum, mean, minimum, root, total
from stacktest.calc.trace.figures import computed
from stacktest.calc.trace.markup import NumbersHtml, SymbolsHtml
from stacktest.calc.trace.notation import Formula, Notation, Substituted, figure_text
from stacktest.calc.trace.units import canonical_unit, convert_value, in_system, kind_of


def reading(value, symbol="x", unit="", flag=None):
    missing = (symbol,) if value is None else ()
    amount = None if value is None else Decimal(value)
    return Figure(symbol, symbol, symbol, unit, amount, origin=Origin.READING, flag=flag, missing=missing)


def result(expression):
    return computed("result", "Result", "R", "", expression)


A, B, C = reading("8", "a"), reading("-2", "b"), reading("0.50", "c")


def test_arithmetic_is_decimal():
    assert result(reading("0.1") + 0.2).value == Decimal("0.3")


def test_a_tie_reached_through_a_repeating_decimal_is_a_tie():
    thirds = reading("1") / 3 * 3

    assert result(choose(thirds < 1, 1, 0)).value == 0
    assert result(thirds - 1).value == 0


@pytest.mark.parametrize("expression", [A / 0, root(B), B**C, reading("0") ** -1, A**1000])
def test_impossible_arithmetic_gives_no_value_and_says_so(expression):
    figure = result(expression)

    assert (figure.value, figure.missing) == (None, ("Result cannot be calculated from these values",))


def test_a_missing_input_is_named_and_is_not_zero():
    figure = result(total([A, reading(None, "p"), result(reading(None, "q") * 0)]))

    assert (figure.value, figure.missing) == (None, ("p", "q"))


def test_only_the_branch_taken_needs_its_inputs():
    assert result(choose(A > 0, C, reading(None))).value == Decimal("0.5")
    assert result(choose(A < 0, C, reading(None))).value is None


def test_an_expression_cannot_be_branched_on_by_mistake():
    with pytest.raises(TypeError):
        bool(A < B)


@pytest.mark.parametrize(
    ("flags", "pooled"),
    [
        ((Flag.BDL, Flag.BDL), Flag.BDL),
        ((Flag.BDL, Flag.ADL), Flag.DLL),
        ((Flag.BDL, None), Flag.DLL),
        ((Flag.DLL, Flag.ADL), Flag.DLL),
        ((Flag.ADL, Flag.ADL), Flag.ADL),
        ((None, None), None),
    ],
)
@pytest.mark.parametrize("pool", [total, mean])
def test_detection_flags_pool(pool, flags, pooled):
    assert result(pool([reading("1", flag=flag) for flag in flags])).flag is pooled


def test_a_non_detect_over_a_volume_is_still_a_non_detect():
    assert figure_text(result(reading("0.5", flag=Flag.BDL) / A)) == "<0.06250 BDL"


@pytest.mark.parametrize(
    ("figure", "text"),
    [
        (C, "0.50"),
        (result(result(C)), "0.50"),
        (result(minimum(0.02, A)), "0.02"),
        (result(maximum(C, B)), "0.50"),
        (result(maximum(C, A / 3)), "2.667"),
        (result(C * 1), "0.5000"),
        (result(reading(None)), "incomplete"),
    ],
)
def test_a_value_that_was_only_restated_keeps_its_typed_digits(figure, text):
    assert figure_text(figure) == text


@pytest.mark.parametrize(
    ("expression", "symbols", "numbers", "formula"),
    [
        (A - (B - C), "a − (b − c)", "8 − ((-2) − 0.50)", "a-(b-c)"),
        (A / (C * A), "a / (c × a)", "8 / (0.50 × 8)", "a/(c*a)"),
        ((A + C) * 13.6, "(a + c) × 13.6", "(8 + 0.50) × 13.6", "(a+c)*13.6"),
        ((A**C) ** -2, "(a^c)^(-2)", "(8^0.50)^(-2)", "(a^c)^(-2)"),
        (root(A / C), "√(a / c)", "√(8 / 0.50)", "SQRT(a/c)"),
        (mean([A, C]) * 1e-6, "average(a, c) × 1e-6", "average(8, 0.50) × 1e-6", "AVERAGE(a,c)*1E-06"),
        (choose(A <= C, A, 0), "(a if a ≤ c, otherwise 0)", "(8 if 8 ≤ 0.50, otherwise 0)", "IF(a<=c,a,0)"),
    ],
)
def test_one_expression_is_written_three_ways(expression, symbols, numbers, formula):
    assert Notation().write(expression) == symbols
    assert Substituted().write(expression) == numbers
    assert Formula(lambda figures: [figure.symbol for figure in figures]).write(expression) == formula


def test_a_branch_not_taken_shows_no_missing_input():
    lacking = reading(None)

    assert Substituted().write(choose(C <= A, A, lacking)) == "(8, as 0.50 ≤ 8)"
    assert Substituted().write(choose(A <= C, lacking, A)) == "(8, as 8 ≤ 0.50 is false)"
    assert Substituted().write(choose(A <= C, A, lacking)) == "(8 if 8 ≤ 0.50, otherwise ?)"
    assert Substituted().write(choose(A / 0 <= C, A, lacking)) == "(8 if 8 / 0 ≤ 0.50, otherwise ?)"


def test_a_long_sum_is_shortened_for_reading():
    terms = total(reading(str(number)) for number in range(1, 11))

    assert Notation().write(terms) == "Σ(x)"
    assert Substituted().write(terms) == "Σ(1, 2, 3, … 6 more …, 10)"


def test_typeset_equations_are_escaped():
    expression = choose(reading("1", "<b>") < A, A, C)

    assert "<b>" not in SymbolsHtml().write(expression)
    assert "1 &lt; 8" in NumbersHtml().write(expression)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("gr/dscf", "mg/dscm", 2288.35),
        ("lb/MMBtu", "ng/J", 429.923),
        ("dscm", "dscf", 35.3147),
        ("g", "gr", 15.4324),
        ("kg/Mg", "lb/ton", 2),
        ("lb/million tons", "mg/kg", 0.0005),
        ("in. Hg", "kPa", 3.38639),
        ("in. H₂O", "Pa", 249.089),
        ("dscfm", "dscm/h", 1.69901),
        ("ft/min", "m/h", 18.288),
        ("g/s", "lb/h", 7.93664),
        ("g/hp-h", "g/kWh", 1.34102),
        ("dscf/MMBtu", "dscm/GJ", 0.0268392),
    ],
)
def test_conversions_agree_with_published_factors(source, target, factor):
    assert float(convert_value(Decimal(1), source, target)) == pytest.approx(factor, rel=5e-6)


def test_temperatures_convert_with_their_offset_and_differences_without():
    assert convert_value(Decimal(120), "°C", "°F") == 248
    assert convert_value(Decimal(10), "Δ°C", "Δ°F") == 18


def test_converting_back_gives_the_very_reading():
    typed = reading("25.4", unit="cm")

    assert convert(convert(typed, "in."), "cm") is typed


@pytest.mark.parametrize(("source", "target"), [("ppmvd", "ppmvw"), ("dscf", "ft³"), ("acfm", "dscfm")])
def test_another_basis_is_never_a_mere_conversion(source, target):
    with pytest.raises(ValueError, match="cannot be converted"):
        convert(reading("1", unit=source), target)


@pytest.mark.parametrize("unit", ["in.", "in. Hg", "°F", "dscfm", "gr/dscf", "lb/ton", "ft/min"])
def test_a_metric_counterpart_is_of_the_same_kind(unit):
    assert in_system(unit, "metric") != unit
    assert kind_of(in_system(unit, "metric")) == kind_of(unit)


def test_usual_spellings_are_recognized_but_milli_is_not_mega():
    spellings = ("ug/dscm", "lbs/hr", "mg/h", "Mg/h")

    assert list(map(canonical_unit, spellings)) == ["µg/dscm", "lb/h", "mg/h", "Mg/h"]

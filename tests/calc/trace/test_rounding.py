from decimal import Decimal

import pytest

from stacktest.calc.trace import Basis, Scope, cited
from stacktest.calc.trace.rounding import display, to_places
from stacktest.calc.trace.verdicts import Verdict


def compared(result, limit, rounding="memo", direction="maximum", digits=None, places=None, **more):
    figures = cited("r", "", "", result, "ppmvd", "", **more), cited("l", "", "", limit, "ppmvd", "")
    verdict = Verdict("id", "", Scope(), *figures, direction, None)
    verdict.compare(rounding, digits, places)
    return f"{verdict.rounded:f}", verdict.meets, verdict.rounding_changed


@pytest.mark.parametrize(
    ("result", "limit", "outcome"),
    [
        ("90.357", "90", ("90", True, True)),
        ("90.500", "90", ("90", True, True)),
        ("90.501", "90", ("91", False, False)),
        ("91.500", "90", ("92", False, False)),
        ("91.500", "91", ("92", False, False)),
        ("90", "90", ("90", True, False)),
        ("0.084", "0.08", ("0.084", False, False)),
        ("0.0804", "0.08", ("0.080", True, True)),
        ("100.6", "100", ("101", False, False)),
        ("1254", "1250", ("1250", True, True)),
        ("9.96", "9.9", ("10", False, False)),
        ("0.001", "0", ("0.0010", False, False)),
    ],
)
def test_the_memo_rounds_once_to_two_or_three_figures_with_halves_to_even(result, limit, outcome):
    assert compared(result, limit) == outcome


@pytest.mark.parametrize(
    ("result", "limit", "choices", "outcome"),
    [
        ("0.084", "0.08", {"rounding": "printed"}, ("0.08", True, True)),
        ("90.5", "90", {"rounding": "printed"}, ("91", False, False)),
        ("0.1254", "0.125", {"rounding": "printed", "digits": 2}, ("0.125", True, True)),
        ("0.134", "0.125", {"rounding": "printed", "digits": 2}, ("0.134", False, False)),
        ("99.95", "99.99", {"direction": "minimum"}, ("99.95", False, False)),
        ("99.986", "99.99", {"direction": "minimum"}, ("99.99", True, True)),
        ("12.44", "12.36", {}, ("12.44", False, False)),
        ("90.001", "90", {"rounding": "none"}, ("90.001", False, False)),
        ("104", "100", {"digits": 2}, ("100", True, True)),
        ("97.5", "98", {"direction": "minimum"}, ("98", True, True)),
        ("97.49", "98", {"direction": "minimum"}, ("97", False, False)),
        ("5.4", "5", {"places": 0}, ("5", True, True)),
        ("5.5", "5", {"places": 0}, ("6", False, False)),
    ],
)
def test_other_ways_to_round(result, limit, choices, outcome):
    assert compared(result, limit, **choices) == outcome


def test_guard_digits_do_not_break_a_tie():
    assert compared("90.50000000000000000000000000000001", "90")[:2] == ("90", True)


def test_a_result_on_another_basis_cannot_be_compared():
    with pytest.raises(ValueError, match="cannot be judged"):
        compared("5", "9", basis=Basis(Decimal(7)))


def test_a_huge_value_rounds_without_error():
    assert to_places(Decimal("1e40"), 2) == Decimal("1e40")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("13461.2", "13,461"),
        ("9.9996", "10.00"),
        ("-0.12345", "-0.1235"),
        ("0.0001", "0.0001000"),
        ("0.00006585", "6.585e-5"),
        ("0.000", "0"),
    ],
)
def test_results_are_shown_to_four_figures_with_every_whole_digit(value, text):
    assert display(Decimal(value)) == text

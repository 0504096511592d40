import pytest

from stacktest.calc.reference.pollutants import CO, NOX, SO2, THC, canonical_name
from tests.calc.methods.gas_sheets import limits, refused, result, sheet
from tests.cases import STACK, evaluated, figure, run, statuses, typed

GAS = {"oxygen": "10", "moisture": "20", "flow": "10000"}
RATE = 100 * 64.07 / 385.3e6 * 10_000 * 60  # lb/h of SO₂ at 100 ppmvd


def runs(value="100", unit="ppmvd", pollutant=SO2, count=3, **more):
    return [typed(number, pollutant, value, unit, **GAS | more) for number in range(1, count + 1)]


def making(rate, unit):
    return {"process": {"production_rate": rate, "production_unit": unit}}


@pytest.mark.parametrize(
    ("unit", "oxygen", "more", "expected"),
    [
        ("ppmvd", None, {}, 100),
        ("ppmvw", None, {}, 80),
        ("ppmvd", "7", {}, 100 * 13.9 / 10.9),
        ("mg/dscm", "3", {}, 100 * 64.07 / 24.055 * 17.9 / 10.9),
        ("gr/dscf", None, {}, 100 * 64.07 / 385.3e6 * 7000),
        ("lb/hr", None, {}, RATE),
        ("kg/day", None, {}, RATE * 0.45359237 * 24),
        ("lb/ton", None, making("20", "ton/h"), RATE / 20),
        ("kg/Mg", None, making("480", "ton/day"), RATE / 20 / 2),
        ("g/hp-h", None, making("1000", "hp"), RATE * 0.45359237),
        ("lb/MWh", None, making("5", "MW"), RATE / 5),
        ("lb/gal", None, making("50", "gal/h"), RATE / 50),
        ("lb/item", None, making("4", "items/h"), RATE / 4),
        ("lb/MMBtu", None, {"fuel": "oil"}, RATE / 600_000 * 9190 * 20.9 / 10.9),
        ("ng/J", None, {"fuel": "oil"}, RATE / 600_000 * 9190 * 20.9 / 10.9 * 429.9),
    ],
)
def test_a_limit_of_each_kind_is_judged_on_its_own_basis(unit, oxygen, more, expected):
    above, below = (f"{expected * share:.4g}" for share in (1.02, 0.98))
    asked = limits((SO2, above, unit, oxygen), (SO2, below, unit, oxygen))
    met, missed = evaluated(*runs(**more), limits=asked, choices={"rounding": "none"}).verdicts

    assert float(met.result.value) == pytest.approx(expected, rel=3e-4)
    assert (met.status, missed.status) == ("complies", "exceeds")


def test_each_run_is_corrected_with_its_own_oxygen_before_the_average():
    series = [typed(n, CO, "10", "ppmvd", oxygen=oxygen) for n, oxygen in enumerate(("7", "13.95", "7"), 1)]
    (verdict,) = evaluated(*series, limits=limits((CO, "20", "ppmvd", "7"))).verdicts

    assert float(verdict.result.value) == pytest.approx(40 / 3)


@pytest.mark.parametrize(
    ("unit", "oxygen", "gas", "expected"),
    [
        ("mg/dscm", "7", {}, 100 * 28.01 / 24.055),  # needs no O₂
        ("ppmvd", "15", GAS, 100 * 5.9 / 13.9),
        ("ppmvd", None, GAS, 100 * 10.9 / 13.9),
        ("lb/h", None, GAS, RATE * 28.01 / 64.07 * 10.9 / 13.9),
    ],
)
def test_a_result_typed_already_corrected_is_not_corrected_twice(unit, oxygen, gas, expected):
    given = run("OTHER", results=[{"pollutant": CO, "value": "100", "unit": "ppmvd", "oxygen": "7"}], **gas)
    (verdict,) = evaluated(given, limits=limits((CO, "1", unit, oxygen))).verdicts

    assert float(verdict.result.value) == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize(("oxygen", "cells"), [("20.8", []), ("20.9", ["oxygen"]), ("21", ["oxygen"])])
def test_the_oxygen_of_air_is_refused_on_its_cell_in_a_correction(oxygen, cells):
    corrected = evaluated(*runs(count=1, oxygen=oxygen), limits=limits((SO2, "100", "ppmvd", "7")))

    assert refused(corrected) == cells
    assert (corrected.verdicts[0].result.value is None) == bool(cells)
    assert refused(evaluated(*runs(count=1, oxygen=oxygen), limits=limits((SO2, "100", "lb/h")))) == []


@pytest.mark.parametrize(
    ("series", "limit", "needs"),
    [
        (runs(flow=None), (SO2, "100", "lb/h"), "Dry standard flow"),
        (runs(oxygen=None), (SO2, "500", "ppmvd", "7"), "O₂"),
        (runs(**making("5", "hp")), (SO2, "100", "lb/ton"), "Production rate in ton/h"),
        (runs(), (SO2, "100", "furlongs"), "in furlongs"),
        (runs(), (NOX, "100", "ppmvd"), "valid runs"),
        (runs(pollutant=THC), (THC, "500", "ppmvd", None, "carbon"), "as carbon"),
        (runs(count=2), (SO2, "500", "ppmvd"), "Valid runs"),
    ],
)
def test_a_limit_that_cannot_be_judged_says_why(series, limit, needs):
    (verdict,) = evaluated(*series, limits=limits(limit)).verdicts

    assert verdict.status == "indeterminate"
    assert needs in verdict.reasons[0]


@pytest.mark.parametrize(("efficiency", "outcome"), [("98", "complies"), ("97", "exceeds")])
def test_a_limit_may_be_a_minimum(efficiency, outcome):
    limit = {"pollutant": "Removal", "value": "98", "unit": "%", "direction": "minimum"}

    assert evaluated(*runs(efficiency, "%", "Removal"), limits={"rows": [limit]}).outcome == outcome


def test_a_limit_covers_each_outlet_unless_it_names_a_location():
    places = [STACK, {"name": "Bypass"}, {"name": "Inlet", "role": "inlet"}]
    series = [each for place in places for each in runs(location=place["name"])]

    def judged(location):
        asked = {"rows": [{"pollutant": SO2, "value": "200", "unit": "ppmvd", "location": location}]}
        return evaluated(*series, locations=places, limits=asked)

    assert [verdict.scope.location for verdict in judged(None).verdicts] == ["Stack", "Bypass"]
    assert [verdict.scope.location for verdict in judged("Inlet").verdicts] == ["Inlet"]
    assert refused(judged("Roof")) == ["limits.rows.0.location"]


def test_half_a_limit_or_half_a_result_is_refused_on_the_missing_cell():
    assert refused(evaluated(*runs(), limits=limits((SO2, "5")))) == ["limits.rows.0.unit"]
    assert refused(evaluated(run("OTHER", results=[{"value": "5", "unit": "lb/h"}]))) == [
        "results.0.pollutant"
    ]


def test_typed_values_replace_measured_ones_and_are_marked():
    results = [{"pollutant": "NOx", "value": "90", "unit": "ppmvd"}]
    evaluation = evaluated(run("7E", **sheet("7E", results=results)))

    assert (result(evaluation, NOX, "ppmvd").value, result(evaluation, NOX, "ppmvd").origin) == (90, "typed")
    assert figure(evaluation, "flow").origin == "typed"
    assert figure(evaluation, "average").origin == "reading"


@pytest.mark.parametrize(
    ("typed_as", "name"),
    [
        ("CO", CO),
        ("Co", "Cobalt"),
        ("nox", NOX),
        ("7446-09-5", SO2),
        ("SO₂", SO2),
        ("Lead (Pb)", "Lead"),
        ("Dust", "Dust"),
    ],
)
def test_a_pollutant_is_known_by_name_symbol_or_number(typed_as, name):
    assert canonical_name(typed_as) == name


SO2_LIMIT = {"pollutant": SO2, "value": "150", "unit": "ppmvd"}


@pytest.mark.parametrize(("location", "expected"), [(None, ["warn"]), ("Stack", [])])
def test_a_limit_on_every_outlet_points_out_one_that_was_not_sampled(location, expected):
    evaluation = evaluated(
        *runs(),
        locations=[STACK, STACK | {"name": "B"}],
        limits={"rows": [SO2_LIMIT | {"location": location}]},
    )
    assert statuses(evaluation, "outlet_unsampled") == expected


@pytest.mark.parametrize(("found", "expected"), [("151", ["warn"]), ("150", [])])
def test_a_pass_that_leaves_out_a_run_over_the_limit_says_so(found, expected):
    evaluation = evaluated(
        *runs(), typed(4, SO2, found, "ppmvd", voided="High"), limits={"rows": [SO2_LIMIT]}
    )
    assert [check.status for check in evaluation.findings if check.name == "set_aside_over"] == expected
    assert evaluation.outcome == "complies"


def test_an_accent_typed_in_two_ways_names_one_pollutant():
    assert canonical_name("Tolue\u0300ne") == canonical_name("Tolu\u00e8ne")

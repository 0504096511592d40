import pytest
from pytest import approx

from tests.calc.rules.sludge.incinerators import incinerator
from tests.cases import run, statuses


def measured(pollutant, value, unit, *, compound=None, corrected=None, **sheet):
    results = [
        {"pollutant": pollutant, "value": value, "unit": unit, "compound": compound, "oxygen": corrected}
    ]
    return [run("OTHER", number, results=results, **sheet) for number in (1, 2, 3)]


def verdict(requirement, runs=(), **more):
    (found,) = incinerator(*runs, requirement=requirement, **more).verdicts
    return found.result.value and float(found.result.value), found.status


@pytest.mark.parametrize(("value", "compound"), [("40", "propane"), ("120", "methane")])
def test_thc_is_corrected_with_14_and_21_as_propane(value, compound):
    runs = measured("THC", value, "ppmvw", compound=compound, moisture="25", oxygen="12")
    assert verdict("thc", runs) == (approx(82.963, abs=5e-4), "complies")


def test_thc_of_no_stated_compound_is_not_taken_for_propane():
    assert verdict("thc", measured("THC", "40", "ppmvd", oxygen="12")) == (None, "indeterminate")


def test_air_cannot_be_corrected():
    assert incinerator(
        *measured("THC", "4", "ppmvd", compound="propane", oxygen="21"), requirement="thc"
    ).errors


def test_co_measured_dry_takes_only_the_oxygen_factor():
    runs = measured("CO", "52", "ppmvd", moisture="25", oxygen="14")
    assert verdict("co", runs, exit_gas_monitor="co") == (104, "exceeds")


def test_a_result_already_corrected_is_left_alone():
    assert verdict("co", measured("CO", "52", "ppmvd", corrected="7"), exit_gas_monitor="co") == (
        52,
        "complies",
    )


@pytest.mark.parametrize(("rate", "expected"), [("0.4", (9.6, "complies")), ("0.5", (12, "exceeds"))])
def test_beryllium_is_10_grams_in_24_hours(rate, expected):
    assert verdict("beryllium", measured("Be", rate, "g/h")) == expected


def test_mercury_counts_the_whole_plant():
    runs = measured("Hg", "100", "g/h")
    assert verdict("mercury", runs) == (2.4, "complies")
    assert verdict("mercury", runs, inputs={"other_mercury": "900"}) == (3.3, "exceeds")


@pytest.mark.parametrize(("rate", "expected"), [("1600", "pass"), ("1601", "warn")])
def test_mercury_over_1_6_kg_calls_for_a_yearly_test(rate, expected):
    evaluation = incinerator(*measured("Hg", rate, "g/day"), requirement="mercury")
    assert statuses(evaluation, "mercury_yearly") == [expected]


@pytest.mark.parametrize(("count", "expected"), [(3, "complies"), (2, "indeterminate")])
def test_mercury_by_three_composite_samples_of_wet_sludge(count, expected):
    inputs = {"wet_charge": "200000", "mercury_samples": [{"mercury": "2.5", "solids": "22"}] * count}
    assert verdict("mercury_sludge", inputs=inputs, mercury_route="sludge") == (0.11, expected)

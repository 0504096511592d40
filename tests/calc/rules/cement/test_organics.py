import pytest
from pytest import approx

from tests.calc.rules.cement.kilns import OHAP, kiln, limit, limit_value, outcomes, series
from tests.cases import run, statuses

NINE = [
    "Formaldehyde",
    "Benzene",
    "Toluene",
    "Styrene",
    "m-Xylene",
    "p-Xylene",
    "o-Xylene",
    "Acetaldehyde",
    "Naphthalene",
]


def organics(*runs, inputs=None, **profile):
    inputs = {"thc_scale": "60"} | (inputs or {})
    return kiln("organic_hap", *runs, inputs=inputs, organic_route="organic_hap", **profile)


def totals(result, thc="25", **more):
    return series(OHAP, "ppmvd", [result] * 3, process={"thc_signal": thc}, **more)


def compounds(values, unit="ppmvd", **sheet):
    results = [{"pollutant": name, "value": value, "unit": unit} for name, value in values.items()]
    sheet = {"minutes": "60", "oxygen": "7"} | sheet
    return [run("OTHER", number, results=results, **sheet) for number in (1, 2, 3)]


def result(evaluation):
    return float(evaluation.verdicts[0].result.value)


def test_nine_compounds_are_added_dry_at_7_percent_oxygen_and_others_are_not():
    runs = compounds(dict.fromkeys([*NINE, "Methanol"], "0.5"), "ppmvw", moisture="10", oxygen="10")
    assert result(organics(*runs)) == approx(4.5 / 0.9 * 13.9 / 10.9)


def test_a_dryer_takes_no_oxygen_correction():
    assert result(organics(*compounds(dict.fromkeys(NINE, "0.5"), oxygen="18"), source="dryer")) == 4.5


def test_a_non_detect_counts_at_its_detection_level():
    evaluation = organics(*compounds(dict.fromkeys(NINE, "<0.2") | {"Benzene": "3"}))
    assert (result(evaluation), evaluation.verdicts[0].result.flag) == (4.6, "DLL")


def test_a_missing_compound_is_not_zero():
    (verdict,) = organics(*compounds(dict.fromkeys(NINE[:-1], "0.5"))).verdicts
    assert (verdict.status, "Naphthalene" in verdict.reasons[0]) == ("indeterminate", True)


def test_methods_may_share_the_compounds_and_one_measured_twice_counts_once():
    ftir = compounds({"Formaldehyde": "2", "Acetaldehyde": "1", "Benzene": "0.7"}, series="FTIR")
    chromatograph = compounds(
        dict.fromkeys([*NINE[1:4], "m/p-xylene", "o-Xylene", "Naphthalene"], "0.5"), series="GC"
    )
    assert result(organics(*ftir, *chromatograph)) == 2 + 1 + 0.7 + 5 * 0.5


@pytest.mark.parametrize(("organic_hap", "expected"), [("4.5", 50), ("9", 25), ("11", 25)])
def test_the_thc_limit_is_scaled_only_below_9_ppm(organic_hap, expected):
    found = limit(organics(*totals(organic_hap)), "thc")
    assert (found.figure.value, found.figure.unit_label) == (expected, "ppmvw as propane")
    assert (found.window, found.standing) == ("30-operating-day", "set")


@pytest.mark.parametrize(
    ("organic_hap", "current", "expected"), [("10", "31", 31), ("10", "20", 25), ("4.5", "70", 50)]
)
def test_a_higher_current_limit_may_be_kept_only_from_9_ppm(organic_hap, current, expected):
    assert (
        limit_value(organics(*totals(organic_hap), inputs={"thc_current_limit": current}), "thc") == expected
    )


def test_over_12_ppm_sets_no_limit():
    evaluation = organics(*totals("13"))
    assert (outcomes(evaluation), limit(evaluation, "thc").standing) == (["exceeds"], "not set")


@pytest.mark.parametrize(
    ("organic_hap", "found", "standing"), [("8", ["fail"], "provisional"), ("9", [], "set")]
)
def test_a_scaled_limit_needs_a_scale_of_60_or_less(organic_hap, found, standing):
    evaluation = organics(*totals(organic_hap), inputs={"thc_scale": "100"})
    assert (statuses(evaluation, "thc_low_scale"), limit(evaluation, "thc").standing) == (found, standing)
    assert outcomes(evaluation) == ["complies"]


@pytest.mark.parametrize(("high_range", "expected"), [(None, "fail"), ("80", "pass")])
def test_the_scale_reaches_twice_the_test_average_by_a_second_range_if_need_be(high_range, expected):
    evaluation = organics(*totals("8", "40"), inputs={"thc_high_scale": high_range})
    assert statuses(evaluation, "thc_scale_reach") == [expected]


@pytest.mark.parametrize(("design_flow", "expected"), [(None, 7.2), ("30000", 9)])
def test_a_coal_mill_stack_is_weighted_in_by_measured_or_design_flow(design_flow, expected):
    runs = [*totals("6", flow="90000"), *totals("18", flow="10000", location="Coal mill")]
    assert result(organics(*runs, coal_mill_stack=True, inputs={"coal_mill_flow": design_flow})) == expected


@pytest.mark.parametrize(("styrene", "outcome"), [("0", "indeterminate"), ("<0.1", "complies")])
def test_a_compound_that_was_not_found_needs_its_detection_level(styrene, outcome):
    assert outcomes(organics(*compounds(dict.fromkeys(NINE, "0.5") | {"Styrene": styrene}))) == [outcome]

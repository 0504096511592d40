import pytest

from stacktest.calc.reference.pollutants import CO, METHANE, NMHC, NOX, SO2, THC
from tests.calc.methods.gas_sheets import found, limits, one, refused, result, sheet, three
from tests.cases import evaluated, figure, run, typed, value


def low_span(**changes):
    """A span of 10, where 0.5 is 5% of it."""
    gases = [
        {"level": level, "certified": amount, "response": amount, "expires": "2028-03-01"}
        for level, amount in (("zero", "0"), ("mid", "5"), ("high", "10"))
    ]
    checks = {"zero_before": "0", "zero_after": "0", "upscale_before": "5", "upscale_after": "5"}
    return {"gases": gases, "average": "4", **checks, **changes}


# Method 7E's sheet has a span of 200, and direct responses of 0.1 and 101.8.
# Method 25A's has a span of 100; its line predicts the certified value plus 0.1.
@pytest.mark.parametrize(
    ("key", "check", "status", "cell", "inside", "outside"),
    [
        ("7E", "calibration_error", "fail", "gases__2__response", "204", "204.01"),
        ("7E", "calibration_error", "fail", "gases__1__response", "97", "96.99"),
        ("7E", "system_bias", "fail", "upscale_after", "91.8", "91.79"),
        ("7E", "system_bias", "fail", "upscale_before", "111.8", "111.81"),
        ("7E", "system_bias", "fail", "zero_before", "10.1", "10.11"),
        ("7E", "system_bias", "fail", "zero_after", "-9.9", "-9.91"),
        ("7E", "drift", "warn", "upscale_after", "94.2", "94.19"),
        ("7E", "drift", "warn", "zero_after", "6.5", "6.51"),
        ("7E", "low_gas_level", "fail", "gases__0__certified", "39.99", "40"),
        ("7E", "mid_gas_level", "fail", "gases__1__certified", "80", "79.99"),
        ("7E", "mid_gas_level", "fail", "gases__1__certified", "120", "120.01"),
        ("7E", "converter_efficiency", "fail", "converter_response", "44.55", "44.54"),
        ("7E", "within_span", "fail", "average", "200", "200.01"),
        ("7E", "interference", "fail", "interference", "2.5", "2.51"),
        ("7E", "cylinder_in_date", "fail", "gases__1__expires", "2025-06-10", "2025-06-09"),
        ("7E", "negative_result", "warn", "average", "0.7", "0.69"),
        ("25A", "gas_level", "fail", "gases__1__certified", "25", "24.9"),
        ("25A", "gas_level", "fail", "gases__1__certified", "35", "35.1"),
        ("25A", "gas_level", "fail", "gases__2__certified", "45", "44.9"),
        ("25A", "gas_level", "fail", "gases__2__certified", "55", "55.1"),
        ("25A", "gas_level", "fail", "gases__3__certified", "80", "79.9"),
        ("25A", "gas_level", "fail", "gases__3__certified", "90", "90.1"),
        ("25A", "calibration_error", "fail", "gases__1__response", "31.704", "31.705"),
        ("25A", "calibration_error", "fail", "gases__2__response", "47.99", "47.98"),
        ("25A", "drift", "fail", "zero_after", "3.09", "3.1"),
        ("25A", "drift", "fail", "upscale_after", "47.11", "47.1"),
        ("25A", "within_span", "warn", "average", "100", "100.1"),
        ("25A", "methane_share", "fail", "methane", "64.7", "64.8"),
    ],
)
def test_each_check_on_both_sides_of_its_threshold(key, check, status, cell, inside, outside):
    assert found(one(key, **{cell: inside}), check) == []
    assert found(one(key, **{cell: outside}), check) == [(check, status)]


@pytest.mark.parametrize(
    ("response", "shown"), [("100.191", "0.10"), ("99.999", "0.00"), ("102.469", "1.235")]
)
def test_a_small_calibration_error_is_shown_to_two_places(response, shown):
    checks = one("7E", gases__1__certified="100", gases__1__response=response).checks

    assert f"{shown} % of span" in [
        check.observed for check in checks if check.title.endswith("error, mid gas")
    ]


def test_one_converter_check_serves_every_run_and_its_absence_is_one_thing_to_do():
    blank = {"converter_gas": None, "converter_response": None}

    assert list(evaluated(*three("7E", **blank)).to_do) == ["NO₂ converter efficiency (Method 7E)"]
    assert found(evaluated(*three("7E", **blank, converter_by_no=True))) == []
    assert found(evaluated(*three("7E", first=blank))) == []


@pytest.mark.parametrize("key", ["10", "3A"])
def test_half_a_unit_passes_whatever_the_span(key):
    assert found(one(key, **low_span(gases__2__response="10.5"))) == []
    assert found(one(key, **low_span(gases__2__response="10.51"))) == [("calibration_error", "fail")]
    assert found(one(key, **low_span(zero_after="0.5"))) == []
    assert found(one(key, **low_span(zero_after="0.51"))) == [("system_bias", "fail"), ("drift", "warn")]


def test_the_unverified_criteria_are_marked():
    def unverified(evaluation):
        return {check.name for check in evaluation.checks if check.unverified}

    assert unverified(one("7E")) == set()
    assert unverified(one("3A", **low_span(zero_after="0.5"))) == set()
    assert unverified(one("25A")) == {"within_span"}


def test_the_average_is_corrected_by_the_average_system_responses():
    assert value(one("7E"), "bias_corrected") == pytest.approx((84.6 - 0.7) * 101 / (99.8 - 0.7))


def test_a_low_gas_above_zero_and_a_high_upscale_gas_set_the_line():
    evaluation = one(
        "7E",
        gases__0__certified="20",
        upscale="high",
        average="110",
        zero_before="22",
        zero_after="22",
        upscale_before="198",
        upscale_after="198",
    )

    assert value(evaluation, "bias_corrected") == 110  # halfway between the two gases
    assert figure(evaluation, "bias_corrected").cite.endswith("7E-5a")


@pytest.mark.parametrize(
    ("first", "outcome"),
    [
        ({}, "complies"),
        ({"upscale_after": "94"}, "complies"),  # drift alone
        ({"upscale_after": "90"}, "indeterminate"),
        ({"gases__2__response": None}, "indeterminate"),
        ({"zero_after": None}, "indeterminate"),
        ({"gases__0__expires": "2025-01-01"}, "indeterminate"),
    ],
)
def test_what_keeps_a_run_from_showing_compliance(first, outcome):
    assert evaluated(*three("7E", first), limits=limits((NOX, "100", "ppmvd"))).outcome == outcome


@pytest.mark.parametrize(
    ("changes", "cell"),
    [
        ({"upscale_before": "0.5", "upscale_after": "0.9"}, "upscale_before"),
        ({"gases__2__level": "mid"}, "gases.2.level"),
        ({"gases__2__level": None}, "gases.2.level"),
        ({"gases__2__certified": "0"}, "gases.2.certified"),
        ({"gases__1__certified": "0"}, "gases.1.certified"),
    ],
)
def test_an_impossible_calibration_is_refused_on_its_cell(changes, cell):
    assert refused(one("7E", **changes)) == [cell]


@pytest.mark.parametrize(
    ("key", "points", "enough", "too_few"),
    [
        ("7E", "95 100 105", 1, None),
        ("7E", "94.9 100 105.1", 3, 2),
        ("7E", "90 100 110", 3, 1),
        ("7E", "89.9 100 110.1", 12, 11),
        ("7E", "1.5 2 2.5", 1, None),
        ("7E", "1 2 3", 3, 1),
        ("7E", "0.9 2 3.1", 12, 3),
        ("3A", "2.7 3 3.3", 1, None),
        ("3A", "2.6 3 3.4", 3, 1),
        ("3A", "2.4 3 3.6", 12, 3),
    ],
)
def test_stratification_sets_the_points_to_sample(key, points, enough, too_few):
    rows = [{"value": point} for point in points.split()]

    assert found(one(key, stratification=rows, points_sampled=enough)) == []
    if too_few:
        assert found(one(key, stratification=rows, points_sampled=too_few)) == [("stratification", "fail")]


def logged(*readings, **changes):
    return one("6C", logged=[dict(zip(("time", "value"), pair, strict=True)) for pair in readings], **changes)


def test_logged_readings_are_averaged_from_the_start_up_to_the_end():
    readings = [("08:59", "90"), ("09:00", "10"), ("09:01", None), ("09:02:30", "20"), ("09:03", "90")]

    assert value(logged(*readings, end="09:03"), "average") == 15
    assert value(logged(*readings, end="09:03", average="33"), "average") == 33


def test_a_log_runs_past_midnight():
    readings = [("23:57", "90"), ("23:59", "10"), ("00:01", "30"), ("00:03", "90")]

    assert value(logged(*readings, start="23:58", end="00:02"), "average") == 20


def test_a_log_that_misses_the_run_gives_no_result():
    assert "logged readings within the run" in result(logged(("14:00", "10")), SO2, "ppmvd").missing[0]
    assert "start and end time" in result(logged(("09:00", "10"), start=None), SO2, "ppmvd").missing[0]
    assert refused(logged((None, "10"))) == ["logged.0.time"]


def test_every_minute_of_the_run_needs_a_reading_unless_sampling_was_paused():
    gap = (("09:00", "40"), ("09:02", "41"))

    assert found(logged(("09:00", "40"), ("09:01:59", "41"), end="09:02")) == []
    assert found(logged(*gap, end="09:03")) == [("log_gap", "fail")]
    assert found(logged(*gap, end="09:03", minutes="2")) == [("log_gap", "warn")]


@pytest.mark.parametrize(("average", "findings"), [("42.5", []), ("42.6", [("typed_average", "fail")])])
def test_a_typed_average_must_agree_with_the_log_that_it_replaces(average, findings):
    assert found(one("6C", average=average)) == findings  # the log averages 42.1


def test_method_3a_lends_each_gas_to_the_runs_made_with_it():
    oxygen = run("3A", **sheet("3A", carbon_dioxide=None))
    dioxide = run(
        "3A", series="CO2", **sheet("3A", gas="carbon_dioxide", carbon_dioxide=None, average="9.97")
    )
    later = run("10", series="later", **sheet("10", oxygen=None, start="11:00", end="12:00"))
    evaluation = evaluated(oxygen, dioxide, run("10", **sheet("10", oxygen=None)), later)

    taken = figure(evaluation, "oxygen", run="10-Stack-normal-1")
    assert float(taken.value) == pytest.approx((7.16 - 0.06) * 10.05 / (9.97 - 0.06))
    assert (taken.origin, taken.note) == ("borrowed", "Taken from Method 3A run 1")
    assert value(evaluation, "carbon_dioxide", run="10-Stack-normal-1") == 10.05
    assert value(evaluation, "oxygen", run=later["id"]) is None


def test_a_wet_analyzer_is_dried_with_the_moisture():
    evaluation = one("3A", unit="%vw", average="9.97", moisture="33")

    assert value(evaluation, "oxygen", "%") == pytest.approx(15)


def test_a_failed_oxygen_run_bears_only_on_results_corrected_with_it():
    runs = [*three("3A", {"upscale_after": "8"}), *three("10", oxygen=None)]
    evaluation = evaluated(*runs, limits=limits((CO, "50", "ppmvd", "7"), (CO, "50", "ppmvd")))

    assert [verdict.status for verdict in evaluation.verdicts] == ["indeterminate", "complies"]


def test_measured_oxygen_above_that_of_air_is_refused_where_it_corrects():
    runs = run("3A", **sheet("3A", average="20.8")), run("10", **sheet("10", oxygen=None))
    evaluation = evaluated(*runs, limits=limits((CO, "50", "ppmvd", "7")))

    assert [check.cell for check in evaluation.errors] == [("run:3A-Stack-normal-1", "sheet.average")]


def test_propane_to_carbon_is_three_in_ppm_but_not_in_mass():
    asked = limits(
        (THC, None, "ppmvd", None, "carbon"), (THC, None, "lb/h", None, "carbon"), (THC, None, "lb/h")
    )
    evaluation = evaluated(run("25A", **sheet("25A")), limits=asked)
    as_carbon, as_propane = (
        result(evaluation, THC, f"lb/h as {name}").value for name in ("carbon", "propane")
    )

    assert float(result(evaluation, THC, "ppmvd as carbon").value) == pytest.approx(3 * 21.6 / 0.891)
    assert float(as_propane) == pytest.approx(21.6 / 0.891 * 1.1445e-7 * 60500 * 60, rel=2e-4)
    assert float(as_carbon / as_propane) == pytest.approx(0.817, abs=5e-4)


@pytest.mark.parametrize(
    ("changes", "unit", "expected"),
    [
        ({}, "ppmvw as propane", 21.6 - 12.3 / 3),
        ({"methane_unit": "ppmvd"}, "ppmvw as propane", 21.6 - 12.3 * 0.891 / 3),
        ({"unit": "ppmvd"}, "ppmvd as propane", 21.6 - 12.3 / 0.891 / 3),
        ({"compound": "methane"}, "ppmvw as methane", 21.6 - 12.3),
        ({"methane": "70"}, "ppmvw as propane", 21.6),
        ({"bias_corrected": True}, "ppmvw as propane", (21.6 - 0.35) * 50.4 / (49.7 - 0.35) - 4.1),
    ],
)
def test_methane_is_subtracted_on_the_basis_of_the_total(changes, unit, expected):
    assert float(result(one("25A", **changes), NMHC, unit).value) == pytest.approx(expected)


@pytest.mark.parametrize(("methane", "expected"), [("6", 19.6), ("<6", 21.6)])
def test_methane_from_another_run_is_subtracted_only_if_detected(methane, expected):
    lender = typed(1, METHANE, methane, "ppmvw", method="18")
    evaluation = evaluated(lender, run("25A", **sheet("25A", methane=None, methane_from=lender["id"])))

    assert float(result(evaluation, NMHC, "ppmvw as propane").value) == pytest.approx(expected)


@pytest.mark.parametrize("lender", ["gone", "25A-Stack-normal-1"])
def test_methane_from_a_run_that_has_none_is_refused(lender):
    assert refused(one("25A", methane=None, methane_from=lender)) == ["methane_from"]


def test_hourly_drift_checks_are_held_to_the_same_limit():
    assert found(one("25A", drift_checks=[{"zero": "0.3", "upscale": "53.09"}])) == []
    assert found(one("25A", drift_checks=[{"zero": "0.3", "upscale": "53.1"}])) == [("drift", "fail")]

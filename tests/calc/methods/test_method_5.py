"""Expected values are the published test vector, or plain float arithmetic written out here."""

from math import pi, sqrt

import pytest
from pytest import approx

from stacktest.calc.engine.evaluate import evaluate_run
from tests.cases import TRAIN, data_of, evaluated, example, figure, run, statuses, value
from tests.trains import outcome, train_sheet, vector

WEIGHED = {"filter_tare": "370", "filter_final": "430", "rinse_tare": "65000", "rinse_final": "65025"}
VOLUME = 17.64 * 0.998 * (29.42 + 1.87 / 13.6) / 542  # dscf for each ft³ on the meter


def total(mass, unit="mg"):
    return [{"pollutant": "PM", "mass": mass, "unit": unit}]


@pytest.mark.parametrize(
    ("name", "unit", "printed"),
    [
        ("standard_volume", "dscf", "70.084"),
        ("moisture", "%", "10.92"),
        ("dry_molecular_weight", None, "30.016"),
        ("wet_molecular_weight", None, "28.704"),
        ("velocity", "ft/s", "60.62"),
        ("dry_standard_flow", "dscfm", "60509"),
        ("isokinetic", "%", "100.1"),
        ("concentration", "gr/dscf", "0.01880"),
        ("mass_rate", "lb/h", "9.753"),
        ("per_heat_input", "lb/MMBtu", "0.04008"),
        ("field_meter_factor", None, "0.9967"),
    ],
)
def test_the_test_vector_is_reproduced(name, unit, printed):
    limits = {"rows": [{"pollutant": "PM", "value": "0.03", "unit": "gr/dscf"}]}
    found = value(
        evaluated(vector(masses=total("85.4"), fuel_factor="9780"), limits=limits), name, unit, number=1
    )

    assert found == approx(float(printed), rel=0.0005)


@pytest.mark.parametrize(
    ("number", "printed"),
    [
        (1, (125.48, 11.69, 34.81, 6709, 105.8, 14.75)),
        (2, (119.75, 11.38, 35.24, 6813, 98.8, 14.10)),
        (3, (117.37, 11.64, 33.94, 6537, 100.9, 12.32)),
    ],
)
def test_a_filed_method_29_test_is_reproduced(number, printed):
    evaluation = evaluated(**example("furnace-chromium"))
    names = {
        "standard_volume": "dscf",
        "moisture": "%",
        "velocity": "ft/s",
        "dry_standard_flow": "dscfm",
        "isokinetic": "%",
        "concentration": "µg/dscm",
    }

    found = [value(evaluation, name, unit, number=number) for name, unit in names.items()]

    assert found == approx(printed, rel=0.0005)


def test_the_newer_constants_can_be_chosen():
    evaluation = evaluated(vector(), choices={"constants": "newer"})

    assert value(evaluation, "standard_volume", "dscf") == approx(73 * VOLUME * 17.636 / 17.64)
    assert value(evaluation, "vapour_volume") == approx(182.2 * 0.04716)


def test_water_by_volume_and_by_weight_have_their_own_constants():
    impingers = [{"initial": "700", "final": "760"}, {"initial": "650", "final": "648"}]
    evaluation = evaluated(vector(condensate="100", weighed_water="12", impingers=impingers))

    assert value(evaluation, "vapour_volume") == approx(100 * 0.04706 + 70 * 0.04715)


def test_a_saturated_stream_uses_the_moisture_at_saturation_downstream():
    evaluation = evaluated(vector(reading={"stack_temperature": "140"}, weighed_water="600"))
    pressure = 29.42 - 0.55 / 13.6
    water = 5.870 / pressure
    velocity = 85.49 * 0.84 * 0.875 * sqrt(600 / (pressure * (30.016 * (1 - water) + 18 * water)))
    flow = 60 * velocity * pi * 9 * (1 - water) * 528 / 600 * pressure / 29.92

    assert round(value(evaluation, "vapour_pressure"), 3) == 5.870
    assert value(evaluation, "moisture") == approx(100 * water, rel=1e-4)
    assert value(evaluation, "dry_standard_flow", "dscfm") == approx(flow, rel=1e-4)
    assert statuses(evaluation, "saturation") == ["warn"]


def test_a_stream_below_saturation_uses_the_water_collected():
    evaluation = evaluated(vector(reading={"stack_temperature": "140"}))

    assert value(evaluation, "moisture") == approx(10.92, abs=0.005)
    assert statuses(evaluation, "saturation") == []


def test_estimated_moisture_stands_in_but_holds_back_the_verdict():
    evaluation = evaluated(vector(weighed_water=None, estimated_moisture="11"))

    assert value(evaluation, "isokinetic") == approx(100.2, abs=0.1)
    assert statuses(evaluation, "water_collected") == ["missing"]


@pytest.mark.parametrize(("rate", "lost"), [("0.02", 0), ("0.05", 0.03 * 96)])
def test_only_the_leak_above_the_allowance_is_subtracted(rate, lost):
    found = value(evaluated(vector(post_leak_rate=rate)), "standard_volume", "dscf")

    assert found == approx((73 - lost) * VOLUME)


def test_a_slow_train_is_allowed_four_percent_of_its_rate():
    evaluation = evaluated(vector(reading={"meter": "149"}, post_leak_rate="0.015"))

    assert value(evaluation, "allowed_leak") == approx(0.01)
    assert value(evaluation, "leak_corrected_volume") == approx(24 - 0.005 * 96)


def test_each_leak_counts_for_its_own_interval():
    changes = [{"elapsed": "30", "rate": "0.05"}, {"elapsed": "70", "rate": "0.001"}]
    evaluation = evaluated(vector(leak_checks=changes, post_leak_rate="0.03"))

    assert value(evaluation, "leak_corrected_volume") == approx(73 - 0.03 * 30 - 0.01 * 26)


@pytest.mark.parametrize(
    ("typed", "volume", "status"), [(None, 73, []), ("0.4", 73, ["pass"]), ("0.39", 73.01, ["warn"])]
)
def test_gas_drawn_in_a_leak_check_between_ports_is_not_sample(typed, volume, status):
    half = TRAIN["readings"][0] | {"minutes": "48"}
    readings = [
        half,
        {"point": "End", "meter": "136.5"},
        half | {"point": "B1", "meter": "136.9"},
        {"point": "End", "meter": "173.4"},
    ]
    evaluation = evaluated(vector(readings=readings, leak_check_volume=typed))

    assert value(evaluation, "metered_volume") == approx(volume)
    assert statuses(evaluation, "leak_check_volume") == status


def test_the_roots_are_averaged_and_not_the_velocity_heads():
    half = TRAIN["readings"][0] | {"minutes": "48"}
    readings = [
        half | {"velocity_head": "0.25", "orifice": "1"},
        half | {"point": "A2", "meter": "124", "velocity_head": "1", "orifice": "4"},
        {"point": "End", "meter": "173"},
    ]
    evaluation = evaluated(vector(readings=readings))

    assert value(evaluation, "mean_root_velocity_head") == 0.75
    assert value(evaluation, "mean_root_orifice") == 1.5


def test_the_rate_at_a_lone_point_is_the_rate_of_the_run():
    evaluation = evaluated(vector())

    assert value(evaluation, "point_isokinetic") == approx(value(evaluation, "isokinetic"), rel=1e-12)


def test_results_follow_the_crew_but_the_run_is_unfinished():
    sheet = train_sheet()
    sheet["readings"][4:] = [{"point": "A5", "minutes": "8", "meter": sheet["readings"][4]["meter"]}]
    evaluation = evaluate_run(data_of(run("5", **sheet)), "5-Stack-normal-1")

    assert value(evaluation, "sampling_time") == 32
    assert statuses(evaluation, "traverse_complete") == ["missing"]


@pytest.mark.parametrize(
    ("residue", "subtracted", "status"),
    [("0.5", 0.25, "pass"), ("1.58", 0.79, "pass"), ("1.6", 0.79, "warn"), ("-0.3", 0, "pass")],
)
def test_the_acetone_blank_is_scaled_to_the_rinse_and_capped(residue, subtracted, status):
    evaluation = evaluated(vector(**WEIGHED, rinse_volume="100", blank_volume="200", blank_residue=residue))

    assert value(evaluation, "catch") == approx(85 - subtracted)
    assert statuses(evaluation, "acetone_blank") == [status]


@pytest.mark.parametrize(("final", "status"), [("369.5", "warn"), ("369.4", "fail"), ("344", "fail")])
def test_a_filter_that_lost_weight_counts_as_zero_and_takes_nothing_from_the_rinse(final, status):
    evaluation = evaluated(vector(**WEIGHED | {"filter_final": final}))

    assert value(evaluation, "catch") == 25
    assert statuses(evaluation, "net_catch") == [status]


def test_a_missing_weight_is_named_and_is_not_zero():
    catch = figure(evaluated(vector(**WEIGHED | {"rinse_final": None})), "catch")

    assert catch.value is None
    assert catch.missing == ("Rinse beaker, final (Method 5 run 1)",)


def test_a_typed_total_replaces_the_weighings():
    assert value(evaluated(vector(**WEIGHED, masses=total("0.04", "g"))), "catch", "mg") == 40


@pytest.mark.parametrize(
    ("item", "weight", "status"),
    [
        ("rinse_final", "65025.5", "pass"),
        ("rinse_final", "65025.6", "fail"),
        ("filter_final", "430.6", "pass"),
        ("filter_final", "430.7", "fail"),  # 1% of 60 mg
        ("filter_tare", "369.5", "pass"),
        ("filter_tare", "369.4", "fail"),
    ],
)
def test_constant_weight(item, weight, status):
    weighings = [{"item": item, "weight": weight}]

    found = statuses(evaluated(vector(**WEIGHED, weighings=weighings)), "constant_weight")

    assert found == ["missing", status]  # the other three weighings are blank


@pytest.mark.parametrize(("hours", "status"), [("6", "pass"), ("5.9", "fail")])
def test_weighings_are_six_hours_apart(hours, status):
    weighings = [{"item": "filter_final", "weight": "430", "hours": hours}]

    assert outcome("weighing_interval", vector(**WEIGHED, weighings=weighings)) == status


@pytest.mark.parametrize(("mass", "status"), [("50", "pass"), ("50.1", "warn")])
def test_method_5i_is_for_small_catches(mass, status):
    assert outcome("low_level_catch", vector("5I", masses=total(mass))) == status


@pytest.mark.parametrize(
    ("first", "second", "status"),
    [
        ("21.9", "18", ["pass"]),
        ("22", "18", ["warn"]),  # under 10%
        ("1.24", "0.76", ["pass"]),
        ("1.25", "0.75", ["warn"]),  # under 25% at 1 mg/dscm
        ("6.46", "4.54", ["pass"]),
        ("6.4625", "4.5375", ["warn"]),  # under 17.5% at 5.5 mg/dscm
        ("1.5", "0.4", []),  # none below 1 mg/dscm
    ],
)
def test_paired_trains_may_differ_more_at_lower_concentrations(first, second, status):
    pair = [
        run("5I", series=series, results=[{"pollutant": "PM", "value": found, "unit": "mg/dscm"}])
        for series, found in (("A", first), ("B", second))
    ]

    assert statuses(evaluated(*pair), "paired_trains") == status


def test_method_5i_without_a_second_train_fails():
    assert outcome("second_train", vector("5I", masses=total("10"))) == "fail"

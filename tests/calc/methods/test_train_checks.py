"""Each acceptance check of the trains and of Methods 2 to 4, on both sides of its threshold."""

import pytest
from pytest import approx

from tests.cases import evaluated, run, statuses, value
from tests.trains import outcome, refused, train_sheet, vector


def nozzle(*diameters):
    return dict(zip(("nozzle_first", "nozzle_second", "nozzle_third"), diameters, strict=True))


def meter_trials(column, *values):
    return {"meter_trials": [{column: each} for each in values]}


def pitot_trials(**sides):
    """Trials whose coefficients are those given."""
    rows = [(side, f"{(found / 0.99) ** 2:.8f}") for side, trials in sides.items() for found in trials]
    return {"pitot_trials": [{"side": side, "standard": head, "type_s": "1"} for side, head in rows]}


def reading(**cells):
    return {"reading": cells}


def change(**cells):
    return {"leak_checks": [{"elapsed": "48", "rate": "0"} | cells]}


# Check, what passes, what just misses, and what a miss is.
THRESHOLDS = [
    # 100.13% at 0.25 in., and inversely as the nozzle's area.
    ("isokinetic", {"nozzle_diameter": "0.2386"}, {"nozzle_diameter": "0.2385"}, "fail"),
    ("isokinetic", {"nozzle_diameter": "0.2636"}, {"nozzle_diameter": "0.2638"}, "fail"),
    ("filter_temperature", reading(filter_temperature="223"), reading(filter_temperature="222.9"), "fail"),
    ("filter_temperature", reading(filter_temperature="273"), reading(filter_temperature="273.1"), "fail"),
    (
        "filter_temperature",
        reading(filter_temperature="295") | {"filter_set_point": "320"},
        reading(filter_temperature="294") | {"filter_set_point": "320"},
        "fail",
    ),
    (
        "filter_temperature",
        reading(filter_temperature="134") | {"units": "metric"},
        reading(filter_temperature="134.1") | {"units": "metric"},
        "fail",
    ),
    ("filter_temperature", reading(filter_temperature="248"), {}, "missing"),
    ("exit_temperature", reading(exit_temperature="68"), reading(exit_temperature="68.1"), "fail"),
    ("leak_rate", {"post_leak_rate": "0.02"}, {"post_leak_rate": "0.021"}, "warn"),
    ("leak_rate", {}, {"post_leak_rate": None}, "missing"),
    ("leak_rate", change(rate="0.02"), change(rate="0.021"), "warn"),
    ("pre_test_leak", {"pre_leak_rate": "0.02"}, {"pre_leak_rate": "0.021"}, "warn"),
    (
        "leak_vacuum",
        reading(vacuum="6") | {"post_leak_vacuum": "6"},
        reading(vacuum="6") | {"post_leak_vacuum": "5.9"},
        "fail",
    ),
    ("pitot_leak", {}, {"pitot_leak_passed": False}, "fail"),
    ("pitot_leak", {}, {"pitot_leak_passed": None}, "missing"),
    ("time_per_point", reading(minutes="2"), reading(minutes="1.9"), "fail"),
    ("nozzle_roundness", nozzle("0.248", "0.25", "0.252"), nozzle("0.248", "0.25", "0.2521"), "fail"),
    ("nozzle_as_measured", nozzle(*["0.251"] * 3), nozzle(*["0.2511"] * 3), "warn"),
    ("post_test_factor", {"post_meter_factor": "1.0479"}, {"post_meter_factor": "1.048"}, "fail"),
    ("post_test_factor", {"post_meter_factor": "0.9481"}, {"post_meter_factor": "0.948"}, "fail"),
    (
        "calibration_factors",
        meter_trials("factor", "0.99", "0.99", "1.02"),
        meter_trials("factor", "0.99", "0.99", "1.021"),
        "warn",
    ),
    (
        "calibration_orifices",
        meter_trials("orifice_constant", "1.9", "1.9", "1.6"),
        meter_trials("orifice_constant", "1.9", "1.9", "1.59"),
        "warn",
    ),
    (
        "temperature_sensor",
        {"sensor_reference": "340", "sensor_reading": "352"},
        {"sensor_reference": "340", "sensor_reading": "352.1"},
        "fail",
    ),
    ("pitot_deviation", pitot_trials(A=(0.8301, 0.8499)), pitot_trials(A=(0.8299, 0.8501)), "fail"),
    ("pitot_sides", pitot_trials(A=[0.84], B=[0.8499]), pitot_trials(A=[0.84], B=[0.8501]), "fail"),
    *(
        ("calibration_in_date", {f"{item}_{field}": "2025-06-10"}, {f"{item}_{field}": day}, "warn")
        for item in ("meter_box", "pitot", "nozzle")
        for field, day in (("due", "2025-06-09"), ("calibrated", "2025-06-11"))
    ),
]


@pytest.mark.parametrize(
    ("name", "within", "beyond", "miss"), THRESHOLDS, ids=[case[0] for case in THRESHOLDS]
)
def test_a_check_turns_at_its_threshold(name, within, beyond, miss):
    assert outcome(name, vector(**within)) == "pass"
    assert outcome(name, vector(**beyond)) == miss


def test_a_run_past_midnight_needs_a_calibration_good_for_both_days():
    late = vector(start="23:30", end="01:10", meter_box_due="2025-06-10")

    assert outcome("calibration_in_date", late) == "warn"


@pytest.mark.parametrize(("recalibrated", "used"), [("0.94", 0.94), ("1.06", 0.998)])
def test_after_a_recalibration_the_lower_factor_is_used(recalibrated, used):
    evaluation = evaluated(vector(post_meter_factor=recalibrated, recalibrated_factor=recalibrated))

    assert value(evaluation, "standard_volume", "dscf") == approx(70.084 * used / 0.998, rel=1e-5)
    assert statuses(evaluation, "post_test_factor") == ["warn"]


@pytest.mark.parametrize(
    ("runs", "changes", "expected"),
    [
        (3, {"meter_factor": "0.950"}, ["pass"]),  # Yqa is 0.99665
        (3, {"meter_factor": "0.949"}, ["fail"]),
        (2, {"meter_factor": "0.949"}, []),
        (3, {"meter_factor": "0.949", "post_meter_factor": "0.95"}, []),
    ],
)
def test_three_runs_of_yqa_stand_in_for_the_post_test_calibration(runs, changes, expected):
    evaluation = evaluated(*(vector(number=index + 1, **changes) for index in range(runs)))

    assert statuses(evaluation, "field_meter_check") == expected


def test_unequal_time_points_at_the_odd_row():
    sheet = train_sheet()
    assert outcome("equal_time", run("5", **sheet)) == "pass"

    sheet["readings"][3]["minutes"] = "8.5"
    check = next(check for check in evaluated(run("5", **sheet)).checks if check.name == "equal_time")

    assert (check.status, check.cell.path) == ("fail", "sheet.readings.3.minutes")


def test_repeat_readings_add_up_to_the_time_at_their_point():
    sheet = train_sheet(minutes=1)
    for index, row in enumerate(row for row in sheet["readings"] if "minutes" in row):
        row["point"] = f"P{index // 2}"

    assert outcome("time_per_point", run("5", **sheet)) == "pass"


@pytest.mark.parametrize(("vacuum", "status"), [("5", "pass"), ("4.9", "fail")])
def test_a_mid_run_leak_check_answers_to_the_vacuum_so_far(vacuum, status):
    sheet = train_sheet() | change(vacuum=vacuum)  # 5 in. Hg by then, 6 later

    assert outcome("leak_vacuum", run("5", **sheet)) == status


def flow_run(*heads, **sheet):
    readings = [{"velocity_head": head, "stack_temperature": "68"} for head in heads]
    return run("2", readings=readings, **sheet)


@pytest.mark.parametrize(
    ("heads", "status"),
    [
        (["0.05"] * 12, None),
        (["0.001"] * 2 + ["0.06"] * 18, "pass"),
        (["0.001"] * 3 + ["0.06"] * 17, "fail"),  # T is 1.07
        (["0.001"] + ["0.06"] * 7, "pass"),
        (["0.001"] * 2 + ["0.06"] * 6, "fail"),
        (["0.04"] * 3 + ["0.5"] * 17, "pass"),  # too many low readings, but T is 1.008
        (["0.049"] * 2, "pass"),
        (["0.048"] * 2, "fail"),  # T is 1.0498 and 1.0508
    ],
)
def test_low_velocity_heads_call_for_a_finer_gauge(heads, status):
    assert outcome("gauge_sensitivity", flow_run(*heads)) == status
    assert outcome("gauge_sensitivity", flow_run(*heads, fine_gauge=True)) is None


def test_plain_air_needs_no_gas_analysis():
    air = flow_run(
        "1", ambient_air=True, moisture="0", barometric="29.92", static_pressure="0", pitot_coefficient="0.84"
    )

    assert value(evaluated(air), "velocity") == approx(85.49 * 0.84 * (528 / (29.92 * 29)) ** 0.5)


def analyses(*gases, **sheet):
    rows = [dict(zip(("carbon_dioxide", "oxygen", "carbon_monoxide"), gas, strict=False)) for gas in gases]
    return run("3", analyses=rows, **sheet)


@pytest.mark.parametrize(
    ("name", "within", "beyond", "sheet", "miss"),
    [
        ("molecular_weight_agreement", [(10, 7), (13.75, 7)], [(10, 7), (13.76, 7)], {}, "fail"),
        ("replicate_analyses", [(10, 7)] * 3, [(10, 7)] * 2, {}, "missing"),
        ("analysis_agreement", [(10, 7), (10.3, 7)], [(10, 7), (10.31, 7)], {"purpose": "3B"}, "fail"),
        ("analysis_agreement", [(3, 7), (3.2, 7)], [(3, 7), (3.21, 7)], {"purpose": "3B"}, "fail"),
        ("analysis_agreement", [(9, 7), (9, 7.3)], [(9, 7), (9, 7.31)], {"purpose": "3B"}, "fail"),
        ("analysis_agreement", [(5, 15), (5, 15.2)], [(5, 15), (5, 15.21)], {"purpose": "3B"}, "fail"),
        (
            "analysis_agreement",
            [(9, 7, 0), (9, 7, 0.3)],
            [(9, 7, 0), (9, 7, 0.31)],
            {"purpose": "3B"},
            "fail",
        ),
        ("fuel_factor_range", [(10, 4.9)], [(10, 4.91)], {"fuel_range": "natural_gas"}, "warn"),
        ("fuel_factor_range", [(10, 2.54)], [(10, 2.53)], {"fuel_range": "natural_gas"}, "warn"),
    ],
)
def test_a_check_of_gas_analyses_turns_at_its_threshold(name, within, beyond, sheet, miss):
    assert outcome(name, analyses(*within, **sheet)) == "pass"
    assert outcome(name, analyses(*beyond, **sheet)) == miss


@pytest.mark.parametrize(("purpose", "hours"), [("3", 8), ("3B", 4)])
def test_a_gas_sample_is_analyzed_in_time(purpose, hours):
    assert outcome("holding_time", analyses(purpose=purpose, held=hours)) == "pass"
    assert outcome("holding_time", analyses(purpose=purpose, held=hours + 0.1)) == "fail"


def test_carbon_monoxide_enters_fo_and_excess_air():
    evaluation = evaluated(analyses((12, 6, 1), purpose="3B"))

    assert value(evaluation, "fuel_ratio") == approx((20.9 - 5.5) / 13)
    assert value(evaluation, "excess_air") == approx(100 * 5.5 / (0.264 * 81 - 5.5))


def moisture_run(*meter):
    """At standard conditions, 20 minutes a reading, with no ΔH recorded."""
    readings = [{"minutes": "20", "meter": each, "meter_inlet": "68"} for each in meter[:-1]]
    readings.append({"point": "End", "meter": meter[-1]})
    return run("4", readings=readings, barometric="29.92", meter_factor="1", weighed_water="50")


@pytest.mark.parametrize(
    ("name", "within", "beyond"),
    [
        ("moisture_volume", (0, 10.5, 21.01), (0, 10.5, 21)),  # 17.64 makes 21 ft³ 20.99 dscf
        ("moisture_rate", (0, 15, 30), (0, 15, 30.01)),
        ("constant_rate", (0, 11, 20), (0, 11.01, 20)),
    ],
)
def test_a_check_of_a_moisture_run_turns_at_its_threshold(name, within, beyond):
    assert outcome(name, moisture_run(*within)) == "pass"
    assert outcome(name, moisture_run(*beyond)) == "fail"


def test_a_moisture_run_needs_no_orifice_readings():
    dry, vapor = 17.64 * 28 * 29.92 / 528, 50 * 0.04715

    assert value(evaluated(moisture_run(0, 14, 28)), "moisture") == approx(100 * vapor / (vapor + dry))


@pytest.mark.parametrize(
    ("changes", "cell"),
    [
        (reading(meter="174"), "readings.1.meter"),
        (reading(meter="173"), "readings.1.meter"),
        (reading(velocity_head="0"), "readings.0.velocity_head"),
        ({"static_pressure": "-401"}, "static_pressure"),
        ({"post_leak_rate": "0.9"}, "post_leak_rate"),
        ({"carbon_dioxide": "95"}, "carbon_dioxide"),
        (change(elapsed="96"), "leak_checks.0.elapsed"),
        ({"weighed_water": None, "impingers": [{"initial": "700", "final": "690"}]}, "impingers.0.final"),
        ({"masses": [{"pollutant": "PM", "mass": "1"}]}, "masses.0.unit"),
        ({"masses": [{"mass": "1", "unit": "mg"}]}, "masses.0.pollutant"),
        ({"masses": [{"pollutant": "PM", "mass": "1", "unit": "mg"}] * 2}, "masses.1.pollutant"),
        ({"weighings": [{"weight": "1"}]}, "weighings.0.item"),
    ],
)
def test_an_impossible_entry_is_refused_on_its_cell(changes, cell):
    assert refused(vector(**changes)) == [cell]


@pytest.mark.parametrize(
    ("changes", "message"),
    [(reading(velocity_head="-0.1"), "Cannot be negative"), ({"nozzle_diameter": "0"}, "more than 0")],
)
def test_a_value_that_can_never_be_is_not_stored(changes, message):
    with pytest.raises(ValueError, match=message):
        evaluated(vector(**changes))

from datetime import date

import pytest

from stacktest.calc.engine.evaluate_unit import evaluate_unit
from stacktest.calc.reference.pollutants import DIOXINS_TEQ, DIOXINS_TOTAL
from stacktest.calc.rules import get_rule
from stacktest.calc.trace.checks import Status
from tests.cases import STACK, evaluated, figure, statuses, typed, value

RULE = get_rule("combustor")
NEW = {"commenced": "2004-05-01", "charge_rate": "5", "other_capacity": "0"}
CLASS_II = NEW | {"commenced": "1988-05-01"}
CLASS_I = CLASS_II | {"other_capacity": "131"}
INLET = STACK | {"name": "Inlet", "role": "inlet"}
TODAY = date(2026, 8, 15)


def combustor(requirements, *runs, profile=NEW, **fields):
    fields.setdefault("locations", [STACK, INLET, {"name": "Ash", "stream": "ash"}])
    return evaluated(*runs, rule="combustor", profile=profile, requirements=requirements, **fields)


def series(pollutant, unit, *results, oxygen="7", **more):
    more = {"oxygen": oxygen, "minutes": "60", "volume": "40", "series": pollutant[:3]} | more
    return [typed(number, pollutant, result, unit, **more) for number, result in enumerate(results, 1)]


def limits(profile):
    return {each.key: each.limits[0].value for each in RULE.requirements(RULE.profile(**profile), TODAY)}


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        (NEW, "13 0.020 0.20 0.080 85 24 25 95 10 5"),
        (NEW | {"other_capacity": "900"}, "13 0.020 0.20 0.080 85 24 25 95 10 5"),
        (CLASS_I, "30 0.040 0.490 0.080 85 27 31 95 10 5"),
        (CLASS_I | {"precipitator": True}, "60 0.040 0.490 0.080 85 27 31 95 10 5"),
        (CLASS_II | {"precipitator": True}, "125 0.10 1.6 0.080 85 70 250 50 10 5"),
    ],
)
def test_every_stack_test_limit_by_subpart_and_class(profile, expected):
    assert " ".join(limits(profile).values()) == expected


@pytest.mark.parametrize(
    ("change", "dioxins"),
    [
        ({"commenced": "1999-08-30"}, "125"),
        ({"commenced": "1999-08-31"}, "13"),
        ({"modified": "2001-06-06"}, "125"),
        ({"modified": "2001-06-07"}, "13"),
        ({"commenced": None}, None),
        ({"other_capacity": "130"}, "125"),
        ({"other_capacity": None}, None),
        ({"design": "batch", "batch_charge": "35", "batch_hours": "24"}, "125"),
        ({"design": "batch", "batch_charge": "34.9", "batch_hours": "24"}, None),
        ({"design": "batch", "batch_charge": "250", "batch_hours": "24"}, "125"),
        ({"design": "batch", "batch_charge": "250.1", "batch_hours": "24"}, None),
    ],
)
def test_dates_and_capacity_decide_the_table(change, dioxins):
    assert limits(CLASS_II | change).get("dioxins") == dioxins
    assert RULE.remarks(RULE.profile(**CLASS_II | change), TODAY)


@pytest.mark.parametrize(
    ("design", "tons"),
    [
        ({"design": "batch", "batch_charge": "40", "batch_hours": "16"}, 60),
        ({"design": "charge_rate", "charge_rate": "5"}, 120),
        ({"design": "heat_input", "heat_input": "50"}, 133.33333),
        ({"design": "heat_input", "heat_input": "55", "fuel": "rdf"}, 120),
        ({"design": "heat_input", "heat_input": "52.5", "units": "metric"}, 120 / 0.90718474),
    ],
)
def test_unit_capacity(design, tons):
    assert value(evaluate_unit("combustor", design, {}, TODAY), "unit_capacity") == pytest.approx(tons)


def test_each_run_is_corrected_with_its_own_oxygen_by_13_9_and_20_9():
    runs = [*series("PM", "mg/dscm", "10", "10", oxygen="11"), series("PM", "mg/dscm", "10", "10", "10")[2]]
    evaluation = combustor(["pm"], *runs)
    assert float(evaluation.verdicts[0].result.value) == pytest.approx((2 * 14.040404 + 10) / 3)
    assert figure(evaluation, "corrected_concentration", number=1).cite == "40 CFR 60.1460(a), Eq. 1"


def mercury(outlet, inlet=("0.48",) * 3, requirements=("mercury",), **fields):
    runs = series("Mercury", "mg/dscm", *outlet, oxygen="11.5")
    runs += series("Mercury", "mg/dscm", *inlet, oxygen="9.0", location="Inlet")
    return combustor(requirements, *runs, **fields)


@pytest.mark.parametrize(
    "requirements", [["mercury"], ["mercury_reduction"], ["mercury", "mercury_reduction"]]
)
def test_mercury_over_its_concentration_complies_by_reduction_at_7_percent_oxygen(requirements):
    (verdict,) = mercury(["0.050", "0.055", "0.060"], requirements=requirements).verdicts
    assert float(verdict.result.value) == pytest.approx(0.0813298, abs=1e-7)
    assert float(verdict.alternative.result.value) == pytest.approx(85.49424, abs=1e-5)
    assert (verdict.own_status, verdict.status) == ("exceeds", "complies")


def test_air_leaking_in_does_not_count_as_removal():
    assert mercury(["0.065"] * 3).outcome == "exceeds"  # 86.5% as measured, 82.9% corrected


def test_reduction_needs_the_inlet():
    assert mercury(["0.055"] * 3, inlet=[]).outcome == "exceeds"
    assert mercury(["0.055"] * 3, inlet=[], requirements=["mercury_reduction"]).outcome == "indeterminate"
    assert mercury(["0.055"] * 3, inlet=["0"] * 3).outcome == "indeterminate"
    assert mercury(["0.01"] * 3, inlet=["0"] * 3).outcome == "complies"


def test_a_non_detect_at_the_inlet_shows_no_reduction_and_leaves_the_concentration_standing():
    inlet = ["<0.5", "0.5", "0.5"]
    assert mercury(["0.055"] * 3, inlet=inlet).outcome == "indeterminate"
    assert mercury(["0.01"] * 3, inlet=inlet).outcome == "complies"


@pytest.mark.parametrize("setting", ["each_run", "means"])
@pytest.mark.parametrize(
    ("outlet", "inlet", "outcome"),
    [
        ("40", {}, "complies"),
        ("40", {"date": "2026-03-12"}, "indeterminate"),
        ("40", {"minutes": "59"}, "indeterminate"),
        ("20", {"date": "2026-03-12", "minutes": "59"}, "complies"),
    ],
)
def test_a_reduction_needs_full_inlet_runs_made_with_the_outlets(outlet, inlet, outcome, setting):
    runs = series("HCl", "ppmvd", *[outlet] * 3, date="2026-03-11")
    runs += series("HCl", "ppmvd", *["1000"] * 3, location="Inlet", **{"date": "2026-03-11"} | inlet)
    assert combustor(["hcl"], *runs, inputs={"reduction_from": setting}).outcome == outcome


def test_outlet_runs_must_last_an_hour_where_only_the_reduction_is_covered():
    runs = series("HCl", "ppmvd", *["40"] * 3, minutes="59")
    runs += series("HCl", "ppmvd", *["1000"] * 3, location="Inlet")
    assert combustor(["hcl_reduction"], *runs).outcome == "indeterminate"


@pytest.mark.parametrize(
    ("load", "inputs", "status", "outcome"),
    [
        ("90", {}, Status.PASS, "complies"),
        ("89.9", {}, Status.FAIL, "indeterminate"),
        ("89.9", {"least_load_share": "85"}, Status.PASS, "complies"),
        (None, {}, Status.WARN, "complies"),
    ],
)
def test_each_run_is_made_at_full_load(load, inputs, status, outcome):
    runs = series("Lead", "mg/dscm", *["0.1"] * 3, process={"load_share": load})
    evaluation = combustor(["lead"], *runs, inputs=inputs)
    assert (statuses(evaluation, "full_load"), evaluation.outcome) == ([status] * 3, outcome)


@pytest.mark.parametrize(("setting", "reduction"), [("each_run", 94), ("means", 95)])
def test_hcl_reduction_is_per_run_unless_set_otherwise(setting, reduction):
    runs = series("HCl", "ppmvd", "40", "40", "40") + series(
        "HCl", "ppmvd", "400", "1000", "1000", location="Inlet"
    )
    (verdict,) = combustor(["hcl"], *runs, inputs={"reduction_from": setting}).verdicts
    assert float(verdict.alternative.result.value) == pytest.approx(reduction)


def dioxin_runs(result="5", pollutant=DIOXINS_TOTAL, start="08:10", end="12:25", **more):
    return [
        typed(
            number,
            pollutant,
            result,
            "ng/dscm",
            oxygen="7",
            date=f"2026-03-1{number}",
            start=start,
            end=end,
            **more,
        )
        for number in (1, 2, 3)
    ]


def hourly_log(hours=range(8, 16)):
    """Day 2 runs highest. Both values climb by the hour, into the afternoon when nothing was sampled."""
    return [
        {
            "date": f"2026-03-1{day}",
            "hour": f"{hour}:00",
            "load": load + 100 * hour,
            "temperature": heat + hour,
        }
        for day, load, heat in ((1, 29_000, 300), (2, 30_000, 310), (3, 28_000, 305))
        for hour in hours
    ]


def operating(*runs, requirements=("dioxins",), profile=NEW, choices=None, **inputs):
    inputs.setdefault("hourly_log", hourly_log())
    evaluation = combustor(requirements, *runs, profile=profile, inputs=inputs, choices=choices or {})
    return {limit.parameter: limit for limit in evaluation.operating_limits}


def test_dioxins_are_total_mass_and_7_ng_is_no_limit():
    assert combustor(["dioxins"], *dioxin_runs("12")).outcome == "complies"
    assert combustor(["dioxins"], *dioxin_runs("0.1", DIOXINS_TEQ)).outcome == "indeterminate"
    assert combustor(["dioxins"], *dioxin_runs(end="12:09")).outcome == "indeterminate"


def test_load_and_temperature_limits_come_from_the_highest_sampled_block():
    limits = operating(*dioxin_runs())
    load, temperature = limits["load"], limits["pm_control_inlet_temperature"]
    assert float(load.figure.value) == pytest.approx(1.10 * 30_950)
    assert float(temperature.figure.value) == pytest.approx(319.5 + 30.6)
    assert load.figure.inputs[0].note == "From 03/12/2026 08:00 to 12:00"
    assert {(each.direction, each.window, each.standing) for each in limits.values()} == {
        ("maximum", "4-hour-block", "set")
    }


def test_in_metric_units_the_allowance_is_17_degrees():
    log = [row | {"temperature": "150"} for row in hourly_log()]
    limits = operating(*dioxin_runs(), units="metric", hourly_log=log, choices={"results_in": "metric"})
    limit = limits["pm_control_inlet_temperature"].figure
    assert (float(limit.value), limit.unit) == (pytest.approx(167), "°C")


@pytest.mark.parametrize(("window", "baseline"), [("clock", 31_350), ("consecutive", 31_150)])
def test_a_run_that_straddles_two_blocks(window, baseline):
    limits = operating(*dioxin_runs(start="10:00", end="14:00"), baseline_window=window)
    assert float(limits["load"].figure.value) == pytest.approx(1.10 * baseline)


def test_a_failed_test_or_a_missing_hour_sets_no_baseline():
    assert operating(*dioxin_runs("14"))["load"].standing == "not set"
    assert "03/11/2026 11:00" in operating(*dioxin_runs(), hourly_log=hourly_log(range(8, 11)))["load"].reason
    assert operating(*dioxin_runs(), hourly_log=hourly_log() * 2)["load"].standing == "not set"


def test_carbon_feed_is_the_higher_of_the_two_latest_tests():
    profile = NEW | {"carbon_injection": True}
    dioxins = dioxin_runs(process={"carbon_feed": "6"})
    both = dioxins + series("Mercury", "mg/dscm", "0.01", "0.01", "0.01", process={"carbon_feed": "7.5"})
    limit = operating(*both, requirements=["dioxins", "mercury"], profile=profile)["carbon_feed"]
    assert (limit.figure.value, limit.direction, limit.window) == (7.5, "minimum", "8-hour-block")
    assert operating(*dioxins, profile=profile, earlier_mercury_carbon="5")["carbon_feed"].figure.value == 6
    assert operating(*dioxins, profile=profile)["carbon_feed"].standing == "not set"


def test_opacity_is_the_highest_average_and_is_not_corrected_for_oxygen():
    (verdict,) = combustor(["opacity"], *series("Opacity", "%", "2", "9", "3", oxygen="14")).verdicts
    assert (verdict.result.value, verdict.status) == (9, "complies")


@pytest.mark.parametrize(("setting", "outcome"), [("mean", "complies"), ("highest", "exceeds")])
def test_fugitive_ash(setting, outcome):
    runs = series("Visible emissions", "%", "0", "7", "2", location="Ash")
    assert combustor(["ash"], *runs, inputs={"ash_result": setting}).outcome == outcome


USE = [
    {"year": 2026, "quarter": 2, "feed": "8", "hours": "2000"},
    {"year": 2026, "quarter": 2, "unit": "Unit 2", "feed": "6.5", "hours": "1800"},
]
DELIVERIES = [
    {"date": "2026-04-01", "amount": "12000"},
    {"date": "2026-06-30", "amount": "12000"},
    {"date": "2026-07-01", "amount": "12000"},
]


def carbon(**records):
    return evaluate_unit(
        "combustor", NEW, {"carbon_use": USE, "carbon_deliveries": DELIVERIES} | records, TODAY
    )


@pytest.mark.parametrize(
    ("basis", "required", "outcome"), [("plant", 27_700, "exceeds"), ("unit", 16_000, "complies")]
)
def test_a_finished_quarters_deliveries_are_held_to_the_carbon_required(basis, required, outcome):
    (verdict,) = carbon(carbon_basis=basis).verdicts
    assert (verdict.result.value, verdict.limit.value, verdict.status) == (24_000, required, outcome)


def test_a_quarter_with_no_deliveries_recorded_is_indeterminate():
    assert carbon(carbon_deliveries=[]).outcome == "indeterminate"


def test_more_hours_than_the_quarter_has_are_refused_on_their_cell():
    evaluation = carbon(carbon_use=[USE[0] | {"hours": "2300"}])
    assert [check.cell.path for check in evaluation.errors] == ["records.carbon_use.0.hours"]
    assert evaluation.outcome == "indeterminate"

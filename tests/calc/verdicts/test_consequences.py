"""What follows from a miss: a corrected number, an alternative that saves a sound test, or a statement."""

import json

import pytest
from pytest import approx

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.trace import cited
from stacktest.calc.trace.verdicts import Limit
from stacktest.formats.testfile import load_test
from tests.calc.methods.gas_sheets import sheet
from tests.calc.verdicts.sound import SITE, judged, runs_of
from tests.cases import data_of, evaluated, example, on_file, run, statuses, typed, value

NO_RECORDS = {"sensor_reading": None, "balance_error": None}


def result(evaluation):
    return float(evaluation.verdicts[0].result.value)


def summary(evaluation):
    return dump_evaluation(evaluation)["verdicts"][0]["summary"]


@pytest.mark.parametrize(
    ("key", "changes", "factor"),
    [
        ("23", {"standards__0__recovery": "40"}, 1 / 0.4),
        ("23", {"standards__0__recovery": "70"}, 1),
        ("5I", {"blank_residue": "0.7"}, 1),
        ("12", {"by_additions": "6.03"}, 6 / 4.59),  # less a blank of 0.03
        (
            "26A",
            {"halides__0__duplicate": "14", "halides__0__third": "13", "halides__0__fourth": "13.2"},
            12.92 / 11.82,
        ),
        ("5", {"post_meter_factor": "0.94", "recalibrated_factor": "0.94"}, 0.998 / 0.94),
        (
            "30B",
            {"traps__0__recalibrated_factor": "0.9027", "traps__1__recalibrated_factor": "0.8973"},
            1 / 0.9,
        ),
    ],
)
def test_a_correction_changes_the_number_and_leaves_the_verdict_standing(key, changes, factor):
    corrected = judged(key, changes)

    assert result(corrected) == approx(result(judged(key)) * factor)
    assert corrected.outcome == "complies"


def test_one_low_presampling_standard_among_good_ones_corrects_nothing():
    standards = [*sheet("23")["standards"], {"standard": "13C-TCDD", "added": "sampling", "recovery": "40"}]

    assert result(judged("23", {"standards": standards})) == result(judged("23"))


def test_method_30b_does_not_keep_a_factor_that_failed_its_check():
    failed = judged("30B", {"traps__0__post_meter_factor": "0.9027", "traps__1__post_meter_factor": "0.8973"})

    assert (failed.outcome, result(failed)) == ("indeterminate", approx(result(judged("30B")) / 0.9))


def test_a_recalibration_entered_with_one_run_serves_every_run_of_that_meter():
    runs = runs_of("5", {"post_meter_factor": None})
    runs[2]["sheet"] |= {"post_meter_factor": "0.94", "recalibrated_factor": "0.94"}

    assert result(judged("5", runs=runs)) == approx(result(judged("5")) * 0.998 / 0.94)


def test_a_record_of_other_equipment_serves_nothing():
    assert judged("5", {"sensor_reading": None, "sensor_reference": None}, only=2).outcome == "complies"
    other = {"sensor_reading": None, "sensor_reference": None, "pitot": "P-99"}
    assert judged("5", other, only=2).outcome == "indeterminate"


def test_a_failed_meter_holds_up_its_own_runs_and_no_other_method_there():
    failing = runs_of("5", {"post_meter_factor": None, "orifice_constant": "2.2", "meter_leak_passed": True})

    assert judged("7E", runs=failing + runs_of("7E")).outcome == "complies"


def test_lead_that_differs_by_standard_additions_needs_them_in_every_run():
    runs = runs_of("12", {"by_additions": None})
    runs[0]["sheet"]["by_additions"] = "6"

    assert statuses(judged("12", runs=runs), "standard_additions") == ["warn", "fail", "fail"]


def test_method_5i_needs_a_second_train_at_the_same_time():
    runs = runs_of("5I")
    runs[1]["sheet"] |= {"start": "10:30", "end": "12:15"}

    assert "fail" in statuses(judged("5I", runs=runs), "second_train")
    assert judged("5I", runs=runs_of("5I")[::2]).outcome == "indeterminate"


def test_field_recovery_takes_three_spiked_pairs():
    runs = runs_of("30B", {"field_recovery": None})
    assert judged("30B", runs=runs).outcome == "complies"

    runs[2]["sheet"]["traps"][1] |= {"spike": None, "first_section": "205"}
    assert [check.name for check in judged("30B", runs=runs).findings] == ["spiked_pairs"]


@pytest.mark.parametrize(("spikes", "status"), [(1, "indeterminate"), (3, "complies")])
def test_method_320_takes_three_spikes_in_the_series(spikes, status):
    runs = runs_of("320", {"spikes": []})
    for each in runs[:spikes]:
        each["sheet"]["spikes"] = sheet("320")["spikes"][:1]

    assert judged("320", runs=runs).outcome == status


def test_tubes_are_judged_and_corrected_by_the_average_of_three_runs():
    runs = runs_of("18", {"sampling": "tube"})
    for each, spiked in zip(runs, ("4.8", "5.4", "5.4"), strict=True):  # 60, 90 and 90%
        each["sheet"]["spikes"][1]["spiked"] = spiked
    evaluation = judged("18", runs=runs)

    assert (evaluation.outcome, result(evaluation)) == ("complies", approx(3.6 / 0.8))


@pytest.mark.parametrize(
    ("span", "share", "status"),
    [
        ("10", "5", "pass"),
        ("10", "5.1", "fail"),
        ("10.1", "2.6", "fail"),
        ("4", "5", "pass"),
        ("4", "5.1", "fail"),
    ],
)
def test_interference_has_its_alternatives_in_ppm(span, share, status):
    changes = {"gases__2__certified": span, "interference": share}

    assert statuses(judged("7E", changes), "interference") == [status] * 3


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("5", {"weighings": [], "oven_dried": True}),
        ("5", {"post_meter_factor": None, "meter_leak_passed": True}),
        ("22", {"periods__1__start": "09:20", "two_observers": True}),
        ("RATA", {"runs__0__end": "08:05", "grab_samples": True}),
        ("29", {"metals__1__spike_recovery": "60", "metals__1__by_additions": True}),
        ("18", {"post_calibration": "8", "both_calibrations": True}),
        ("25A", {"end": "11:00", "drift_checks": [{"zero": "0.2", "upscale": "50"}]}),
        ("3", {"analyses": [{"carbon_dioxide": 9, "oxygen": 9}, *sheet("3")["analyses"]]}),
    ],
)
def test_a_sound_test_that_takes_an_alternative_complies(key, changes):
    assert judged(key, changes).outcome == "complies"


def test_a_short_watch_is_divided_by_the_required_period_and_may_end_once_it_is_over_the_limit():
    watch = {"required_period": "60", "periods": [{"observed": "20", "emitting": "360"}]}
    evaluation = judged("22", watch, limit="5")

    assert (evaluation.outcome, result(evaluation)) == ("exceeds", 10)  # 360 s of 3,600


def test_a_negative_run_does_not_pull_the_average_down():
    runs = runs_of("25A", {"methane": None})
    runs[0]["sheet"]["average"] = "-9"
    limits = {"rows": [{"pollutant": "THC", "value": "12", "unit": "ppmvw"}]}

    assert result(evaluated(*runs, limits=limits)) == approx(2 * 21.6 / 3)


@pytest.mark.parametrize(("chosen", "status"), [(False, "exceeds"), (True, "complies")])
def test_rounding_passes_an_audit_or_a_minimum_only_by_choice(chosen, status):
    choices = {"round_minimums": chosen}
    rows = [{"reference": "100", "monitor": "89.52", "start": "8:00", "end": "8:21", "load": 90}] * 9
    minimum = {"rows": [{"pollutant": "O2", "value": "99", "unit": "%vd", "direction": "minimum"}]}
    runs = [typed(number, "O2", "98.58", "%vd") for number in (1, 2, 3)]

    assert evaluated(run("RATA", runs=rows, specification="4"), choices=choices).outcome == status
    assert evaluated(*runs, limits=minimum, choices=choices).outcome == status


def test_a_third_way_to_comply_keeps_the_second():
    test = Assessment(data_of())
    first = test.judge("First", cited("a", "A", "a", 20, "%", ""), Limit("A", "10", "%", ""))
    for title, found in (("Second", 5), ("Third", 30)):
        test.judge(title, cited("a", "A", "a", found, "%", ""), Limit("A", "10", "%", ""), instead_of=first)

    assert [way.title for way in first.ways] == ["First", "Second", "Third"]
    assert (first.status, first.deciding.title) == ("complies", "Second")


def test_a_verdict_gives_both_answers():
    assert summary(judged("5")) == "Complies: within the limit; QA criteria met"
    assert summary(judged("5", NO_RECORDS)) == "Within the limit; 2 QA records lacking"
    assert summary(judged("5", {"pitot_leak_passed": False})) == "Within the limit; 1 criterion missed"
    assert summary(judged("5", {"filter_final": None})) == "No result"
    assert summary(judged("ISOKINETIC")) == "Within the limit; QA not checked here"


def test_a_blank_record_does_not_hide_an_exceedance():
    evaluation = judged("5", NO_RECORDS, limit="1")

    assert (evaluation.outcome, summary(evaluation)) == ("exceeds", "Over the limit; 2 QA records lacking")


def test_a_statement_covers_a_series_and_survives_storage():
    statement = on_file("temperature_sensor", "analytical_balance")
    stored = json.dumps(dump_evaluation(judged("5", NO_RECORDS, statements=[statement])))
    evaluation = load_evaluation(json.loads(stored))

    assert (evaluation.outcome, evaluation.to_do) == ("complies", {})
    assert [check.attached for check in evaluation.stated] == ["Field data.pdf, pages 1-40"] * 6


@pytest.mark.parametrize(
    ("changes", "statement", "status"),
    [
        ({"sensor_reading": "345"}, on_file("temperature_sensor"), "indeterminate"),
        ({"sensor_reading": "345"}, on_file("temperature_sensor", kind="approval"), "complies"),
        (
            {"sensor_reading": "345"},
            on_file("5-Stack-normal-1/temperature_sensor", kind="approval"),
            "indeterminate",
        ),
        ({"readings__11__velocity_head": None}, on_file("traverse_complete"), "indeterminate"),
        (
            {"readings__11__velocity_head": None},
            on_file("traverse_complete", kind="approval"),
            "indeterminate",
        ),
    ],
)
def test_only_an_approval_covers_a_miss_and_nothing_covers_an_unfinished_sheet(changes, statement, status):
    assert judged("5", changes, statements=[statement]).outcome == status


@pytest.mark.parametrize("source", ["0.1.0", "ert"])
def test_a_record_that_the_source_could_not_hold_is_looked_for_but_one_that_it_asked_for_is_lacking(source):
    looked_for = judged("5", NO_RECORDS, entered_in=source)

    assert summary(looked_for) == "Within the limit; 2 QA records to look for"
    assert looked_for.answers.tone != "complies"
    assert judged("25A", {"gases": []}, entered_in=source).outcome == "indeterminate"


@pytest.mark.parametrize(
    ("name", "status"),
    [("Method 17", "pass"), ("EPA RM-17", "pass"), ("Method 202", "fail"), (None, "missing")],
)
def test_a_method_with_no_sheet_is_known_by_its_name(name, status):
    profile = {"facility": "crusher", "commenced": "2000-01-01"}
    runs = [typed(1, "PM", "5", "mg/dscm", method_name=name)]
    evaluation = evaluated(*runs, rule="minerals", profile=profile, requirements=["pm"], statements=[])

    assert statuses(evaluation, "method") == [status]


def test_a_run_void_at_the_outlet_leaves_the_inlets_average_too():
    places = [*SITE, {"name": "Inlet", "role": "inlet"}]
    inlet = [
        typed(n, "SO2", found, "ppmvd", location="Inlet") for n, found in enumerate((100, 900, 110, 120), 1)
    ]
    outlet = [typed(n, "SO2", "5", "ppmvd", voided="Leak" if n == 2 else "") for n in (1, 2, 3, 4)]
    evaluation = evaluated(*inlet, *outlet, locations=places)

    assert value(evaluation, "mean_value", location="Inlet") == 110
    assert [table.voided for table in evaluation.tables] == [(2,), (2,)]


def test_a_non_detect_at_a_coating_inlet_does_not_raise_the_efficiency():
    def efficiency(oven):
        test = example("coating-line")
        for each in test["runs"]:
            if (each["location"], each["method"]) == ("Oven duct", "25A"):
                each["sheet"]["results"] = [
                    {"pollutant": "THC", "value": oven, "unit": "ppmvw", "compound": "propane"}
                ]
        return result(evaluate(load_test(test)))

    assert efficiency("<500") == efficiency("0") < efficiency("500")


@pytest.mark.parametrize(
    ("name", "profile", "inputs", "check"),
    [
        ("sludge-incinerator", {}, {"monitor_line_temperature": "149"}, "monitor_line"),
        ("sludge-incinerator", {}, {"monitor_calibration_hours": "25"}, "monitor_calibration"),
        ("sludge-incinerator", {}, {"monitor_by_propane": False}, "monitor_detector"),
        ("battery-lead-oxide", {"scrubber": True}, {"scrubber_reading_interval": "16"}, "scrubber_readings"),
        ("battery-lead-oxide", {"scrubber": True}, {"scrubber_gauge_accuracy": "5.1"}, "scrubber_gauge"),
    ],
)
def test_a_duty_of_the_plants_monitor_is_checked_and_leaves_the_stack_results_standing(
    name, profile, inputs, check
):
    test = example(name)
    test["profile"] |= profile
    test["inputs"] |= inputs
    evaluation = evaluate(load_test(test))

    assert (statuses(evaluation, check), evaluation.outcome) == (["fail"], "complies")


@pytest.mark.parametrize(
    ("upscale_after", "void", "mid_response", "status", "found"),
    [
        ("88", "Failed its bias check", "101.8", "indeterminate", {"fail"}),  # 6.9% of span low
        ("88", "Failed its bias check", "101.3", "complies", set()),  # recalibrated
        ("93", "", "101.8", "complies", {"warn"}),  # 4.4% low, after a drift of 3.6%
    ],
)
def test_a_failed_check_calls_for_a_new_calibration(upscale_after, void, mid_response, status, found):
    def hour(number):
        return {"start": f"{7 + number:02}:00", "end": f"{8 + number:02}:00"}

    first = run("7E", 1, **sheet("7E", upscale_after=upscale_after, **hour(1))) | {"set_aside": void}
    later = [run("7E", n, **sheet("7E", gases__1__response=mid_response, **hour(n))) for n in (2, 3, 4)]

    evaluation = judged("7E", runs=[first, *later])

    assert (evaluation.verdicts[0].status, set(statuses(evaluation, "recalibration"))) == (status, found)

"""Verdicts, operating limits and checks of whole tests."""

import json

import pytest

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.evaluate import evaluate, evaluate_run
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.engine.ledger import Ledger, Recorder
from stacktest.calc.trace import Basis, Scope, cited, missing_figure
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.notation import Substituted
from stacktest.calc.trace.verdicts import Limit
from stacktest.formats.testfile import load_test
from tests.cases import BEYOND_THE_VECTOR, TRAIN, data_of, evaluated, example, run, typed, value

LIMITS = {"rows": [{"pollutant": "PM", "value": "10", "unit": "mg/dscm"}]}


def results(*values):
    return [typed(number, "PM", entry, "mg/dscm") for number, entry in enumerate(values, start=1)]


def trains(**third):
    sheet = TRAIN | {"results": [{"pollutant": "PM", "value": "5", "unit": "mg/dscm"}]}
    return [run("5", 1, **sheet), run("5", 2, **sheet), run("5", 3, **sheet | third)]


def verdict_of(*runs, **fields):
    (verdict,) = evaluated(*runs, limits=LIMITS, statements=[BEYOND_THE_VECTOR], **fields).verdicts
    return verdict


def accepting_all(runs, **fields):
    return dict.fromkeys((check.id for check in evaluated(*runs, **fields).findings), "Approved by letter")


@pytest.mark.parametrize(
    ("values", "status", "changed"),
    [
        (("9", "10", "11"), "complies", False),
        (("10", "10.5", "11"), "complies", True),
        (("10", "10.6", "11"), "exceeds", False),
        (("1", "1"), "indeterminate", False),
        (("1", "1", None), "indeterminate", False),
        ((), "indeterminate", False),
    ],
)
def test_the_average_of_three_runs_is_judged(values, status, changed):
    verdict = verdict_of(*results(*values))

    assert (verdict.status, verdict.rounding_changed) == (status, changed)


def test_two_series_of_one_pollutant_are_not_pooled_silently():
    second = typed(1, "PM", "5", "mg/dscm", series="B")
    evaluation = evaluated(*results("1", "1", "1"), second, limits=LIMITS)

    assert evaluation.verdicts[0].result.value == 2
    assert [check.name for check in evaluation.findings if check.scope.run is None] == ["pooled_series"]


def test_a_verdict_names_what_it_is_missing():
    assert "run 3" in verdict_of(*results("1", "1", None)).reasons[0]


@pytest.mark.parametrize(("values", "status"), [(("1", "1"), "complies"), (("1",), "indeterminate")])
def test_a_reviewer_may_accept_two_runs_but_never_one(values, status):
    runs = results(*values)

    assert verdict_of(*runs, accepted_checks=accepting_all(runs, limits=LIMITS)).status == status


def test_a_failed_check_withholds_the_verdict_until_it_is_accepted_with_a_reason():
    runs = trains(nozzle_diameter="0.22")
    accepted = accepting_all(runs)

    assert verdict_of(*trains()).status == "complies"
    assert verdict_of(*runs).status == "indeterminate"
    assert "Isokinetic rate" in verdict_of(*runs).reasons[0]
    assert verdict_of(*runs, accepted_checks=dict.fromkeys(accepted, " ")).status == "indeterminate"
    assert verdict_of(*runs, accepted_checks=accepted).status == "complies"


def test_a_required_check_with_no_data_withholds_the_verdict():
    assert verdict_of(*trains(pitot_leak_passed=None)).status == "indeterminate"


def test_a_run_voided_stays_in_the_table_but_not_in_the_average_or_findings():
    voided = run("5", 4, voided="Nozzle chipped", **trains(nozzle_diameter="0.22")[2]["sheet"])
    voided["sheet"]["results"] = [{"pollutant": "PM", "value": "500", "unit": "mg/dscm"}]
    evaluation = evaluated(*trains(), voided, limits=LIMITS, statements=[BEYOND_THE_VECTOR])

    assert (evaluation.outcome, evaluation.verdicts[0].result.value) == ("complies", 5)
    assert (evaluation.tables[0].numbers, evaluation.tables[0].voided) == ([1, 2, 3, 4], (4,))
    assert not any(check.scope.number == 4 for check in evaluation.findings)


def test_a_blank_reason_voids_no_run():
    assert (
        verdict_of(*results("1", "1", "1"), typed(4, "PM", "99", "mg/dscm", voided=" ")).status == "exceeds"
    )


def test_a_failed_check_follows_a_borrowed_value_and_no_further():
    flows = [run("2", number, **flow_sheet(held=number != 2)) for number in (1, 2, 3)]
    limits = {"rows": [*LIMITS["rows"], {"pollutant": "PM", "value": "99", "unit": "lb/h"}]}
    verdicts = evaluated(
        *results("1", "1", "1"), *flows, limits=limits, statements=[BEYOND_THE_VECTOR]
    ).verdicts

    assert [verdict.status for verdict in verdicts] == ["complies", "indeterminate"]
    assert verdicts[1].meets


def flow_sheet(held):
    names = ("barometric", "static_pressure", "pitot_coefficient", "oxygen", "carbon_dioxide")
    readings = [{"velocity_head": "0.5", "stack_temperature": "300"}]
    return {name: TRAIN[name] for name in names} | {
        "moisture": "9",
        "readings": readings,
        "pitot_leak_passed": held,
    }


def test_runs_that_take_a_value_from_each_other_are_refused():
    first, second = run("OTHER", 1), run("OTHER", 2)
    first["sheet"] = results("1")[0]["sheet"] | {"flow_from": second["id"]}
    second["sheet"] = {"flow_from": first["id"]}

    assert {check.cell.path for check in evaluated(first, second).errors} == {"sheet.flow_from"}


def test_an_oxygen_correction_on_a_mass_rate_is_refused_on_its_cell():
    result = {"pollutant": "PM", "value": "5", "unit": "lb/h", "oxygen": "7"}
    evaluation = evaluated(run("OTHER", flow="1000", oxygen="9", results=[result]), limits=LIMITS)

    assert [check.cell.path for check in evaluation.errors] == ["sheet.results.0.oxygen"]


def test_a_result_stated_as_a_compound_does_not_meet_a_limit_that_is_not():
    test = Assessment(data_of())
    result = cited("r", "Result", "E", "1", "ppmvd", "", basis=Basis(compound="propane"))

    assert test.judge("SO₂", result, Limit("SO₂", "5", "ppmvd", "")).status == "indeterminate"


def test_an_average_asked_for_twice_keeps_the_stricter_run_count():
    test = Assessment(data_of(*results("1")))
    strict = test.average("PM", "mg/dscm", location="Stack")
    test.average("PM", "mg/dscm", location="Stack", runs=1)

    assert [check.name for check in test.checks_behind(strict) if check.blocks] == ["valid_runs"]


def kiln(*values):
    process = {"cpms_signal": "9"}
    runs = [
        typed(number, "PM", entry, "lb/ton", method="5", volume="80", process=process)
        for number, entry in enumerate(values, start=1)
    ]
    return runs, {"rule": "cement", "requirements": ["pm"], "inputs": {"cpms_zero": "4"}}


@pytest.mark.parametrize(
    ("values", "standing", "published"),
    [
        (("0.06", "0.06", "0.06"), "set", 9),
        (("0.06", "0.06"), "provisional", 9),
        (("0.08", "0.08", "0.08"), "not set", None),
        (("0.08", "0.08"), "not set", None),
        (("0.06", "0.06", None), "not set", None),
    ],
)
def test_an_operating_limit_stands_only_on_a_test_that_complies(values, standing, published):
    runs, fields = kiln(*values)
    (limit,) = dump_evaluation(evaluated(*runs, **fields))["operating_limits"]

    assert (limit["standing"], limit["value"]) == (standing, published)


def test_part_63_never_accepts_two_runs():
    runs, fields = kiln("0.06", "0.06")

    assert (
        evaluated(*runs, **fields, accepted_checks=accepting_all(runs, **fields)).outcome == "indeterminate"
    )


def test_a_stored_evaluation_keeps_its_verdicts_limits_and_working():
    runs, fields = kiln("0.03", "<0.04", "0.05")
    evaluation = evaluated(*runs, **fields)
    loaded = load_evaluation(json.loads(json.dumps(dump_evaluation(evaluation))))

    assert (loaded.outcome, loaded.verdicts[0].result.flag) == ("complies", "DLL")
    assert loaded.operating_limits[0].rests_on == (loaded.verdicts[0],)
    for key, figure in evaluation.figures.items():
        assert loaded.figures[key].value == figure.value
        if figure.expression is not None:
            assert Substituted().write(loaded.figures[key].expression) == Substituted().write(
                figure.expression
            )


def checked(amount, system="english", **bounds):
    recorder = Recorder(Ledger(system, {}), Scope())
    recorder.check(
        Criterion("leak", "Leak", "", required=True), cited("x", "", "", amount, "°F", ""), **bounds
    )
    (check,) = recorder.ledger.checks.values()
    return check.status, check.observed, check.criterion


def test_a_check_shows_enough_digits_to_see_the_miss():
    assert checked("68", high=67.9999) == ("fail", "68 °F", "at most 67.9999 °F")
    assert checked("68.001", "metric", high=68) == ("fail", "20.000556 °C", "at most 20 °C")


def test_a_check_whose_bound_is_unknown_says_what_the_bound_is_missing():
    assert checked("68", high=missing_figure("b", "", "", "°F", "Dew point"))[:2] == (
        "missing",
        "needs Dew point",
    )


def test_a_check_on_a_metric_sheet_points_at_its_cell():
    sheet = {"units": "metric", "readings": [{"point": "A1", "exit_temperature": "25"}]}
    (check,) = [check for check in evaluated(run("4", **sheet)).checks if check.name == "exit_temperature"]

    assert (check.status, check.cell.path) == ("fail", "sheet.readings.0.exit_temperature")


@pytest.mark.parametrize(
    ("number", "filed"),
    [
        (1, (442.63, 13446.7, 3.70e-4, 6.57e-5)),
        (2, (442.92, 13612.9, 3.59e-4, 6.38e-5)),
        (3, (444.31, 13110.6, 3.01e-4, 5.37e-5)),
    ],
)
def test_the_furnace_agrees_with_its_filing_whole_and_run_by_run(number, filed):
    data = load_test(example("furnace-chromium"))
    for evaluation in (evaluate(data), evaluate_run(data, f"r{number}")):
        (table,) = evaluation.tables
        by_unit = {row.unit: float(row.figures[number].value) for row in table.rows}

        assert [by_unit[unit] for unit in ("°F", "acfm", "lb/h", "lb/ton")] == pytest.approx(filed, rel=0.005)
        assert 98 < value(evaluation, "isokinetic", number=number) < 106

from math import gamma, pi, sqrt

import pytest

from stacktest.calc.methods.shared.accuracy_specifications import T_VALUES
from stacktest.calc.reference.pollutants import NOX
from tests.calc.methods.gas_sheets import assert_printed, found, one, refused, sheet
from tests.cases import evaluated, figure, run, typed, value

TIMED = {"start": "08:00", "end": "08:21", "load": "90"}


def steady(reference, monitor, count=9, rejected=0, **fields):
    """Every run alike, so that the confidence coefficient is zero."""
    row = {"reference": reference, "monitor": monitor, **TIMED}
    rows = [row | {"rejected": n < rejected} for n in range(count)]
    fields = {"specification": "2", "unit": "ppmvd", **fields}
    return evaluated(run("RATA", runs=rows, **fields))


def test_the_statistics_leave_out_the_rejected_run():
    evaluation = one("RATA")

    assert_printed(figure(evaluation, "mean_difference"), "2.111")
    assert_printed(figure(evaluation, "standard_deviation"), "1.167")
    assert_printed(figure(evaluation, "confidence_coefficient"), "0.897")
    assert_printed(figure(evaluation, "relative_accuracy"), "3.01")
    assert value(one("RATA", runs__9__rejected=False), "t_value") == 2.262


@pytest.mark.parametrize("runs", T_VALUES)
def test_each_t_value_leaves_two_and_a_half_percent_in_the_tail(runs):
    freedom, steps = runs - 1, 2000

    def area(limit):
        heights = ((1 + ((n + 0.5) * limit / steps) ** 2 / freedom) ** (-runs / 2) for n in range(steps))
        return sum(heights) * limit / steps * gamma(runs / 2) / (sqrt(freedom * pi) * gamma(freedom / 2))

    assert area(float(T_VALUES[runs]) - 0.0005) < 0.475 < area(float(T_VALUES[runs]) + 0.0005)


SO2 = {"pollutant": "SO2", "unit": "lb/MMBtu"}


@pytest.mark.parametrize(
    ("fields", "reference", "passes", "fails"),
    [
        ({}, "100", "80", "79.9"),
        ({}, "100", "120", "120.1"),
        ({"standard": "100"}, "20", "10", "9.9"),
        ({"standard": "100"}, "0", "10", "10.1"),
        ({**SO2, "standard": "0.31"}, "0.1", "0.069", "0.068"),
        ({**SO2, "standard": "0.30"}, "0.1", "0.055", "0.054"),
        ({**SO2, "standard": "0.20"}, "0.09", "0.06", "0.059"),
        ({**SO2, "standard": "0.19"}, "0.09", "0.052", "0.051"),
        ({"specification": "3", "unit": "%vd"}, "3", "2", "1.99"),
        ({"specification": "3", "unit": "%vd"}, "10", "8", "7.99"),
        ({"specification": "4"}, "100", "90", "89.9"),
        ({"specification": "4", "standard": "100"}, "20", "15", "14.9"),
        ({"specification": "4A", "standard": "50"}, "20", "15", "14.9"),
        ({"specification": "4A", "standard": "200"}, "20", "10", "9.9"),
        ({"specification": "8", "standard": "100"}, "20", "10", "9.9"),
        ({"specification": "12A", "unit": "µg/scm"}, "4", "3", "2.99"),
        ({"specification": "18", "standard": "10"}, "7.4", "5.9", "5.89"),
        ({"allowed": "7.5"}, "100", "92.5", "92.4"),
    ],
)
def test_each_allowance_on_both_sides(fields, reference, passes, fails):
    assert steady(reference, passes, **fields).outcome == "complies"
    assert steady(reference, fails, **fields).outcome == ("exceeds" if reference != "0" else "indeterminate")


@pytest.mark.parametrize(
    ("fields", "low", "not_low"),
    [
        ({"standard": "100"}, "49.9", "50"),
        ({"specification": "18", "standard": "10"}, "7.49", "7.5"),
        ({"specification": "12A", "unit": "µg/scm"}, "4.99", "5"),
    ],
)
def test_an_alternative_is_open_only_while_emissions_are_low(fields, low, not_low):
    assert steady(low, "0", **fields).verdicts[0].alternative
    assert steady(not_low, "0", **fields).verdicts[0].alternative is None


def test_an_allowance_in_ppm_is_not_applied_to_another_unit():
    assert steady("0.2", "0.1", specification="4A", unit="lb/MMBtu").outcome == "exceeds"


def test_a_failure_asks_for_the_built_in_allowance_to_be_confirmed():
    (finding,) = [check for check in steady("100", "70").findings if check.name == "audit_limit"]

    assert (finding.name, finding.status, finding.unverified) == ("audit_limit", "warn", True)
    assert found(steady("100", "70", allowed="20")) == []


@pytest.mark.parametrize(
    ("count", "rejected", "findings"),
    [(9, 0, []), (12, 3, []), (8, 0, ["audit_runs"]), (9, 1, ["audit_runs"]), (13, 4, ["audit_rejected"])],
)
def test_nine_runs_are_used_and_at_most_three_rejected(count, rejected, findings):
    evaluation = steady("100", "99", count, rejected)

    assert [name for name, _ in found(evaluation)] == findings
    assert evaluation.outcome == ("indeterminate" if findings else "complies")


@pytest.mark.parametrize(
    ("check", "cell", "inside", "outside"),
    [("audit_run_length", "runs__0__end", "08:21", "08:20"), ("audit_load", "runs__0__load", "50.1", "50")],
)
def test_a_short_or_lightly_loaded_run_fails(check, cell, inside, outside):
    assert found(one("RATA", **{cell: inside})) == []
    assert found(one("RATA", **{cell: outside})) == [(check, "fail")]


@pytest.mark.parametrize("changes", [{"runs__3__monitor": None}, {"specification": None}, {"runs": []}])
def test_an_unfinished_audit_is_indeterminate(changes):
    assert one("RATA", **changes).outcome == "indeterminate"


def test_a_run_listed_twice_is_refused():
    assert refused(one("RATA", runs__1__run=1)) == ["runs.1.run"]


def test_an_audit_voided_gives_no_verdict():
    assert evaluated(run("RATA", voided="Monitor repaired", **sheet("RATA"))).verdicts == []


def test_blank_reference_values_come_from_the_runs_of_the_test():
    rows = [{"run": number, "monitor": "190", **TIMED} for number in range(1, 10)]
    audit = run("RATA", pollutant="NOx", unit="ppmvd", corrected_to="7", specification="2", runs=rows)
    references = [typed(number, NOX, "100", "ppmvd", method="7E", oxygen="13.95") for number in range(1, 10)]
    evaluation = evaluated(audit, *references)

    assert (value(evaluation, "mean_reference"), value(evaluation, "relative_accuracy")) == (200, 5)
    assert {taken.origin for taken in figure(evaluation, "mean_reference").inputs} == {"borrowed"}
    assert evaluation.outcome == "complies"

    references[0] = run("7E", **sheet("7E", upscale_after="80", oxygen="12"))
    assert evaluated(audit, *references).outcome == "indeterminate"


@pytest.mark.parametrize(
    ("fields", "passes", "fails"),
    [
        ({}, "16", "15.9"),
        ({"standard": "50"}, "10", "9.9"),
        ({"standard": "50", "allowed": "10"}, "15", "14.9"),
    ],
)
def test_an_emission_rate_is_held_to_specification_6(fields, passes, fails):
    audits = (steady("20", monitor, specification="6", unit="lb/hr", **fields) for monitor in (passes, fails))

    assert [audit.verdicts[0].comparison for audit in audits] == ["within", "over"]


@pytest.mark.parametrize(("unit", "times"), [("dscfm", 1), ("dscf/h", 60), ("scfm", 1 / 0.9), ("acfm", None)])
def test_a_flow_audit_takes_its_reference_from_the_traverse(unit, times):
    traverse = run("2", **sheet("2", moisture="10"))
    evaluation = evaluated(traverse, run("RATA", unit=unit, runs=[{"run": 1, "monitor": "1"}]))
    expected = (
        value(evaluation, "dry_standard_flow", "dscfm") * times if times else value(evaluation, "actual_flow")
    )

    assert value(evaluation, "reference_taken") == pytest.approx(expected)
    assert evaluation.verdicts[0].title == "Flow monitor, relative accuracy"


@pytest.mark.parametrize(("end", "missed"), [("08:02", False), ("08:03", True)])
def test_a_monitor_is_averaged_over_the_times_of_the_logged_reference_run(end, missed):
    logged = [{"time": "08:00", "value": "50"}, {"time": "08:01", "value": "50"}]
    reference = run("7E", **sheet("7E", start="08:00", end="08:02", average=None, logged=logged))
    rows = [{"run": 1, "start": "08:00", "end": end, "monitor": "50"}]
    evaluation = evaluated(reference, run("RATA", pollutant=NOX, unit="ppmvd", runs=rows))

    assert any(check.name == "audit_same_period" and check.blocks for check in evaluation.checks) is missed

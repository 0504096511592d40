import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stacktest.calc.reference.pollutants import OPACITY, VISIBLE_EMISSIONS
from tests.calc.methods.gas_sheets import found, limits, one, refused, result, sheet
from tests.cases import evaluated, figure, run, value

QUARTERS = ("at_0", "at_15", "at_30", "at_45")


def minutes(readings):
    return [dict(zip(QUARTERS, readings[at : at + 4], strict=False)) for at in range(0, len(readings), 4)]


def observed(readings, **changes):
    return one("9", readings=minutes(readings), end="12:00", **changes)


def test_the_highest_average_may_start_at_any_reading():
    evaluation = observed([0] * 13 + [20] * 24 + [0] * 11)
    end_to_end = [found.value for found in evaluation.figures.values() if found.name == "six_minute_average"]

    assert value(evaluation, "highest_average") == 20
    assert figure(evaluation, "highest_average").note == "From row 4, at 15 s"
    assert list(map(float, end_to_end)) == pytest.approx([11 * 20 / 24, 13 * 20 / 24])


@settings(derandomize=True, max_examples=30, deadline=None, database=None)
@given(st.lists(st.sampled_from([None, *[0, 5, 10, 40, 100] * 8]), min_size=24, max_size=100))
def test_the_highest_average_equals_a_plain_search(readings):
    sets = [readings[at : at + 24] for at in range(len(readings) - 23)]
    expected = max((sum(each) / 24 for each in sets if None not in each), default=None)

    assert value(observed(readings), "highest_average") == pytest.approx(expected)


def test_an_average_takes_24_consecutive_readings():
    assert found(observed([5] * 24)) == []
    assert found(observed([5] * 23)) == [("opacity_readings", "fail")]
    assert found(observed([5] * 12 + [None] + [5] * 12)) == [("opacity_readings", "fail")]


@pytest.mark.parametrize(
    ("numbers", "highest"), [("1 2 3 4 5 6", 5), ("58 59 60 1 2 3", 5), ("1 2 3 9 10 11", None)]
)
def test_minute_numbers_that_jump_ahead_break_a_set(numbers, highest):
    rows = [row | {"minute": number} for row, number in zip(minutes([5] * 24), numbers.split(), strict=True)]

    assert value(one("9", readings=rows), "highest_average") == highest


def test_readings_that_a_gap_leaves_out_are_pointed_at():
    evaluation = observed([0] * 24 + [None, 60, 80])
    (finding,) = evaluation.findings

    assert (finding.name, finding.status, finding.cell.path) == (
        "opacity_left_out",
        "warn",
        "sheet.readings.6.at_30",
    )
    assert value(evaluation, "minutes") == 6.5


def test_periods_over_the_standard_are_counted_without_overlap():
    assert value(observed([10] * 72, standard="10"), "sets_above") == 0
    assert value(observed([15] * 71, standard="10"), "sets_above") == 2


@pytest.mark.parametrize(
    ("key", "check", "status", "cell", "inside", "outside"),
    [
        ("9", "observer_certified", "fail", "certified_on", "2024-12-10", "2024-12-09"),
        ("9", "observer_certified", "fail", "certified_on", "2025-06-10", "2025-06-11"),
        ("9", "observer_certified", "missing", "certified_on", "2025-03-01", None),
        ("9", "sun_position", "fail", "sun_behind", True, False),
        ("9", "observer_record", "warn", "sky_end", "Clear", None),
        ("9", "opacity_steps", "fail", "readings__2__at_15", "15", "12"),
        ("22", "observer_rest", "fail", "periods__1__observed", "20", "20.1"),
        ("22", "observer_distance", "warn", "distance", "15", "14"),
        ("22", "observer_distance", "warn", "distance", "1320", "1321"),
        ("22", "illumination", "fail", "illumination", "101", "100"),
        ("22", "impossible", "error", "periods__1__emitting", "1200", "1201"),
    ],
)
def test_each_check_on_both_sides_of_its_threshold(key, check, status, cell, inside, outside):
    assert found(one(key, **{cell: inside})) == []
    assert found(one(key, **{cell: outside})) == [(check, status)]


def test_a_permit_holds_every_observation_to_its_opacity_limit():
    def outcome(*levels):
        runs = [run("9", n, **sheet("9", readings=minutes([each] * 24))) for n, each in enumerate(levels, 1)]
        return evaluated(*runs, limits=limits((OPACITY, "20", "%"))).outcome

    assert outcome(20) == "complies"
    assert outcome(0, 25, 0) == "exceeds"
    assert outcome() == "indeterminate"


def test_method_22_gives_the_share_of_the_time_observed():
    assert float(result(one("22"), VISIBLE_EMISSIONS, "%").value) == 100 * 45 / 3600
    assert result(one("22", periods__1__emitting=None), VISIBLE_EMISSIONS, "%").value is None
    assert refused(one("22", periods__1__emitting="1201")) == ["periods.1.emitting"]


def test_method_22_takes_six_minutes():
    assert found(one("22", periods=[{"observed": "6", "emitting": "0"}])) == []
    assert found(one("22", periods=[{"observed": "5.9", "emitting": "0"}])) == [("observed_time", "fail")]

import pytest

from tests.calc.rules.cement.kilns import kiln, outcomes, series
from tests.cases import run


def observed(minutes, first=(), number=1):
    readings = [*first, *[5] * (4 * minutes - len(first))]
    names = ("at_0", "at_15", "at_30", "at_45")
    rows = [dict(zip(names, readings[at : at + 4], strict=True)) for at in range(0, len(readings), 4)]
    return run(
        "9", number, date=f"2026-04-1{number}", certified_on="2026-03-01", sun_behind=True, readings=rows
    )


@pytest.mark.parametrize(
    ("minutes", "first", "expected"),
    [
        (60, [10] * 3, "complies"),
        (60, [10] * 4, "indeterminate"),
        (60, [15], "indeterminate"),
        (54, [], "indeterminate"),
        (180, [15], "complies"),
        (180, [15] * 24, "exceeds"),
    ],
)
def test_one_hour_is_enough_only_for_a_clear_plume_and_the_highest_average_decides(minutes, first, expected):
    assert outcomes(kiln("opacity", observed(minutes, first), source="mill")) == [expected]


def test_a_batch_process_adds_up_its_three_hours():
    runs = [observed(60, [15], number) for number in (1, 2, 3)]
    assert outcomes(kiln("opacity", *runs, source="handling")) == ["complies"]


def test_a_typed_average_cannot_show_that_one_hour_was_enough():
    assert outcomes(kiln("opacity", *series("Opacity", "%", ["2"], minutes="60"), source="mill")) == [
        "indeterminate"
    ]


def test_readings_in_no_six_minute_average_do_not_count_toward_the_three_hours():
    broken = [5] * 24 + [None, *[40] * 23] * 31
    assert outcomes(kiln("opacity", observed(192, broken), source="mill")) == ["indeterminate"]

from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stacktest.errors import Refusal
from stacktest.formats.tables import Question
from tests.formats.tables.files import column_of, table_of


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-03-14", "2025/3/14", "20250314", "3/14/2025", "03/14/25", "14.03.2025", "14-Mar-25"),
        *("March 14, 2025", "Friday, March 14, 2025", "14 MAR 2025", "45730", "45730.5"),
    ],
)
def test_dates_are_read_in_their_usual_forms(cell):
    assert column_of(cell, "").dates("value") == [date(2025, 3, 14), None]


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *[("8:05", 485), ("08:05:30", 485.5), ("12:00 AM", 0), ("12:30 pm", 750), ("1:05\u202fp.m.", 785)],
        *[("1 PM", 780), ("24:00", 1440), ("0.75", 1080), ("0830", 510), ("2400", 1440), ("13", 780)],
    ],
)
def test_clock_times_are_read_in_their_usual_forms(cell, minutes):
    assert column_of(cell, "").clock_times("value") == [timedelta(minutes=minutes), None]


@pytest.mark.parametrize("cell", ["24:01", "8:60", "13:00 PM", "0875", "25", "8.5", "noonish", "2025-03-14"])
def test_impossible_times_are_refused(cell):
    with pytest.raises(Refusal, match="row 2, column B"):
        column_of(cell).clock_times("value")


def test_hours_and_minutes_with_a_point_are_not_taken_for_a_part_of_a_day():
    with pytest.raises(Refusal, match="row 3"):
        column_of("0.30", "1.30").clock_times("value")


@pytest.mark.parametrize(
    "cell", ["2025-02-29", "2025-13-01", "13/13/2025", "0/0/2025", "12", "10:00", "1 Foo 2025"]
)
def test_impossible_dates_are_refused(cell):
    with pytest.raises(Refusal, match="row 3, column B"):
        column_of("2024-02-29", cell).dates("value")


def test_midnight_as_24_00_is_the_next_day_in_one_column_or_two():
    table = table_of("Stamp,Date,Time\n2025-12-31 24:00,12/31/2025,24:00\n,12/31/2025,\n")
    assert (
        table.timestamps("stamp").tolist()
        == table.timestamps("date", "time").tolist()
        == [datetime(2026, 1, 1), None]
    )


def test_the_order_of_day_and_month_is_asked_unless_the_file_settles_it():
    with pytest.raises(Question, match="row 3, column B") as asked:
        column_of("3/3/2025", "3/4/2025").dates("value")
    assert dict(asked.value.choices) == {
        "month-first": "Month first: 4 March",
        "day-first": "Day first: 3 April",
    }
    assert column_of("3/4/2025", answers={"date_order": "day-first"}).dates("value") == [date(2025, 4, 3)]
    assert column_of("3/4/2025", "3/14/2025").dates("value")[0] == date(2025, 3, 4)
    assert table_of("Start,End\n3/4/2025,14/4/2025\n").dates("start") == [date(2025, 4, 3)]
    assert column_of("3/3/2025").dates("value") == [date(2025, 3, 3)]


def test_both_orders_in_one_column_are_refused():
    with pytest.raises(Refusal, match=r"row 4.*same order"):
        column_of("3/14/2025", "3/15/2025", "16/3/2025").dates("value")


def test_offsets_tell_the_two_passes_of_a_clock_change_apart():
    table = column_of(
        "2025-11-02T01:30:00-04:00", "2025-11-02T01:30-0500", "2025-11-02 01:30Z", "2025-11-02 1:30"
    )
    assert set(table.timestamps("value").tolist()) == {datetime(2025, 11, 2, 1, 30)}
    assert table.utc_offsets("value").tolist() == [
        timedelta(hours=-4),
        timedelta(hours=-5),
        timedelta(0),
        None,
    ]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(st.datetimes(datetime(1970, 1, 1), datetime(2060, 1, 1)), min_size=1, max_size=20),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S.%f", "%m/%d/%y %I:%M:%S %p", "%d %b %Y %H:%M", "%B %d, %Y %I:%M%p"]),
)
def test_times_agree_with_the_standard_library(moments, form):
    cells = [moment.strftime(form) for moment in moments]
    table = column_of(*cells, answers={"date_order": "month-first"})
    assert table.timestamps("value").tolist() == [datetime.strptime(cell, form) for cell in cells]

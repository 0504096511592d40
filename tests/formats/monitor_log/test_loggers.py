"""The shapes in which loggers write the same invented readings."""

from datetime import UTC, datetime, timedelta

import pytest

from stacktest.calc.averaging import Flag
from stacktest.errors import Refusal
from stacktest.formats.monitor_log import read_log, suggest_layout, suggest_time_marks
from stacktest.formats.tables import read_table

STEP = timedelta(minutes=30)
TIMES = [datetime(2025, 3, 14, 22, 30) + STEP * count for count in range(6)]


def read(head, row, foot=()):
    rows = [row.format(t=time, end=time + STEP, v=value) for value, time in enumerate(TIMES)]
    return read_lines([head, *rows, *foot])


def read_lines(lines):
    content, answers = "\n".join(lines).encode(), {"time_marks": "start"}
    table = read_table(content, "log.csv", expected=["THC", "Time"], answers=answers)
    return read_log(table, suggest_layout(table, ["THC"]))


def readings(log, offset=0):
    channel = log.channels["THC"]
    starts = [datetime.fromtimestamp((minute + offset * 60) * 60, UTC) for minute in channel.start.tolist()]
    return [start.replace(tzinfo=None) for start in starts], channel.value.tolist()


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time,THC", "{t:%Y%m%d%H%M},{v}"),
        ("Time,THC", "{t:%Y%m%dT%H%M%S},{v}"),
        ("Time,THC", "{t:%m/%d/%Y %H%M},{v}"),
        ("Time,THC", "{t:%d%b%Y:%H:%M:%S},{v}"),
        ("Time,THC", "{t:%H:%M %m/%d/%Y},{v}"),
        ("Time,THC", "{t:%a %b %d %H:%M:%S %Y},{v}"),
        ("Time,THC", '="{t:%Y-%m-%d %H:%M}",{v}'),
        ("Time,THC", "{t:%m/%d/%Y %H:%M}-{end:%H:%M},{v}"),
        ("Date,Time,THC", "{t:%m/%d/%Y},{t:%H:%M}-{end:%H:%M},{v}"),
        ("Date,Time,THC", "{t:%m/%d/%Y},{t:%H:%M} to {end:%H:%M},{v}"),
        ("Date,Hour,Minute,THC", "{t:%m/%d/%Y},{t.hour},{t.minute},{v}"),
        ("Date,Time,AM/PM,THC", "{t:%m/%d/%Y},{t:%I:%M},{t:%p},{v}"),
        ("Year,Month,Day,Hour,Min,THC", "{t.year},{t.month},{t.day},{t.hour},{t.minute},{v}"),
        ("Export date,Time,THC", "2025-04-01,{t},{v}"),
        ("Time,THC,O2\n,Total hydrocarbons,Oxygen\n,ppm,%", "{t},{v},9"),
        ("Time,THC,O2\nUnit,ppm,%\nInterval,30M,30M", "{t},{v},9"),
        (",O2,,THC,\nTime,Value,Status,Value,Status", "{t},9,CAL,{v},OK"),
        ("Time,O2,,THC,\n,Value,Status,Value,Status", "{t},9,CAL,{v},OK"),
        ("Time,THC,Unit", "{t},{v},C"),
    ],
)
def test_each_shape_gives_the_same_readings(head, row):
    log = read(head, row)
    assert readings(log) == (TIMES, [0, 1, 2, 3, 4, 5])
    assert log.channels["THC"].valid.all()


def test_a_zone_named_after_the_time_is_its_offset():
    assert readings(read("Time,THC", "{t:%m/%d/%y %I:%M %p} CDT,{v}"), offset=-5)[0] == TIMES


def test_a_span_headed_start_and_end_is_not_taken_for_its_end():
    table = read_table(b"Date,Start - End,THC\n2025-03-14,08:00-09:00,1\n", "log.csv")
    assert suggest_time_marks(table, suggest_layout(table)) == "start"


def test_remarks_at_the_foot_are_left_out_and_listed():
    log = read("Time,THC", "{t},{v}", ["Records,6", "Min Date,3/14/2025", "END"])
    assert readings(log)[0] == TIMES
    assert log.notes == ["Rows left out as not data: 8 to 10 (note: Records)."]


@pytest.mark.parametrize("last", ["2025-03-,6", "15-Mrz-25 01:30,6", ",6"])
def test_a_last_reading_with_a_damaged_time_is_no_remark(last):
    with pytest.raises(Refusal, match="row 8, column A"):
        read("Time,THC", "{t},{v}", [last])


def test_a_date_written_once_holds_only_while_the_clock_goes_forward():
    lines = ["Date,Time,THC", "3/14/2025,22:30,0", ",23:00,1", ",23:30,2"]
    assert readings(read_lines([*lines, "3/15/2025,0:00,3", ",0:30,4"]))[0] == TIMES[:5]
    with pytest.raises(Refusal, match="row 5, column A"):
        read_lines([*lines, ",0:00,3"])


@pytest.mark.parametrize("head", ["Time,THC,Code,O2", "Time,THC,,O2\n,Value,Status,Value"])
def test_flags_beside_the_value_count_whatever_their_heading(head):
    log = read_lines([head, f"{TIMES[0]},1,,9", f"{TIMES[1]},90,CAL,9"])
    assert log.channels["THC"].flag.tolist() == [Flag.VALID, Flag.CALIBRATION]


def test_flags_with_no_heading_are_not_passed_over():
    with pytest.raises(Refusal, match="column C holds flags"):
        read_lines(["Time,THC,,O2", f"{TIMES[0]},1,,9", f"{TIMES[1]},90,CAL,9"])

from datetime import datetime, timedelta

import pytest

from stacktest.calc.averaging import Window
from stacktest.cli import main
from stacktest.commands.averages import WINDOWS


@pytest.fixture
def run(tmp_path, capsys):
    def run(lines, window, *options):
        log = tmp_path / "log.csv"
        log.write_text("\n".join(lines))
        status = main(["averages", str(log), "--value", "thc", "--window", window, *options])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


def log(heading, cells, step=60, form="%Y-%m-%d %H:%M"):
    times = (datetime(2025, 1, 1) + timedelta(minutes=step * i) for i in range(len(cells)))
    return [
        f"timestamp,{heading}",
        *(f"{time:{form}},{cell}" for time, cell in zip(times, cells, strict=True)),
    ]


@pytest.mark.parametrize(
    ("window", "first_row"),
    [
        ("hour", "2025-01-01 00:00,60,0"),
        ("180-minute", "2025-01-01 03:00,180,1"),
        ("3-hour-block", "2025-01-01 00:00,180,1"),
        ("4-hour-block", "2025-01-01 00:00,4,1.5"),
        ("8-hour-block", "2025-01-01 00:00,8,3.5"),
        ("day", "2025-01-01,24,11.5"),
        ("month", "2025-01,744,371.5"),
        ("30-operating-day", "2025-01-30,720,359.5"),
    ],
)
def test_each_window_prints_its_period_first_and_its_average_last(run, window, first_row):
    status, (header, first, *_), _ = run(log("THC (ppm)", range(744)), window)
    assert (status, first) == (0, first_row)
    assert header.startswith("period,") and header.endswith(",average")


def test_every_offered_window_exists():
    assert set(WINDOWS) <= set(Window)


def test_idle_days_are_skipped(run):
    cells = ["10,1"] * 29 * 24 + ["0,0"] * 48 + ["40,1"] * 24
    _, rows, notes = run(log("thc,kiln", cells), "30-operating-day", "--operating", "kiln")
    assert rows[1:] == ["2025-02-01,720,11"]
    assert "29 of 30 periods" in notes


def test_the_mill_restarts_the_temperature_average(run):
    cells = ["300,on"] * 200 + ["400,off"] * 220
    _, rows, _ = run(log("thc,mill", cells, 1), "180-minute", "--mill", "mill")
    assert rows[1:] == ["2025-01-01 03:00,on,180,300", "2025-01-01 07:00,off,180,400"]


def test_a_flag_column_is_found_and_can_be_turned_off(run):
    lines = log("thc,thc_status", ["1,OK", "3,OK", "50,CAL", "50,CAL"], 15)
    _, rows, notes = run(lines, "hour")
    assert rows[1:] == ["2025-01-01 00:00,30,2"] and "thc_status" in notes
    assert run(lines, "hour", "--answer", "flag=none")[1][1:] == ["2025-01-01 00:00,60,26"]
    assert run(lines, "hour", "--answer", "hour_rule=parameter")[1][1:] == []


def test_times_may_mark_the_end(run):
    _, rows, _ = run(log("thc", [1, 2]), "day", "--answer", "time_marks=end", "--timezone", "UTC-6")
    assert rows[1:] == ["2024-12-31,1,1", "2025-01-01,1,2"]


@pytest.mark.parametrize("form", ["%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M"])
def test_the_order_of_day_and_month_follows_from_the_days_being_successive(run, form):
    _, rows, notes = run(log("thc", [1] * 48, form=form), "day")
    assert [row[:10] for row in rows[1:]] == ["2025-01-01", "2025-01-02"]
    assert "date_order" in notes


@pytest.mark.parametrize("days", [["03/04"], ["03/04", "03/07"], ["03/04", "03/05", "04/04"]])
def test_an_order_that_the_days_leave_open_is_asked_for(run, days):
    lines = ["timestamp,thc", *(f"{day}/2025 {hour}:00,1" for day in days for hour in range(24))]
    status, rows, error = run(lines, "hour")
    assert (status, rows) == (2, [])
    assert "--answer date_order=month-first, --answer date_order=day-first" in error
    assert run(lines, "hour", "--answer", "date_order=month-first")[1][1].startswith("2025-03-04 00:00")
    assert run(lines, "hour", "--answer", "date_order=day-first")[1][1].startswith("2025-04-03 00:00")


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (log("so2", [1, 2]), [], 'no column is named "thc"'),
        (log("thc", [1, "high"]), [], "row 3"),
        ([*log("thc", [1, 2]), "2025-01-01 00:00,5"], [], "--answer duplicates=first"),
        (log("thc", [1, 2]), ["--timezone", "Mars"], "not a time zone"),
        (log("thc", [1, 2]), ["--answer", "color=red"], 'no key "color"'),
        (["thc,so2", "1,2", "3,4"], [], "not a date"),
        ([], [], "empty"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, lines, options, message):
    status, rows, error = run(lines, "hour", *options)
    assert (status, rows) == (2, [])
    assert message in error

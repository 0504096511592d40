import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from stacktest.errors import Refusal
from stacktest.formats.tables import Question, limits, read_table
from tests.formats.tables.files import xls, xlsx

RUN = [
    [],
    [None, "Run 1"],
    [None, "Date", "Time", "Δp, in. H2O", "Ts"],
    [None, date(2025, 3, 4), time(8, 5), 1.234, 300],
    [None, 45720, 0.5, 0.1 + 0.2, "hot"],
    [None, "Average", None, 0.767],
]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_workbooks_give_numbers_dates_and_places(write):
    table = read_table(write({"Cover": [["Acme"]], "Run 1": RUN, "Empty": []}), "named-wrongly.csv")
    assert (table.sheet, table.sheets, table.row_numbers) == ("Run 1", ["Cover", "Run 1"], [4, 5])
    assert [str(value) for value in table.decimals("delta p")] == ["1.234", "0.3"]
    assert table.floats("delta p").tolist() == pytest.approx([1.234, 0.3], rel=1e-15)
    assert table.timestamps("date", "time").tolist() == [datetime(2025, 3, 4, 8, 5), datetime(2025, 3, 4, 12)]
    with pytest.raises(Refusal, match=r'sheet "Run 1", row 5, column E \(Ts\)'):
        table.floats("ts")


def test_a_sheet_is_found_by_its_headings_or_asked_about():
    content = xlsx({"Run 1": RUN, "Run 2": RUN, "Lab": [["Analyte", "Result"], ["Lead", 1]]})
    assert read_table(content, "a", expected=["analyte"]).sheet == "Lab"
    with pytest.raises(Question) as asked:
        read_table(content, "a", expected=["Ts"])
    assert read_table(content, "a", answers={asked.value.key: "Run 2"}).sheet == "Run 2"
    with pytest.raises(Question) as asked:
        read_table(content, "a", answers={"sheet": "Run 3"})
    assert list(dict(asked.value.choices)) == ["Run 1", "Run 2", "Lab"]


def test_date_numbers_follow_the_workbooks_own_calendar():
    content = xlsx({"a": [["Date"], [45730 - 1462], [date(2025, 3, 14)]]}, epoch=CALENDAR_MAC_1904)
    assert read_table(content, "a").dates("date") == [date(2025, 3, 14)] * 2


def test_drifted_times_and_the_end_of_the_day_are_read_as_shown():
    rows = [["Stamp", "Time"], [datetime(2025, 3, 4, 0, 59, 59, 997000), timedelta(hours=24)]]
    table = read_table(xlsx({"a": rows}), "a")
    assert table.timestamps("stamp").tolist() == [datetime(2025, 3, 4, 1)]
    assert table.clock_times("time") == [timedelta(hours=24)]


def test_a_stray_far_cell_is_refused_and_does_not_end_the_program():
    rows = [["a"], *[[]] * 100_000, {"XFD": 1}]
    with pytest.raises(Refusal, match=r"stray cell|spans more than"):
        read_table(xlsx({"a": rows}), "a")


def test_a_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED_BYTES", 1000)
    with pytest.raises(Refusal, match="unpacks to"):
        read_table(xlsx({"a": RUN}), "a")


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_cut_workbook_is_refused(write):
    with pytest.raises(Refusal, match="damaged"):
        read_table(write({"a": RUN})[:700], "a")


def percent_xlsx(cells):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Point", "O2 (%)"])
    for row, (value, number_format) in enumerate(cells, 2):
        workbook.active.cell(row, 1, f"A{row}")
        workbook.active.cell(row, 2, value).number_format = number_format
    return workbook


def percent_xls(cells):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Run")
    sheet.write(0, 0, "Point")
    sheet.write(0, 1, "O2 (%)")
    for row, (value, number_format) in enumerate(cells, 1):
        sheet.write(row, 0, f"A{row}")
        sheet.write(row, 1, value, xlwt.easyxf(num_format_str=number_format))
    return workbook


@pytest.mark.parametrize("build", [percent_xlsx, percent_xls])
def test_a_cell_formatted_as_percent_is_read_as_it_shows(build):
    stream = io.BytesIO()
    build([(0.209, "0.0%"), (0.07, "0%"), (0.5, "0.0"), (12.5, '0.0"%"')]).save(stream)
    values = read_table(stream.getvalue(), "gas.xlsx").decimals("o2")
    assert [str(value) for value in values] == ["20.9", "7", "0.5", "12.5"]

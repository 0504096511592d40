import importlib
import io
from decimal import Decimal

import openpyxl
import pytest

from stacktest.calc.methods import get_method, method_keys
from stacktest.calc.sheets import LabValue
from stacktest.formats.sheet_tables import blank_workbook, read_workbook


def blank(method, laid_out=None, **entries):
    sheets = {"sheet": get_method(method).sheet_class.model_validate(entries)}
    return sheets, openpyxl.load_workbook(io.BytesIO(blank_workbook(sheets, laid_out or {})))


def read_back(book, sheets):
    book.save(stream := io.BytesIO())
    return read_workbook(stream.getvalue(), "run.xlsx", sheets)


def set_field(book, name, value):
    [row] = [row for row in book["Fields"].iter_rows() if row[6].value == f"sheet.{name}"]
    row[3].value = value


def as_typed(value):
    return (
        float(value) if isinstance(value, Decimal) else str(value) if isinstance(value, LabValue) else value
    )


@pytest.mark.parametrize("key", method_keys())
def test_each_methods_workbook_filled_in_gives_its_sheet(key):
    entries = importlib.import_module(f"tests.method_cases.{key.lower()}").SHEET
    wanted = get_method(key).sheet_class.model_validate(entries)
    sheets, book = blank(key, units=wanted.units)
    tables = [
        name for specs in wanted.sections().values() for name, spec in specs.items() if spec.kind == "table"
    ]
    for name in entries.keys() - {"units", *tables}:
        set_field(book, name, as_typed(getattr(wanted, name)))
    for name, worksheet in zip(tables, book.worksheets[1:], strict=True):
        worksheet.delete_rows(2, 100)
        for number, row in enumerate(getattr(wanted, name), 2):
            for column, (_, value) in enumerate(row, 1):
                worksheet.cell(number, column, as_typed(value))
    reading = read_back(book, sheets)
    assert reading.is_ready, (reading.problem, reading.settings)
    found = {path.partition(".")[2]: value for path, value in (reading.fields | reading.tables).items()}
    assert type(wanted).model_validate({"units": wanted.units, **found}) == wanted


def test_rows_are_laid_out_and_an_untouched_workbook_imports_nothing():
    sheets, book = blank("23", {"sheet.readings": [{"point": "A1"}, {"point": "A2"}]})
    assert [cell.value for cell in book["Traverse readings"]["A"]] == ["Point", "A1", "A2"]
    assert book["Congeners and homologue totals"]["A2"].value == "2,3,7,8-TCDD"
    assert "holds nothing" in read_back(book, sheets).problem


def test_a_metric_workbook_is_converted_for_an_english_sheet():
    _, book = blank("2", units="metric")
    set_field(book, "barometric", 762)
    book["Traverse readings"].append(["A1", 25.4, 100])
    reading = read_back(book, blank("2")[0])
    assert reading.fields == {"sheet.barometric": "30"}
    assert reading.tables == {
        "sheet.readings": [{"point": "A1", "velocity_head": "1", "stack_temperature": "212"}]
    }


def test_another_methods_workbook_is_refused():
    _, book = blank("9")
    set_field(book, "observer", "A. Reader")
    assert "no such field" in read_back(book, blank("2")[0]).problem

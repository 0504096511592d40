"""Small files to read."""

import datetime
import io

import openpyxl
import xlwt

from stacktest.formats.tables import read_table


def table_of(text, **options):
    return read_table(text.encode(), "sheet.csv", **options)


def column_of(*cells, heading="Value", **options):
    lines = [f"Point\t{heading}", *(f"{point}\t{cell}" for point, cell in enumerate(cells, 1))]
    return table_of("\n".join(lines), **options)


def xlsx(sheets, epoch=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    workbook.epoch = epoch or workbook.epoch
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def xls(sheets):
    workbook = xlwt.Workbook()
    styles = {
        datetime.date: xlwt.easyxf(num_format_str="M/D/YY"),
        datetime.time: xlwt.easyxf(num_format_str="h:mm"),
    }
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                sheet.write(row, column, value, styles.get(type(value), xlwt.Style.default_style))
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()

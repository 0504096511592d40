from datetime import datetime
from decimal import Decimal

from stacktest.rendering.workbook.pages import Page, Value
from stacktest.rendering.workbook.writer import write_workbook
from tests.libreoffice import convert
from tests.rendering.documents import pages


def test_no_number_or_date_is_too_wide_for_its_column(tmp_path):
    page = Page("Narrow", "Narrow columns", (6,))
    values = (Decimal("-123456789.123"), Decimal("1.2345678E-12"), datetime(2025, 12, 28, 23, 58, 58))
    page.rows.append([Value(value, "mean") for value in values])
    (tmp_path / "narrow.xlsx").write_bytes(write_workbook([page], "Narrow"))
    convert([tmp_path / "narrow.xlsx"], tmp_path, "pdf")
    [printed] = pages((tmp_path / "out" / "narrow.pdf").read_bytes())
    assert "#" not in printed and "-123456789.123" in printed and "2025-12-28 23:58:58" in printed

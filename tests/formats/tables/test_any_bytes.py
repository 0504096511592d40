from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from stacktest.errors import Refusal
from stacktest.formats.tables import read_table
from tests.formats.tables.files import xls, xlsx

PIECES = [*',;\t\n"<.-:/ 019eµ²\r\0', "ND", "U", "Average", "°F", "3/4/2025", "24:00", "1,234", "45730", "PM"]
CELLS = st.lists(st.sampled_from(PIECES) | st.characters(codec="utf-8"), max_size=4).map("".join)
TABLES = st.lists(st.lists(CELLS, max_size=3).map("\t".join), max_size=6).map("\n".join)
READINGS = ("texts", "categories", "decimals", "floats", "lab_values", "dates", "clock_times", "timestamps")
WORKBOOKS = [write({"a": [["Point", "dp"], [1, 0.5]]}) for write in (xls, xlsx)]


def read_every_way(content):
    with suppress(Refusal):
        table = read_table(content, "a", expected=["a", "b"])
        for column in table.columns:
            for reading in READINGS:
                with suppress(Refusal):
                    assert len(getattr(table, reading)(column)) == len(table)


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.binary() | TABLES.map(str.encode) | TABLES.map(lambda text: f"a\tb\tc\n{text}".encode()))
def test_any_bytes_give_a_table_or_a_refusal(content):
    read_every_way(content)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sampled_from([0, 1]), st.integers(8, 4500), st.binary(min_size=1, max_size=8))
def test_a_damaged_workbook_gives_a_table_or_a_refusal(kind, at, damage):
    read_every_way(WORKBOOKS[kind][:at] + damage + WORKBOOKS[kind][at + len(damage) :])

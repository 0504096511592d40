"""Long files take a faster path, which must read what the plain one does."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest

from stacktest.errors import Refusal
from stacktest.formats.tables import Question, delimited
from tests.formats.tables.files import table_of

COUNT = 6000
TIMES = [datetime(2025, 3, 10) + timedelta(minutes=5 * step) for step in range(COUNT)]
VALUES = [round(random.Random(step).uniform(-5, 2000), 3) for step in range(COUNT)]


def log_lines():
    rows = [
        f"{at:%m/%d/%Y %I:%M %p},{value},{at.hour % 2},OK" for at, value in zip(TIMES, VALUES, strict=True)
    ]
    return ["Kiln 1", "Time,THC,Mill,Status", ",ppm,,", *rows]


def readings(text):
    table = table_of(text)
    return {
        "rows": (table.row_numbers, table.left_out),
        "times": table.timestamps("time").tolist(),
        "floats": [
            None if np.isnan(value) else value
            for value in table.rewriting(table.column("thc"), {"CAL": ""}).floats("thc")
        ],
        "texts": [table.texts(name) for name in ("thc", "mill", "status")],
        "categories": [table.categories(name).tolist() for name in ("mill", "status")],
    }


@pytest.mark.parametrize(
    "restyle",
    [
        lambda text: text,
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace("\n", ",,\n"),
        lambda text: '"' + text.replace(",", '","').replace("\n", '"\n"') + '"',
        lambda text: text.replace(",", " \t "),
    ],
)
def test_a_long_log_gives_its_values_both_ways(restyle):
    table = table_of(restyle("\n".join([*log_lines(), "", "Average,1,,"])))
    assert isinstance(table._grid, delimited.LongGrid)
    assert table.timestamps("time").tolist() == TIMES
    assert table.floats("thc").tolist() == [float(value) for value in table.decimals("thc")] == VALUES


@pytest.mark.parametrize("at", [20, 500, 3000])
@pytest.mark.parametrize(
    "line",
    [
        *(
            "",
            " , ,,",
            "Time,THC,Mill,Status",
            "Daily average,5",
            "3/20/2025 1:00",
            "3/20/2025 1:00,CAL,1.0,",
        ),
        *('3/20/2025 1:00,"1,234.5",TRUE,"a\nb"', "3/20/2025 1:00,NaN, 01 , OK ,,,"),
    ],
)
def test_an_odd_row_reads_as_in_a_short_file(monkeypatch, at, line):
    lines = log_lines()[:3200]
    lines.insert(at, line)
    monkeypatch.setattr(delimited, "_LONG_FILE_LINES", 0)
    fast = readings("\n".join(lines))
    monkeypatch.setattr(delimited, "_LONG_FILE_LINES", COUNT)
    assert fast == readings("\n".join(lines))


@pytest.mark.parametrize("cells", ["inf,1,OK", "12..5,1,OK", "1,234,1,OK", '"5,1,OK', "1,1,OK,,,,5"])
def test_a_bad_cell_deep_in_a_log_is_named(cells):
    lines = log_lines()
    lines[5500] = f"3/20/2025 1:00,{cells}"
    with pytest.raises(Refusal, match=r"[Rr]ow 5501"):
        table_of("\n".join(lines)).floats("thc")


def test_a_long_log_that_never_settles_its_decimal_mark_is_asked_about():
    with pytest.raises(Question):
        table_of("Time;Flow\n" + "10:00;5\n" * COUNT + "10:01;1.234\n").floats("flow")

"""Bounds on what is read. A half-year of one-minute readings is about 20 MB and 265,000 rows."""

from stacktest.errors import Refusal

MEGABYTE = 1_000_000
MAX_BYTES = 400 * MEGABYTE
MAX_ROWS = 4_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 60_000_000
MAX_WORKBOOK_CELLS = 15_000_000
MAX_EXPANDED_BYTES = 800 * MEGABYTE
MAX_WORKBOOK_MEMORY = 3_000 * MEGABYTE
MAX_WORKBOOK_SECONDS = 300
HEADER_SEARCH_ROWS = 200


def check_shape(rows: int, columns: int) -> None:
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise Refusal(f"The table has {count:,} {noun}; the limit is {limit:,}. Split the file.")

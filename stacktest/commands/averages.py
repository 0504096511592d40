"""Print a monitor log's averages as CSV."""

import argparse
import sys
from pathlib import Path

WINDOWS = (
    "hour",
    "180-minute",
    "3-hour-block",
    "4-hour-block",
    "8-hour-block",
    "day",
    "month",
    "30-operating-day",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "log",
        metavar="LOG",
        type=Path,
        help="CSV, .xlsx or .xls, with the date and time in one column or two",
    )
    add("--value", required=True, metavar="COLUMN", help="the readings to average")
    add("--window", required=True, metavar="W", choices=WINDOWS, help=", ".join(WINDOWS))
    add("--operating", metavar="COLUMN", help="whether the unit ran (default: whenever a row was logged)")
    add("--mill", metavar="COLUMN", help="the raw mill's state; 180-minute averages restart when it changes")
    add("--timezone", metavar="ZONE", help="the log's clock: America/Chicago, or UTC-6 for standard time")
    add(
        "--answer",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        type=_answer,
        help="settle what the log leaves open, such as time_marks=end, flag=COLUMN or hour_rule=parameter; "
        "may be repeated",
    )


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not equals or not key:
        raise argparse.ArgumentTypeError(f'"{text}" is not KEY=VALUE')
    return key.strip(), value.strip()


def run(arguments: argparse.Namespace) -> None:
    from stacktest.commands._averages import averages_csv

    text, notes = averages_csv(arguments)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    sys.stdout.write(text)

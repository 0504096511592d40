"""The work of `stacktest averages`, apart so that other commands start without pandas."""

import argparse
import shlex
from dataclasses import fields, replace

import numpy as np
import pandas as pd

from stacktest.calc.averaging import Settings, Timeline, Window, average
from stacktest.commands._input import read_at_most
from stacktest.errors import Refusal
from stacktest.formats import monitor_log
from stacktest.formats.monitor_log import Layout, MonitorLog
from stacktest.formats.tables import Question, Table, limits, read_table

SETTINGS = tuple(setting.name for setting in fields(Settings))
COLUMN_KEYS = ("date", "time", "flag", "startup_shutdown")
FILE_KEYS = (
    "time_marks",
    "interval",
    "duplicates",
    "remarks",
    "sheet",
    "header_row",
    "encoding",
    "decimal_mark",
    "date_order",
)
ANSWER_KEYS = (*FILE_KEYS, *COLUMN_KEYS, *SETTINGS)
DATE_ORDERS = ("month-first", "day-first")
# The time that names a row, and how finely it is written. Other windows go by their start.
PERIODS = {
    Window.MINUTES_180: ("end", "m"),
    Window.DAY: ("start", "D"),
    Window.MONTH: ("start", "M"),
    Window.THIRTY_OPERATING_DAY: ("since", "D"),
}
NEEDS = {
    Window.HOUR: "enough valid readings",
    Window.MINUTES_180: "180 valid minutes in one mill state",
    Window.THIRTY_OPERATING_DAY: "30 operating days and a valid hour",
}


def averages_csv(arguments: argparse.Namespace) -> tuple[str, list[str]]:
    """The CSV, and notes on what was assumed or left out."""
    answers, window = dict(arguments.answer), Window(arguments.window)
    for key in answers:
        if key not in ANSWER_KEYS and not key.startswith(("code:", "column:", "value:", "word:")):
            raise Refusal(f'--answer has no key "{key}". The keys are {", ".join(ANSWER_KEYS)}.')
    settings = Settings(**{name: answers[name] for name in SETTINGS if name in answers})
    notes: list[str] = []
    try:
        log = _read(arguments, answers, notes)
    except Question as question:
        options = (shlex.quote(f"{question.key}={choice.value}") for choice in question.choices)
        raise Refusal(
            f"{question} Add one of: " + ", ".join(f"--answer {each}" for each in options)
        ) from None
    notes += log.summary + log.notes

    channel = log.channels[arguments.value]
    rows = average(Timeline([channel], log.operation, settings), channel, window)
    complete = rows[rows["complete"]]
    if rows.empty:
        notes.append("The log shows no operating time.")
    elif len(complete) < len(rows):
        needs = NEEDS.get(window, "valid data")
        notes.append(f"Left out for lack of {needs}: {len(rows) - len(complete):,} of {len(rows):,} periods.")
    if complete["in_progress"].any():
        notes.append("The log ends before the last period does.")
    return _csv(complete, window, with_mill=bool(arguments.mill)), notes


def _read(arguments: argparse.Namespace, answers: dict[str, str], notes: list[str]) -> MonitorLog:
    zone = monitor_log.parse_zone(arguments.timezone) if arguments.timezone else None
    named = [name for name in (arguments.value, arguments.operating, arguments.mill) if name]
    expected = [*named, *monitor_log.TIME_HEADINGS]
    content = read_at_most(arguments.log, limits.MAX_BYTES, "Split it by period.")
    table = read_table(content, arguments.log.name, expected=expected, answers=answers)
    layout = _layout(table, arguments, answers, notes)
    table = table.timed_by(monitor_log.find_column(table, layout.date))
    if "time_marks" not in answers:
        answers["time_marks"] = monitor_log.suggest_time_marks(table, layout)
        if answers["time_marks"] == "end":
            notes.append(
                "Times were taken to mark the end of each interval (--answer time_marks=start if not)."
            )
    try:
        return monitor_log.read_log(replace(table, answers=answers), layout, zone)
    except Question as question:
        if question.key != "date_order" or "date_order" in answers:
            raise
        shown = [order for order in DATE_ORDERS if _has_successive_days(table, layout, order)]
        if len(shown) != 1:
            raise

    (order,) = shown
    (other,) = set(DATE_ORDERS) - {order}
    notes.append(f"Dates were read {order}, as the days follow on (--answer date_order={other} if not).")
    return monitor_log.read_log(replace(table, answers=answers | {"date_order": order}), layout, zone)


def _has_successive_days(table: Table, layout: Layout, date_order: str) -> bool:
    ordered = replace(table, answers={**table.answers, "date_order": date_order})
    days = np.unique(ordered.timestamps(monitor_log.find_column(table, layout.date)).astype("M8[D]"))
    return bool((np.diff(days) == np.timedelta64(1, "D")).any())


def _layout(table: Table, arguments: argparse.Namespace, answers: dict[str, str], notes: list[str]) -> Layout:
    guess = monitor_log.suggest_layout(table, [arguments.value])
    taken = [table.column(name) for name in (arguments.value, arguments.operating, arguments.mill) if name]

    def column(key: str, guessed: str | None, purpose: str) -> str | None:
        if key in answers:
            return None if answers[key] in ("", "none") else answers[key]
        if not guessed or table.column(guessed) in taken:
            return None
        notes.append(f'Column "{guessed}" was read as {purpose} (--answer {key}=none if not).')
        return guessed

    flag = column("flag", guess.flags.get(arguments.value), "validity flags")
    startup = guess.startup_shutdown if arguments.window == Window.THIRTY_OPERATING_DAY else None
    if guess.operating and not arguments.operating:
        notes.append(f'Every row counts as operating time; --operating would use "{guess.operating}".')
    if guess.mill and not arguments.mill and arguments.window == Window.MINUTES_180:
        notes.append(f'The average never restarts for the raw mill; --mill would use "{guess.mill}".')
    declined = [guess.flags.get(arguments.value)] if answers.get("flag") in ("", "none") else []
    time = answers.get("time", None if "date" in answers else guess.time)
    return Layout(
        date=answers.get("date", guess.date),
        time=None if time == "none" else time,
        values=[arguments.value],
        flags={arguments.value: flag} if flag else {},
        operating=arguments.operating,
        mill=arguments.mill,
        ignored=[each for each in declined if each],
        startup_shutdown=column("startup_shutdown", startup, "startup and shutdown"),
    )


def _csv(rows: pd.DataFrame, window: Window, with_mill: bool) -> str:
    named_by, unit = PERIODS.get(window, ("start", "m"))
    times = rows[named_by].dt.tz_localize(None).to_numpy().astype(f"M8[{unit}]")
    count = (
        "valid_minutes"
        if window in (Window.HOUR, Window.MINUTES_180, Window.THREE_HOUR_BLOCK)
        else "valid_hours"
    )
    columns = {
        "period": [text.replace("T", " ") for text in np.datetime_as_string(times).tolist()],
        **({"mill": rows["mill"].tolist()} if with_mill else {}),
        count: [str(number) for number in rows[count].tolist()],
        # Twelve digits keep all that was measured and drop binary noise.
        "average": [f"{value:.12g}" for value in rows["value"].tolist()],
    }
    return "".join(",".join(row) + "\n" for row in [list(columns), *zip(*columns.values(), strict=True)])

"""The chain of checks and runs, as the day's page tabulates it."""

from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from stacktest.analyzers import values
from stacktest.analyzers.cells import Source
from stacktest.analyzers.models import AnalyzerDay
from stacktest.analyzers.selectors import LOGGER, Day
from stacktest.calc.analyzer_day.gases import CONVERTER, GASES
from stacktest.calc.analyzer_day.series import clock_text
from stacktest.calc.analyzer_day.windows import DIRECT, KINDS, POINT, RUN, Window, chain, of_kind
from stacktest.calc.trace.rounding import display


class Reading(NamedTuple):
    text: str
    url: str
    is_proposed: bool


def rows_url(day: AnalyzerDay, source: Source) -> str:
    query = {"file": source.role, "column": source.heading, "start": source.start, "end": source.end}
    return f"{reverse('analyzers:rows', args=[day.test_id, day.pk])}?{urlencode(query)}"


def _reading(day: Day, gas: str, window: Window | None) -> Reading | None:
    if window is None:
        return None
    series = day.channels[gas].of_stack_gas if window.kind == RUN else day.channels[gas]
    average = series.average(window.start, window.end)
    url = rows_url(day.record, values.source_of(day, LOGGER, day.headings[gas], window))
    text = "no reading" if average is None else f"{average:,.2f}" if abs(average) < 1 else display(average)
    return Reading(text, url, window not in day.confirmed)


def chain_rows(day: Day) -> list[dict[str, Any]]:
    """In the order of the day, with a column for each gas. A check that serves two runs is there once."""
    rows: dict[tuple[Window | None, ...], dict[str, Any]] = {}

    def add(label: str, detail: str, windows: dict[str, Window | None], is_run: bool = False) -> None:
        key = tuple(windows.get(gas) for gas in day.cylinders)
        if key in rows and label not in rows[key]["labels"]:
            rows[key]["labels"].append(label)
        elif any(key) and key not in rows:
            readings = [_reading(day, gas, windows.get(gas)) for gas in day.cylinders]
            rows[key] = {"labels": [label], "detail": detail, "readings": readings, "is_run": is_run}

    runs, last = of_kind(day.windows, RUN), Window(2**40, 2**40, "", RUN)
    for run in runs or [last]:
        chains = {gas: chain(day.windows, run, gas) for gas in day.cylinders}
        for level in GASES["thc"].levels:
            add(KINDS[DIRECT], f"{level} gas", {gas: each.direct.get(level) for gas, each in chains.items()})
        for each in of_kind(day.windows, CONVERTER):
            add(KINDS[CONVERTER], "NO₂ gas", {each.gas: each})
        for moment in ("before", "after"):
            if moment == "after" and runs:
                add(str(run), f"average, {run.period}", dict.fromkeys(chains, run), is_run=True)
            for name in ("zero", "upscale"):
                checks = {gas: each.checks[f"{name}_{moment}"] for gas, each in chains.items()}
                add(f"Check {moment} {run if runs else 'the first run'}", name, checks)
    for each in of_kind(day.windows, POINT):
        add(KINDS[POINT], f"from {clock_text(each.start)}", {each.gas: each})
    for row in rows.values():
        first, *others = row["labels"]
        row["label"] = ", ".join([first, *(label.removeprefix("Check ") for label in others)])
    return list(rows.values())

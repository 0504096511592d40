"""The tables that every periodic report draws on."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from stacktest.calc.averaging import DowntimeCause, ExcessCause, Settings, Verdict
from stacktest.calc.parameters import WINDOWS
from stacktest.monitoring.chart import chart_svg
from stacktest.monitoring.models import Event, Monitor
from stacktest.monitoring.reporting.period import Judged, Kind, Period
from stacktest.monitoring.reporting.statements import STATEMENTS
from stacktest.monitoring.reporting.tables import Claimed, Heading, Json, section, table
from stacktest.rendering.wording import capitalised, day, joined

NOT_GIVEN = "Not given"
_SPAN: list[Heading] = [("Start", "time"), ("End", "time"), ("Hours", "hours")]


def general(period: Period, *more: tuple[str, Any]) -> Json:
    unit, facility = period.unit, period.unit.facility
    place = joined(facility.street, facility.city, joined(facility.state, facility.postal_code, by=" "))
    controls = "; ".join(unit.control_devices.splitlines())
    rows = [
        ("Company", facility.owner or NOT_GIVEN),
        ("Facility", facility.name),
        ("Address", place or NOT_GIVEN),
        ("FRS ID and permit", joined(facility.frs_id, facility.permit) or NOT_GIVEN),
        ("Reporting period", f"{day(period.first)} to {day(period.last)}"),
        ("Process unit", joined(unit.name, unit.description, by=". ")),
        ("Control devices", controls or NOT_GIVEN),
        *more,
        ("Total operating time, hours", period.whole.operating_hours),
        ("Responsible official", joined(facility.official_name, facility.official_title) or "The signer"),
        ("Date of the report", "The date of the signature"),
        ("Time zone", str(period.log.timeline.zone)),
    ]
    return table("General", ["Item", ("Entry", "mixed")], [(name, value) for name, value in rows])


def limits(period: Period) -> Json:
    columns: list[Heading] = ["Limit", "Bound", ("Value", "limit"), "Units", "Applies to"]
    rows = [
        (
            *(joined(each.title, each.place), "at most" if each.direction == "maximum" else "at least"),
            *(
                period.guarded(each.parameter, each.value),
                each.unit,
                each.averaging,
                each.since,
                each.until,
                joined(each.source, each.cite, by="; "),
            ),
        )
        for each in period.limits
    ]
    return table("Limits", [*columns, ("From", "day"), ("To", "day"), "Source"], rows)


def monitors(period: Period) -> Json:
    rows = [
        (
            monitor.name,
            monitor.described.pollutant,
            monitor.instrument or NOT_GIVEN,
            monitor.audited_on or NOT_GIVEN,
        )
        for monitor in period.monitors
    ]
    columns: list[Heading] = [
        "Monitor",
        "Pollutant",
        "Make and model",
        ("Latest certification or audit", "day"),
    ]
    return table("Monitors", columns, rows)


def summaries(period: Period) -> list[Json]:
    """Hours by cause, with their total as a share of operating time."""

    def summary(sheet: str, name: str, causes: Sequence[str], of: Sequence[Monitor]) -> Json:
        rows = []
        for monitor in of:
            found = period.summaries[monitor]
            total, by_cause = getattr(found, name), getattr(found, f"{name}_by_cause")
            hours = [by_cause[cause].hours for cause in causes]
            rows.append((monitor.name, found.operating_hours, total.hours, total.percent, *hours))
        columns: list[Heading] = ["Monitor", ("Operating time, h", "hours"), ("Total, h", "hours")]
        columns += [("% of operating time", "percent"), *((f"{capitalised(c)}, h", "hours") for c in causes)]
        return table(sheet, columns, rows, caption=sheet, empty="No monitor has readings to show this.")

    limited = {each.monitor for each in period.judged if each.is_limited}
    return [
        summary(
            "Excess emissions", "excess", list(ExcessCause), [m for m in period.monitors if m in limited]
        ),
        summary(
            "Monitor downtime",
            "downtime",
            list(DowntimeCause),
            [m for m in period.monitors if m.described.continuous],
        ),
    ]


def span(period: Period, event: Event) -> tuple[Any, ...]:
    hours = None if event.from_records else period.hours_within(event)
    return period.local(event.start), period.local(event.end), hours


def _paragraphs(*texts: str) -> str:
    """What was typed in separate boxes stays apart."""
    return joined(*texts, by="\n")


def exceedances(period: Period, sheet: str, events: Sequence[Event], caption: str = "") -> Json:
    columns: list[Heading] = ["Monitor", *_SPAN, ("Worst average", "value"), ("Limit", "limit"), "Units"]
    rows = [
        (
            joined(str(event.monitor), f"raw mill {event.mill}" if event.mill in ("on", "off") else ""),
            *(*span(period, event), worst, period.guarded(event.parameter, event.limit), event.units),
            period.guarded(event.parameter, beyond),
        )
        for event in events
        for worst, beyond in [period.worst_within(event)]
    ]
    note = "The hours are operating time. They and the worst average are those within this period."
    return table(sheet, [*columns, ("% beyond", "percent")], rows, caption=caption, note=note)


def accounts(period: Period) -> Json:
    """What the plant says of each exceedance and deviation."""
    rows = [
        (
            str(event.monitor or event.title),
            *span(period, event),
            _paragraphs(capitalised(event.settled_cause or "unknown cause"), event.description),
            _paragraphs(
                event.action or NOT_GIVEN,
                event.result and f"Result: {event.result}",
                _follow_up(period, event),
            ),
        )
        for event in period.of_kind(Kind.EXCEEDANCE, Kind.DEVIATION)
    ]
    columns: list[Heading] = ["Event", *_SPAN, "Cause and description", "Action and result"]
    return table("Causes and actions", columns, rows, caption="Causes and corrective actions")


def _follow_up(period: Period, event: Event) -> str:
    steps = {
        "Inspected": event.inspected_on,
        "Agency told": event.notified_on,
        "Repeat test finished": event.retested_on,
        "Limit verified or reset": event.limit_reset_on,
    }
    said = [f"{step} {day(done)}." for step, done in steps.items() if done]
    # A firm's report does not name another firm's work.
    if event.retest and period.report.organisation_id in (
        event.retest.organisation_id,
        period.unit.facility.keeper_id,
    ):
        said.append(f"Repeat test: {event.retest}.")
    return _paragraphs(*said)


def malfunctions(period: Period) -> Json:
    events = [event for event in period.of_kind(Kind.EXCEEDANCE, Kind.DEVIATION) if event.malfunction]
    rows = [
        (*span(period, e), e.equipment or NOT_GIVEN, e.description, e.excess_estimate or NOT_GIVEN, e.action)
        for e in events
    ]
    columns: list[Heading] = [*_SPAN, "Equipment", "Cause", "Excess emissions and how estimated", "Action"]
    return table("Malfunctions", columns, rows, caption=f"Malfunctions that broke a limit: {len(events)}")


def downtime(period: Period, printed: bool) -> Json:
    rows = [
        (
            *(str(event.monitor), *span(period, event), capitalised(event.settled_cause or "unknown cause")),
            _paragraphs(
                f"Readings missed: {event.count}" if event.window == "reading" else "",
                event.description,
                event.action and f"Repair: {event.action}",
            ),
        )
        for event in period.of_kind(Kind.DOWNTIME)
    ]
    columns: list[Heading] = ["Monitor", *_SPAN, "Cause", "Description and repair"]
    return table("Downtime periods", columns, rows, caption="Each period of downtime", printed=printed)


def startups(period: Period) -> Json:
    answers = {True: "Yes", False: "No", None: ""}
    rows = [
        (
            event.get_kind_display(),
            *span(period, event),
            NOT_GIVEN if event.lacks else answers[event.controls_running],
            event.description,
        )
        for event in period.of_kind(Kind.STARTUP, Kind.SHUTDOWN)
    ]
    return table("Startups and shutdowns", ["Event", *_SPAN, "HAP controls running", "Description"], rows)


def side_by_side(
    sheet: str, judged: Sequence[Judged], heading: str = "Day", written: str = "%Y-%m-%d"
) -> Json:
    """A row for each day or month, and a column for each monitor."""
    values: dict[str, dict[int, float]] = {}
    beyond: dict[str, list[str]] = {}
    for at, each in enumerate(judged):
        for row in each.rows.to_dict("records"):
            name = format(row["since"], written)
            values.setdefault(name, {})[at] = row["value"] if row["complete"] else float("nan")
            if row["verdict"] == Verdict.EXCEEDS:
                beyond.setdefault(name, []).append(each.monitor.name)
            elif row["saved_by_rounding"]:
                beyond.setdefault(name, []).append(f"{each.monitor}, only before rounding")
    rows = [
        (name, *(values[name].get(at) for at in range(len(judged))), "; ".join(beyond.get(name, ())))
        for name in sorted(values)
    ]
    columns: list[Heading] = [(heading, "day"), *((joined(e.monitor.name, e.units), "value") for e in judged)]
    note = "A blank has too few data for an average. Periods without operation are left out."
    return table(sheet, [*columns, "Beyond its limit"], rows, note=note, empty="No readings.")


def listed(sheet: str, judged: Sequence[tuple[Judged, pd.DataFrame]], file: str = "") -> Json:
    """For a workbook: a row for each average."""
    columns: list[Heading] = [
        "Monitor",
        "Averaging",
        ("From", "time"),
        ("To", "time"),
        ("Average", "value"),
        "Units",
    ]
    columns += [
        ("At most", "value"),
        ("At least", "value"),
        "Verdict",
        ("Valid minutes", "count"),
        "Raw mill",
    ]
    rows = [
        (
            *(each.monitor.name, WINDOWS[each.window], row["start"], row["end"]),
            *(row["value"] if row["complete"] else None, each.units),
            *(Claimed(row[name]) if each.claimed else row[name] for name in ("maximum", "minimum")),
            row["verdict"] + " once rounded" * row["saved_by_rounding"],
            *(row["valid_minutes"], row["mill"]),
        )
        for each, chosen in judged
        for row in chosen.to_dict("records")
    ]
    return table(sheet, columns, rows, printed=False, file=file)


def charts(period: Period) -> Json:
    drawn = [
        {
            "caption": f"{each.monitor}: {WINDOWS[each.window]}",
            "claimed": each.claimed,
            "svg": chart_svg(
                each.series,
                period.start,
                period.end,
                period.of_kind(Kind.DOWNTIME, monitor=each.monitor),
                each.units,
            ),
        }
        for each in period.judged
        if each.is_limited
    ]
    return section("Charts", charts=drawn, text="" if drawn else "No averages were judged against a limit.")


def statements(period: Period) -> Json:
    given = period.report.statements
    rows = [
        (joined(item.label, item.cite, by="; "), given.get(key) or NOT_GIVEN)
        for key, item in STATEMENTS[period.report.form].items()
        if item.needed or given.get(key)
    ]
    return section("Statements", table("Statements", ["Item", "Statement"], rows))


def choices(period: Period) -> Json:
    """Where the rules are silent, the report says what was chosen."""
    windows = {each.window for each in period.judged}
    rows = period.log.timeline.settings.describe(windows)
    for each in period.judged:
        monitor = each.monitor
        if rule := Settings(hour_rule=monitor.hour_rule).hour_rule_in_words(each.window):
            rows.append((f"{monitor}: a valid hour needs", rule))
        if monitor.described.diluted:
            rows.append((f"{monitor}: the readings are", monitor.get_basis_display().lower()))
        if monitor.rounds:
            rows.append((f"{monitor}: averages are rounded", "to the standard's figures, 40 CFR 63.8(g)(4)"))
        if monitor.other_stacks:
            rows.append((f"{monitor}: added for other stacks", f"{monitor.other_stacks:g} lb/h"))
    return section("How the averages were worked out", table("Choices", ["Point", "Choice"], rows))

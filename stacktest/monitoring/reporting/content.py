"""A periodic report's content, and what it lacks."""

from collections.abc import Iterator

from django.urls import reverse

from stacktest.calc.averaging import DowntimeCause
from stacktest.documents.models import Content, Gap
from stacktest.monitoring.judging import is_stale
from stacktest.monitoring.models import Event, PeriodicReport
from stacktest.monitoring.reporting import carbon, cement, common, sludge
from stacktest.monitoring.reporting.period import Kind, Period
from stacktest.monitoring.reporting.statements import STATEMENTS
from stacktest.monitoring.reporting.tables import Json, section, table
from stacktest.rendering.wording import counted, day, listing

Form = PeriodicReport.Form
_STALE = "Readings or limits have changed since the averages were judged."
_EVENTS_NAMED = 10


def report_content(report: PeriodicReport) -> Content:
    period = Period(report)
    title, sections = {
        Form.SEMIANNUAL: (cement.TITLE, cement.sections),
        Form.ANNUAL: (sludge.TITLE, sludge.sections),
        Form.DEVIATION: ("Deviation report", _deviation_sections),
    }[Form(report.form)]
    first, *others = sections(period)
    lacking = [_STALE] if is_stale(report.unit) else []
    lacking += [*period.shortcomings(), *_missing_records(period)]
    incomplete = section("What the data do not show", table("Missing data", ["Shortcoming"], zip(lacking)))
    deviations = _deviations(period)
    others_exceed = report.form == Form.ANNUAL and sludge.exceeds(period)
    shortfalls = carbon.shortfalls(period)
    if deviations or others_exceed or shortfalls:
        outcome = "exceeds"
        found = (
            [f"Exceedances and deviations in the monitor records: {len(deviations)}."] if deviations else []
        )
        if others_exceed:
            found.append("A sludge analysis or a test result is over its limit.")
        if shortfalls:
            found.append(f"Less carbon was delivered than required in {counted(shortfalls, 'quarter')}.")
        headline = " ".join(found)
    elif lacking:
        outcome, headline = "indeterminate", "The data show no exceedance, but they are not complete."
    else:
        outcome, headline = "complies", "The data show no exceedance of a limit in this period."
    return {
        "title": title,
        "subject": f"{report.unit.facility}, {report.unit}",
        "firm": report.organisation.name,
        "rule": report.unit.rule.cite if report.unit.rule.part else "",
        "form": report.form,
        "period": [period.first.isoformat(), period.last.isoformat()],
        "period_words": f"{day(period.first)} to {day(period.last)}",
        "outcome": outcome,
        "headline": headline,
        "claimed": period.claims._asdict() if any(period.claims) else None,
        "sections": [first, *[incomplete] * bool(lacking), *others],
    }


def report_gaps(report: PeriodicReport) -> Iterator[Gap]:
    unit, period = report.unit, Period(report)
    monitoring, edit = (
        reverse("monitoring:unit", args=[unit.pk]),
        reverse("monitoring:edit_report", args=[report.pk]),
    )
    if report.period_end >= unit.facility.today():
        yield Gap("The reporting period has not ended.", edit, blocking=True)
    if is_stale(unit):
        yield Gap(_STALE, monitoring, blocking=True)
    yield from (Gap(text, monitoring) for text in period.shortcomings())
    records = reverse("facilities:profile", args=[unit.pk])
    yield from (Gap(text, records) for text in _missing_records(period))
    yield from (Gap(text, edit) for text in report.overlaps())
    for kind in Kind if report.form == Form.SEMIANNUAL else (Kind.EXCEEDANCE, Kind.DEVIATION, Kind.DOWNTIME):
        unwritten = [event for event in period.of_kind(kind) if event.lacks]
        for event in unwritten[:_EVENTS_NAMED]:
            yield Gap(f"{event}: give {listing(event.lacks)}.", event.get_absolute_url())
        if more := len(unwritten[_EVENTS_NAMED:]):
            listed = f"{reverse('monitoring:events', args=[unit.pk])}?kind={kind}"
            yield Gap(f"{kind.label}: write up {counted(more, 'more event')}.", listed)
    for key, item in STATEMENTS[report.form].items():
        if item.needed and not report.statements.get(key):
            yield Gap(f"State: {item.label.lower()}.", edit, item.cite)
    if report.form == Form.SEMIANNUAL:
        for monitor in period.monitors:
            if not (monitor.instrument and monitor.audited_on):
                text = f"{monitor}: give its make and model, and the date of its latest audit."
                yield Gap(
                    text,
                    reverse("monitoring:edit_monitor", args=[monitor.pk]),
                    "40 CFR 63.10(e)(3)(vi)(F) and (G)",
                )
        if not (unit.facility.owner and unit.facility.street):
            yield Gap(
                "Give the company's name and address.",
                unit.facility.get_absolute_url(),
                "40 CFR 63.10(e)(3)(vi)(A)",
            )


def _missing_records(period: Period) -> Iterator[str]:
    return sludge.shortcomings(period) if period.report.form == Form.ANNUAL else carbon.shortcomings(period)


def _deviations(period: Period) -> list[Event]:
    found = [*period.monitor_exceedances, *period.of_kind(Kind.DEVIATION)]
    if period.unit.rule_key == "cement":  # 40 CFR 63.1346(g)
        found += [e for e in period.of_kind(Kind.STARTUP) if e.controls_running is False]
    if period.unit.rule_key == "coating":
        found += [e for e in period.of_kind(Kind.DOWNTIME) if e.settled_cause != DowntimeCause.CALIBRATION]
    return found


def _deviation_sections(period: Period) -> list[Json]:
    averaged = [(each, each.rows) for each in period.judged if each.window != "reading"]
    missing = "Missing data are themselves a deviation, except in quality checks: 40 CFR 63.4568(a)(7)."
    return [
        section("Source and period", common.general(period)),
        section("Operating limits", common.limits(period)),
        section("Monitors", common.monitors(period)),
        section("Summary", *common.summaries(period)),
        section(
            "Deviations",
            common.exceedances(
                period, "Exceedances", period.monitor_exceedances, "Monitor averages outside a limit"
            ),
            common.accounts(period),
            common.malfunctions(period),
            common.listed("Averages", averaged),
        ),
        *carbon.sections(period),
        section(
            "Monitor downtime",
            common.downtime(period, printed=True),
            text=missing if period.unit.rule_key == "coating" else "",
        ),
        common.statements(period),
        common.charts(period),
        common.choices(period),
    ]

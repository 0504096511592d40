"""When results and periodic reports are due."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from stacktest.calc.dates.counting import Due, Period, fixed_day, months_after, set_period, written
from stacktest.calc.dates.sources import Source

_WITH_STATUS = "The notification of compliance status, 63.9(h)(2), is due with it."
TEST_REPORT = {
    "cement": Period(60, "day", "40 CFR 63.7(g)(1) and 63.1354(b)(11)", _WITH_STATUS),
    "coating": Period(60, "day", "40 CFR 63.4520(b)"),
}
OBSERVATION_REPORT = Period(30, "day", "40 CFR 63.10(d)(3) and 63.1354(b)(2)", _WITH_STATUS)
PPPPPP_REPORT = Period(60, "day", "40 CFR 63.11424(b)", _WITH_STATUS)
PART_63_REPORT = Period(60, "day", "40 CFR 63.7(g)(1)", _WITH_STATUS)
KKA_REPORT = Period(60, "day", "40 CFR 60.375a(b)")
BERYLLIUM_RESULTS = Period(30, "day", "40 CFR 61.33(d)")
_DETERMINED = "The results must be determined within 30 days, and sent within 15 days of that."
MERCURY_RESULTS = {
    "mercury": Period(45, "day", "40 CFR 61.53(d)(5)", _DETERMINED),
    "mercury_sludge": Period(45, "day", "40 CFR 61.54(f)", _DETERMINED),
}
MODELLING = Period(30, "day", "40 CFR 503.43(e)(2)")
LIMITS = Period(30, "day", "40 CFR 503.43(e)(4)")
CEMENT_SUMMARY = Period(60, "day", "40 CFR 63.1354(b)(9)")
KKA_EXCESS_EMISSIONS = Period(30, "day", "40 CFR 60.375a(c) and 60.7(c)")
PPPPPP_EXCESS_EMISSIONS = Period(30, "day", "40 CFR 63.11424(c) and 63.10(e)(3)(v)")
COATING_STATUS = Period(30, "day", "40 CFR 63.4510(c)")
MINERALS_SCRUBBER = Period(30, "day", "40 CFR 60.385(c) and (d)")

_ENDED = "sampling ended"
_FRIDAY = 4


def report_due(
    source: Source, ended: date, requirements: Collection[str] = (), failed: bool = False
) -> Due | None:
    """None where nothing counts from the test: part 60's first report shares the first test's deadline."""
    if period := set_period(source.counts, "report") or _report_period(source, requirements):
        return period.after(ended, _ENDED)
    if source.rule == "combustor":
        return _combustor_report(source, ended, failed)
    if source.rule != "sludge":
        return None
    if "beryllium" in requirements:
        return _beryllium_results(ended)
    return next(
        (each.after(ended, _ENDED) for key, each in MERCURY_RESULTS.items() if key in requirements), None
    )


def _report_period(source: Source, requirements: Collection[str]) -> Period | None:
    if source.observes_only(requirements):
        return OBSERVATION_REPORT
    if source.under_pppppp:
        return PPPPPP_REPORT
    if source.under_kka:
        return KKA_REPORT
    return TEST_REPORT.get(source.rule, PART_63_REPORT if source.part == "63" else None)


def _beryllium_results(ended: date) -> Due:
    determined = BERYLLIUM_RESULTS.after(ended, _ENDED)
    weekday = determined.day.weekday()
    day = determined.day + timedelta(7 - weekday if weekday >= _FRIDAY else 1)
    words = (
        f"{determined.arithmetic} The beryllium results must be determined by then, and sent by the next "
        f"business day after they are: at the latest {day:%A}, {written(day)}."
    )
    return Due(day, words, determined.cite)


def _combustor_report(source: Source, ended: date, failed: bool) -> Due:
    if failed:
        return missed_limit_report(source, ended).due.noting("A failed test goes with the semiannual report.")
    due = fixed_day(date(ended.year, 12, 31), 2, 1, _combustor_annual(source), "the year of the test ends")
    return due.noting("An annual test's results go with the annual report.")


def _combustor_annual(source: Source) -> str:
    return "40 CFR 60.1405" if source.under_aaaa else "40 CFR 60.1880"


def modelling_due(source: Source, modelled: date) -> Due:
    return (set_period(source.counts, "modelling") or MODELLING).after(modelled, "the modelling ended")


def limits_due(source: Source, modelled: date, tested: date) -> Due:
    period = set_period(source.counts, "limits") or LIMITS
    if tested >= modelled:
        return period.after(tested, _ENDED).noting(f"The modelling had ended on {written(modelled)}.")
    return period.after(modelled, "the modelling ended").noting(f"Sampling had ended on {written(tested)}.")


class Reporting(NamedTuple):
    title: str
    start: date
    end: date
    due: Due


def _half_year(day: date) -> tuple[date, date]:
    if day.month <= 6:
        return date(day.year, 1, 1), date(day.year, 6, 30)
    return date(day.year, 7, 1), date(day.year, 12, 31)


def periodic_report(source: Source, day: date) -> Reporting | None:
    """The report whose period holds `day`."""
    yearly = source.rule in ("sludge", "combustor")
    start, end = (date(day.year, 1, 1), date(day.year, 12, 31)) if yearly else _half_year(day)
    due = _periodic_due(source, end)
    if period := set_period(source.counts, "periodic"):
        due = period.after(end, "the period ends")
    title = f"Annual report, {end.year}" if yearly else f"Semiannual report, {start:%B} to {end:%B %Y}"
    return Reporting(title, start, end, due) if due else None


def _periodic_due(source: Source, end: date) -> Due | None:
    event = "the period ends"
    if source.rule == "cement":
        return CEMENT_SUMMARY.after(end, event)
    if source.rule == "sludge":
        due = fixed_day(end, 2, 19, "40 CFR 503.48", event)
        return due.noting("Only Class I facilities and larger publicly owned treatment works must file it.")
    if source.rule == "combustor":
        return fixed_day(end, 2, 1, _combustor_annual(source), event)
    if source.rule == "coating":
        return fixed_day(end, 7 if end.month == 6 else 1, 31, "40 CFR 63.4520(a)(1)", event)
    if source.rule == "minerals" and source.profile.exhaust == "scrubber":
        return MINERALS_SCRUBBER.after(end, event)
    if source.under_kka:
        return KKA_EXCESS_EMISSIONS.after(end, event)
    return PPPPPP_EXCESS_EMISSIONS.after(end, event) if source.under_pppppp else None


def initial_period_end(compliance_date: date) -> date:
    """A coating line's first 12 whole months, after which its semiannual reports begin: 63.4560(a)(3)."""
    return months_after(compliance_date.replace(day=1), 12 if compliance_date.day == 1 else 13) - timedelta(1)


def coating_status_due(compliance_date: date) -> Due:
    return COATING_STATUS.after(initial_period_end(compliance_date), "the initial compliance period ends")


def missed_limit_report(source: Source, day: date) -> Reporting:
    """A waste combustor owes one only for a half-year in which it missed a limit, as on `day`."""
    start, end = _half_year(day)
    cite = "40 CFR 60.1420" if source.under_aaaa else "40 CFR 60.1895"
    due = fixed_day(end, 8 if end.month == 6 else 2, 1, cite, "the half-year ends")
    return Reporting(f"Semiannual report of missed limits, {start:%B} to {end:%B %Y}", start, end, due)


def periodic_reports(source: Source, first: date, last: date) -> Iterator[Reporting]:
    """From the period that holds `first` to the one that holds `last`."""
    while first <= last and (reporting := periodic_report(source, first)):
        yield reporting
        first = reporting.end + timedelta(1)

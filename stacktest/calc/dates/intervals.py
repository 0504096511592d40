"""When a unit's first test is due, and each one after it."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from stacktest.calc.dates.counting import Due, Period, months_after, sooner, written
from stacktest.calc.dates.reports import coating_status_due
from stacktest.calc.dates.sources import Source
from stacktest.calc.rules.cement.stacks import side_sites
from stacktest.calc.rules.combustor import is_class_ii

CEMENT = {
    "pm": Period(13, "month", "40 CFR 63.1349(b)(1)(i) and (c)"),
    "dioxins": Period(31, "month", "40 CFR 63.1349(c)"),
    "hcl": Period(31, "month", "40 CFR 63.1349(c)"),
    "organic_hap": Period(30, "month", "40 CFR 63.1349(b)(7)(vii)", "Paragraph (c) allows a month more."),
}
# A monitor shows these at the kiln stack; a bypass or coal mill stack is sampled.
CEMENT_SIDE_STACKS = {
    "thc": Period(31, "month", "40 CFR 63.1350(i)(2) and 63.1349(c)"),
    "mercury": Period(
        13, "month", "40 CFR 63.1350(k)(5)",
        "Test no sooner than 11 months after the last. Two years below detection allow 30 months.",
    ),
}  # fmt: skip
COATING = Period(5, "year", "40 CFR 63.4560(a)(1)(ii) and (b)(1)(ii)")
KKA = Period(5, "year", "40 CFR 60.374a(b)")
PPPPPP = Period(5, "year", "40 CFR 63.11423(c)(4)")
# These rules gained their repeat tests by amendment, with a last day for the first one.
FIRST_REPEAT = {COATING: date(2023, 7, 7), PPPPPP: date(2026, 2, 23)}
HIGH_MERCURY = Period(1, "year", "40 CFR 61.55(a)", "Mercury was above 1.6 kg a day, half of its limit.")

COMBUSTOR_MONTHS, REDUCED_MONTHS, YEARS_TO_REDUCE = 13, 36, 3
_REDUCED = (
    "This Class II unit has complied for three consecutive years, so it may skip two. "
    "The annual report must give notice of that."
)
_MONTHS_TO_ANOTHER_YEAR = 9  # a test sooner than this repeats a year's, and adds no year


class Result(NamedTuple):
    """What one test showed of one requirement."""

    ended: date
    complied: bool = False  # false too while it is unknown
    percent_of_limit: float | None = None


def first_test_due(
    source: Source, started: date | None, at_capacity: date | None, compliance_date: date | None
) -> Due | None:
    """From whichever of the unit's dates its rule counts from. Under part 60 it binds the report too."""
    part = source.first_test_part
    if source.rule == "sludge":
        period = Period(90, "day", "40 CFR 61.33(a) and 61.53(d)(2)", "This is for beryllium and mercury.")
        return period.after(started, "startup") if started else None
    if source.rule == "combustor" and not source.under_aaaa:
        period = Period(180, "day", "40 CFR 60.1785(a)")
        return period.after(compliance_date, "the final compliance date") if compliance_date else None
    if part == "63":
        return _first_test_under_63(source, started, compliance_date)
    if part != "60":
        return None
    cite = "40 CFR 60.1295(a)" if source.rule == "combustor" else "40 CFR 60.8(a)"
    by_startup = Period(180, "day", cite).after(started, "startup") if started else None
    by_rate = (
        Period(60, "day", cite).after(at_capacity, "reaching maximum production") if at_capacity else None
    )
    return sooner(by_startup, by_rate) if by_startup and by_rate else by_startup or by_rate


def _first_test_under_63(source: Source, started: date | None, compliance_date: date | None) -> Due | None:
    day = compliance_date or started
    if day is None:
        return None
    event = "the compliance date" if compliance_date else "startup"
    due = Period(180, "day", "40 CFR 63.7(a)(2)").after(day, event)
    if source.rule != "coating":
        return due
    status = coating_status_due(day)
    return due.noting(f"The notification of compliance status follows ({status.cite}): {status.arithmetic}")


def next_test_due(source: Source, requirement: str, results: Sequence[Result]) -> Due | None:
    """`results` are the requirement's, oldest first. None where the rule asks for no further test."""
    period = _interval(source, requirement, results) if results else None
    if period is None:
        return None
    due = period.after(results[-1].ended, "the last test ended")
    if due.day < (first := FIRST_REPEAT.get(period, date.min)):
        words = f"{due.arithmetic} The rule allows until {written(first)} for the first repeat test."
        return Due(first, words, due.cite)
    return due


def _interval(source: Source, requirement: str, results: Sequence[Result]) -> Period | None:
    profile = source.profile
    if source.rule == "cement":
        return (CEMENT | CEMENT_SIDE_STACKS if side_sites(profile) else CEMENT).get(requirement)
    if source.rule == "coating":
        return None if requirement == "destruction" and profile.catalyst_plan else COATING
    if source.rule == "battery":
        return KKA if source.under_kka else PPPPPP if source.under_pppppp else None
    if source.rule == "sludge":
        high = requirement.startswith("mercury") and (results[-1].percent_of_limit or 0) > 50
        return HIGH_MERCURY if high else None
    if source.rule == "combustor" and not requirement.endswith("_reduction"):
        new = source.under_aaaa
        if is_class_ii(profile) and _complying_years(results) >= YEARS_TO_REDUCE:
            return Period(REDUCED_MONTHS, "month", f"40 CFR {'60.1305' if new else '60.1795'}(a)", _REDUCED)
        return Period(COMBUSTOR_MONTHS, "month", f"40 CFR {'60.1295' if new else '60.1785'}(b)")
    return None


def _complying_years(results: Sequence[Result]) -> int:
    """Since the last failure, or since an annual test was missed."""
    years, counted, previous = 0, date.min, date.min
    for result in results:
        missed = years < YEARS_TO_REDUCE and result.ended > months_after(previous, COMBUSTOR_MONTHS)
        if not result.complied:
            years = 0
        elif missed or not years:
            years, counted = 1, result.ended
        elif result.ended >= months_after(counted, _MONTHS_TO_ANOTHER_YEAR):
            years, counted = years + 1, result.ended
        previous = result.ended
    return years

"""When a unit's first test is due, and each one after it."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from stacktest.calc.dates.counting import Due, Period, months_after, sooner
from stacktest.calc.dates.sources import Source
from stacktest.calc.rules import get_rule
from stacktest.calc.rules.combustor import is_class_ii
from stacktest.calc.rules.combustor.capacity import AAAA, subpart_of

CEMENT = {
    "pm": Period(13, "month", "40 CFR 63.1349(b)(1)(i) and (c)"),
    "dioxins": Period(31, "month", "40 CFR 63.1349(c)"),
    "hcl": Period(31, "month", "40 CFR 63.1349(c)"),
    "organic_hap": Period(30, "month", "40 CFR 63.1349(b)(7)(vii)", "Paragraph (c) allows a month more."),
}
COATING = Period(5, "year", "40 CFR 63.4560(a)(1)(ii) and (b)(1)(ii)")
KKA = Period(5, "year", "40 CFR 60.374a(b)")
PPPPPP = Period(5, "year", "40 CFR 63.11423(c)")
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
    part = get_rule(source.rule).part
    if source.rule == "sludge":
        period = Period(90, "day", "40 CFR 61.33(a) and 61.53(d)(2)", "This is for beryllium and mercury.")
        return period.after(started, "startup") if started else None
    if source.rule == "combustor" and subpart_of(source.profile) is not AAAA:
        period = Period(180, "day", "40 CFR 60.1785(a)")
        return period.after(compliance_date, "the final compliance date") if compliance_date else None
    if part == "63":
        period = Period(180, "day", "40 CFR 63.7(a)(2)")
        if compliance_date:
            return period.after(compliance_date, "the compliance date")
        return period.after(started, "startup") if started else None
    if part != "60":
        return None
    cite = "40 CFR 60.1295(a)" if source.rule == "combustor" else "40 CFR 60.8(a)"
    by_startup = Period(180, "day", cite).after(started, "startup") if started else None
    by_rate = (
        Period(60, "day", cite).after(at_capacity, "reaching maximum production") if at_capacity else None
    )
    return sooner(by_startup, by_rate) if by_startup and by_rate else by_startup or by_rate


def next_test_due(source: Source, requirement: str, results: Sequence[Result]) -> Due | None:
    """`results` are the requirement's, oldest first. None where the rule asks for no further test."""
    period = _interval(source, requirement, results) if results else None
    return period.after(results[-1].ended, "the last test ended") if period else None


def _interval(source: Source, requirement: str, results: Sequence[Result]) -> Period | None:
    profile = source.profile
    if source.rule == "cement":
        return CEMENT.get(requirement)
    if source.rule == "coating":
        by_plan = profile.device == "catalytic" and profile.catalyst_option == "plan"
        return None if requirement == "destruction" and by_plan else COATING
    if source.rule == "battery":
        return KKA if source.under_kka else PPPPPP if profile.area_source else None
    if source.rule == "sludge":
        high = requirement.startswith("mercury") and (results[-1].percent_of_limit or 0) > 50
        return HIGH_MERCURY if high else None
    if source.rule == "combustor" and not requirement.endswith("_reduction"):
        new = subpart_of(profile) is AAAA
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

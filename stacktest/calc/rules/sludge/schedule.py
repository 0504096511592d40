"""When notices, tests and reports are due."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta

from stacktest.calc.dates.counting import Due, Period, fixed_day, months_after, written
from stacktest.calc.dates.schedule import PERIOD_ENDS, SAMPLING_ENDED, Result, Schedule
from stacktest.calc.rules.sludge.analyses import FREQUENCY_CITE, SludgeRecords, period_start, samples_needed
from stacktest.calc.rules.sludge.sheets import METALS

NOTICE = Period(30, "day", "40 CFR 503.43(e)(3)(ii)")
# Beryllium and mercury are tested under part 61, with 30 days' notice too.
PART_61_NOTICE = {"beryllium": "61.33(b)", "mercury": "61.53(d)(3)", "mercury_sludge": "61.54(b)"}
FIRST_TEST = Period(90, "day", "40 CFR 61.33(a) and 61.53(d)(2)", "This is for beryllium and mercury.")
HIGH_MERCURY = Period(1, "year", "40 CFR 61.55(a)", "Mercury was above 1.6 kg a day, half of its limit.")
BERYLLIUM_RESULTS = Period(30, "day", "40 CFR 61.33(d)")
_DETERMINED = "The results must be determined within 30 days, and sent within 15 days of that."
MERCURY_RESULTS = {
    "mercury": Period(45, "day", "40 CFR 61.53(d)(5)", _DETERMINED),
    "mercury_sludge": Period(45, "day", "40 CFR 61.54(f)", _DETERMINED),
}
_FRIDAY = 4
_PERIODS = {1: "year", 2: "half-year", 4: "quarter", 6: "pair of months", 12: "month"}


class SludgeSchedule(Schedule):
    reports_yearly = True

    def notice_period(self, requirements: Collection[str]) -> Period | None:
        sections = [section for key, section in PART_61_NOTICE.items() if key in requirements]
        if not sections:
            return NOTICE
        if "metals" in requirements:
            sections.insert(0, "503.43(e)(3)(ii)")
        return replace(NOTICE, cite=f"40 CFR {', '.join(sections)}")

    def first_test_due(
        self, started: date | None, at_capacity: date | None, compliance_date: date | None
    ) -> Due | None:
        return FIRST_TEST.after(started, "startup") if started else None

    def test_interval(self, requirement: str, results: Sequence[Result]) -> Period | None:
        high = requirement.startswith("mercury") and (results[-1].percent_of_limit or 0) > 50
        return HIGH_MERCURY if high else None

    def test_report_due(self, ended: date, requirements: Collection[str], failed: bool) -> Due | None:
        if "beryllium" in requirements:
            return _beryllium_results(ended)
        period = next((each for key, each in MERCURY_RESULTS.items() if key in requirements), None)
        return period.after(ended, SAMPLING_ENDED) if period else None

    def periodic_due(self, end: date) -> Due | None:
        due = fixed_day(end, 2, 19, "40 CFR 503.48", PERIOD_ENDS)
        return due.noting("Only Class I facilities and larger publicly owned treatment works must file it.")

    def next_sample(self, records: SludgeRecords, since: date, today: date) -> tuple[str, Due] | None:
        """In the period after the last analysis of every metal, but in none that ended before `since`."""
        samples = samples_needed(records)
        if samples is None:
            return None
        months, start = 12 // samples, period_start(since, samples)
        words = f"The sludge is sampled once in each calendar {_PERIODS[samples]}."
        if last := _last_analyzed(records, today):
            start = max(start, months_after(period_start(last, samples), months))
            words += f" All five metals have been analyzed up to {written(last)}."
        due = months_after(start, months) - timedelta(1)
        words += f" The period that begins on {written(start)} ends on {due:%A}, {written(due)}."
        cite = "Permit" if records.permit_samples else FREQUENCY_CITE
        return "Sample the sludge for metals", Due(due, words, cite)


def _last_analyzed(records: SludgeRecords, today: date) -> date | None:
    """Of the metal that has gone longest without. None if one has never been analyzed."""
    dated = [(row.date, row) for row in records.analyses if row.date and row.date <= today]
    days = [[day for day, row in dated if getattr(row, metal.lower()) is not None] for metal in METALS]
    return min(map(max, days)) if all(days) else None


def _beryllium_results(ended: date) -> Due:
    determined = BERYLLIUM_RESULTS.after(ended, SAMPLING_ENDED)
    weekday = determined.day.weekday()
    day = determined.day + timedelta(7 - weekday if weekday >= _FRIDAY else 1)
    words = (
        f"{determined.arithmetic} The beryllium results must be determined by then, and sent by the next "
        f"business day after they are: at the latest {day:%A}, {written(day)}."
    )
    return Due(day, words, determined.cite)

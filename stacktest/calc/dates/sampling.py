"""When an incinerator's sludge must next be sampled for metals."""

from datetime import date, timedelta

from stacktest.calc.dates.counting import Due, months_after, written
from stacktest.calc.rules.sludge.analyses import FREQUENCY_CITE, SludgeRecords, period_start, samples_needed
from stacktest.calc.rules.sludge.sheets import METALS

_PERIODS = {1: "year", 2: "half-year", 4: "quarter", 6: "pair of months", 12: "month"}


def next_sample_due(records: SludgeRecords, since: date, today: date) -> Due | None:
    """In the period after the last analysis of every metal, but in none that ended before `since`."""
    samples = samples_needed(records)
    if samples is None:
        return None
    months, start = 12 // samples, period_start(since, samples)
    words = f"The sludge is sampled once in each calendar {_PERIODS[samples]}."
    if last := _last_analysed(records, today):
        start = max(start, months_after(period_start(last, samples), months))
        words += f" All five metals have been analysed up to {written(last)}."
    due = months_after(start, months) - timedelta(1)
    words += f" The period that begins on {written(start)} ends on {due:%A}, {written(due)}."
    return Due(due, words, "Permit" if records.permit_samples else FREQUENCY_CITE)


def _last_analysed(records: SludgeRecords, today: date) -> date | None:
    """Of the metal that has gone longest without. None if one has never been analysed."""
    dated = [(row.date, row) for row in records.analyses if row.date and row.date <= today]
    days = [[day for day, row in dated if getattr(row, metal.lower()) is not None] for metal in METALS]
    return min(map(max, days)) if all(days) else None

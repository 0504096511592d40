"""The last day to give notice of a test, or of its new date."""

from collections.abc import Collection
from datetime import date

from stacktest.calc.dates.counting import Due, Period, set_period
from stacktest.calc.dates.sources import Source

NOTICE = {
    "60": Period(30, "day", "40 CFR 60.8(d)"),
    "63": Period(60, "day", "40 CFR 63.7(b)(1) and 63.9(e)"),
    "503": Period(30, "day", "40 CFR 503.43(e)(3)(ii)"),
}
OBSERVATION_NOTICE = Period(30, "day", "40 CFR 63.9(f) and 63.1353(b)(3)")
# A sludge incinerator's beryllium and mercury are tested under part 61, with 30 days' notice too.
PART_61 = {"beryllium": "61.33(b)", "mercury": "61.53(d)(3)", "mercury_sludge": "61.54(b)"}
DELAY_60 = Period(7, "day", "40 CFR 60.8(d)", "The agency may agree to a date at shorter notice.")
DELAY_63 = Period(
    1, "day", "40 CFR 63.7(b)(2)",
    "Give it without delay. This holds only for an unforeseeable cause beyond the owner's control.",
)  # fmt: skip
PLAN_ANSWER = Period(30, "day", "40 CFR 63.7(c)(3)(i)")


def notice_due(source: Source, start: date, requirements: Collection[str] = ()) -> Due | None:
    """None for a unit under no rule, unless its permit or agency has set a period."""
    period = set_period(source.counts, "notice") or _rule_period(source, requirements)
    return period.before(start, "the test starts") if period else None


def _rule_period(source: Source, requirements: Collection[str]) -> Period | None:
    period = OBSERVATION_NOTICE if source.observes_only(requirements) else NOTICE.get(source.part)
    sections = [section for key, section in PART_61.items() if key in requirements]
    if period and source.rule == "sludge" and sections:
        cites = ["503.43(e)(3)(ii)"] * ("metals" in requirements) + sections
        return Period(period.count, "day", f"40 CFR {', '.join(cites)}")
    return period


def rescheduling_due(
    source: Source, notified: date, start: date, requirements: Collection[str] = (), timely: bool = True
) -> Due | None:
    """Of a test that the agency was told would start on `notified`, and now starts on `start`.

    The shorter periods for a delay follow only a `timely` notice.
    """
    if not timely:
        due = notice_due(source, start, requirements)
        return due and due.noting(
            "The earlier notice was late or was returned, so this one needs the full period."
        )
    if start > notified and source.part == "60":
        return DELAY_60.before(start, "the delayed test starts")
    if start > notified and source.part == "63":
        return DELAY_63.before(notified, "the test was to start")
    due = notice_due(source, start, requirements)
    if start < notified:
        return due and due.noting("A test that is brought forward needs full notice.")
    return due and due.noting("No shorter notice is provided for a delayed test.")

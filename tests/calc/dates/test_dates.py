"""Expected dates are counted on a calendar, apart from the code."""

from datetime import date

import pytest

from stacktest.calc.dates.counting import DayCount, Period, months_after
from stacktest.calc.dates.schedule import Result
from stacktest.calc.rules import get_rule

day = date.fromisoformat


def source(rule, counts=None, **profile):
    return get_rule(rule).schedule(
        get_rule(rule).part, get_rule(rule).profile.model_validate(profile), counts or {}
    )


CEMENT, SLUDGE, MINERALS = source("cement"), source("sludge"), source("minerals", exhaust="scrubber")
KKA = source("battery", commenced="2023-01-01", plant_capacity=20, area_source=False)
KK = source("battery", commenced="1990-01-01", plant_capacity=20, area_source=False)
AREA_SOURCE = source("battery", commenced="1975-01-01", plant_capacity=20, area_source=True)
BYPASSED = source("cement", bypass="separate")
CLASS_II = source("combustor", commenced="2005-01-01", charge_rate=5, other_capacity=130)
CLASS_I = source("combustor", commenced="2005-01-01", charge_rate=5, other_capacity=131)


@pytest.mark.parametrize(
    ("unit", "start", "last_day"),
    [
        (MINERALS, "2025-06-10", "2025-05-11"),
        (SLUDGE, "2025-06-10", "2025-05-11"),
        (CEMENT, "2025-06-10", "2025-04-11"),
        (KK, "2025-06-10", "2025-05-11"),
        (source("battery", area_source=True), "2025-06-10", "2025-04-11"),
        (MINERALS, "2024-03-30", "2024-02-29"),
        (MINERALS, "2025-03-30", "2025-02-28"),
        (CEMENT, "2024-03-01", "2024-01-01"),
        (CEMENT, "2025-03-01", "2024-12-31"),
    ],
)
def test_last_day_to_give_notice(unit, start, last_day):
    assert unit.notice_due(day(start)).day == day(last_day)


def test_a_report_stays_due_on_a_sunday_and_shows_its_arithmetic():
    due = CEMENT.report_due(day("2025-06-11"))
    assert due.day == day("2025-08-10")
    assert due.arithmetic == (
        "60 days after sampling ended on June 11, 2025 is Sunday, August 10, 2025. "
        "The notification of compliance status, 63.9(h)(2), is due with it."
    )
    assert "63.7(g)(1)" in due.cite


def test_sludge_limits_count_from_the_later_of_modeling_and_test():
    assert get_rule("sludge").dispersion.results_due({}, day("2025-03-03")).day == day("2025-04-02")
    assert get_rule("sludge").dispersion.limits_due({}, day("2025-03-03"), day("2025-03-20")).day == day(
        "2025-04-19"
    )
    assert get_rule("sludge").dispersion.limits_due({}, day("2025-03-20"), day("2025-03-03")).day == day(
        "2025-04-19"
    )


def test_a_sludge_notice_cites_part_61_for_beryllium():
    assert SLUDGE.notice_due(day("2025-06-10"), ["beryllium"]).cite == "40 CFR 61.33(b)"


@pytest.mark.parametrize(
    ("unit", "new_start", "last_day"),
    [
        (MINERALS, "2025-07-15", "2025-07-08"),
        (CEMENT, "2025-07-15", "2025-06-09"),
        (SLUDGE, "2025-07-15", "2025-06-15"),
        (MINERALS, "2025-06-05", "2025-05-06"),
        (CEMENT, "2025-06-05", "2025-04-06"),
    ],
)
def test_each_part_has_its_own_rule_for_moving_a_test_of_10_june(unit, new_start, last_day):
    assert unit.rescheduling_due(day("2025-06-10"), day(new_start)).day == day(last_day)


def test_a_permit_sets_a_day_count_and_is_cited_for_it():
    counts = {"notice": DayCount(45, "Permit 7, condition 3")}
    assert source("permit").notice_due(day("2025-06-10")) is None
    for rule in ("permit", "cement"):
        due = source(rule, counts).notice_due(day("2025-06-10"))
        assert (due.day, due.cite) == (day("2025-04-26"), "Permit 7, condition 3")


@pytest.mark.parametrize(
    ("unit", "ended", "requirements", "failed", "due"),
    [
        (KKA, "2023-12-31", [], False, "2024-02-29"),
        (AREA_SOURCE, "2025-06-11", ["lead"], False, "2025-08-10"),
        (CEMENT, "2025-06-11", ["opacity"], False, "2025-07-11"),
        (CEMENT, "2025-06-11", ["opacity", "organic_hap"], False, "2025-08-10"),
        (KK, "2025-06-11", [], False, None),
        (MINERALS, "2025-06-11", [], False, None),
        (SLUDGE, "2025-06-11", ["metals"], False, None),
        (SLUDGE, "2025-06-10", ["beryllium", "mercury"], False, "2025-07-11"),
        (SLUDGE, "2025-06-11", ["beryllium"], False, "2025-07-14"),  # day 30 is a Friday
        (SLUDGE, "2025-06-11", ["mercury"], False, "2025-07-26"),
        (CLASS_I, "2025-01-15", [], False, "2026-02-01"),
        (CLASS_I, "2025-06-30", [], True, "2025-08-01"),
        (CLASS_I, "2025-07-01", [], True, "2026-02-01"),
    ],
)
def test_test_reports(unit, ended, requirements, failed, due):
    found = unit.report_due(day(ended), requirements, failed)
    assert (found and found.day) == (due and day(due))


@pytest.mark.parametrize(
    ("unit", "within", "due"),
    [
        (CEMENT, "2025-06-30", "2025-08-29"),
        (CEMENT, "2023-07-01", "2024-02-29"),
        (CEMENT, "2024-12-31", "2025-03-01"),
        (SLUDGE, "2025-01-01", "2026-02-19"),
        (source("coating"), "2025-03-01", "2025-07-31"),
        (source("coating"), "2025-09-01", "2026-01-31"),
        (CLASS_II, "2025-05-05", "2026-02-01"),
        (MINERALS, "2025-05-05", "2025-07-30"),
        (KKA, "2025-12-31", "2026-01-30"),
        (AREA_SOURCE, "2025-01-01", "2025-07-30"),
    ],
)
def test_periodic_reports(unit, within, due):
    assert unit.periodic_report(day(within)).due.day == day(due)


def test_periods_follow_each_other_and_some_rules_have_none():
    ends = [each.end for each in CEMENT.periodic_reports(day("2024-06-30"), day("2025-01-01"))]
    assert ends == [day("2024-06-30"), day("2024-12-31"), day("2025-06-30")]
    assert KK.periodic_report(day("2025-01-01")) is None


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2023-01-31", 13, "2024-02-29"),
        ("2024-01-31", 13, "2025-02-28"),
        ("2024-02-29", 60, "2029-02-28"),
        ("2024-11-30", 13, "2025-12-30"),
        ("2025-03-31", 31, "2027-10-31"),
    ],
)
def test_months_end_where_the_month_does(start, months, end):
    assert months_after(day(start), months) == day(end)


def passes(*days):
    return [Result(day(each.rstrip("!")), not each.endswith("!")) for each in days]


@pytest.mark.parametrize(
    ("unit", "requirement", "due"),
    [
        (CEMENT, "pm", "2026-07-11"),
        (CEMENT, "dioxins", "2028-01-11"),
        (CEMENT, "thc", None),
        (CEMENT, "mercury", None),
        (BYPASSED, "thc", "2028-01-11"),
        (BYPASSED, "mercury", "2026-07-11"),
        (AREA_SOURCE, "lead", "2030-06-11"),
        (source("coating", device="thermal"), "destruction", "2030-06-11"),
        (source("coating", device="catalytic", catalyst_option="plan"), "destruction", None),
        (source("coating", device="catalytic", catalyst_option="plan"), "capture", "2030-06-11"),
        (KKA, "lead", "2030-06-11"),
        (KK, "lead", None),
        (SLUDGE, "metals", None),
    ],
)
def test_next_test(unit, requirement, due):
    found = unit.next_test_due(requirement, passes("2025-06-11"))
    assert (found and found.day) == (due and day(due))


def test_sludge_mercury_is_yearly_only_above_half_its_limit():
    assert SLUDGE.next_test_due("mercury", [Result(day("2025-06-11"), True, 50)]) is None
    assert SLUDGE.next_test_due("mercury", [Result(day("2025-06-11"), True, 50.1)]).day == day("2026-06-11")


THREE_YEARS = ("2020-05-01", "2021-05-20", "2022-06-01")


@pytest.mark.parametrize(
    ("unit", "tests", "due"),
    [
        (CLASS_II, THREE_YEARS[:2], "2022-06-20"),
        (CLASS_II, THREE_YEARS, "2025-06-01"),
        (CLASS_I, THREE_YEARS, "2023-07-01"),
        (CLASS_II, (*THREE_YEARS, "2025-05-15"), "2028-05-15"),
        (CLASS_II, (*THREE_YEARS, "2025-05-15!"), "2026-06-15"),
        (CLASS_II, (*THREE_YEARS, "2025-05-15!", "2026-05-01", "2027-05-01"), "2028-06-01"),
        (CLASS_II, ("2020-05-01", "2020-07-01", "2020-09-01"), "2021-10-01"),
        (CLASS_II, ("2018-05-01", "2021-05-20", "2022-06-01"), "2023-07-01"),
    ],
)
def test_a_class_ii_combustor_earns_and_loses_the_reduced_schedule(unit, tests, due):
    assert unit.next_test_due("lead", passes(*tests)).day == day(due)


def test_the_first_test_takes_the_earlier_of_part_60s_two_limits():
    assert MINERALS.first_test_due(day("2025-01-01"), day("2025-02-01"), None).day == day("2025-04-02")
    assert MINERALS.first_test_due(day("2025-01-01"), day("2025-06-01"), None).day == day("2025-06-30")
    assert CEMENT.first_test_due(None, None, day("2015-09-09")).day == day("2016-03-07")
    assert CEMENT.first_test_due(None, None, None) is None


def test_a_pm_cpms_exceedance_starts_four_clocks():
    dues = {
        duty.key: duty.due(day("2024-01-30")).day.isoformat() for duty in CEMENT.follow_ups["pm_cpms"].duties
    }
    assert dues == {
        "inspect": "2024-02-01",
        "notify": "2024-02-01",
        "retest": "2024-02-29",
        "reset": "2024-03-15",
    }


def test_the_repeat_test_is_due_with_the_annual_test_if_that_is_sooner():
    annual = Period(13, "month", "").after(day("2023-01-10"), "the last test ended")
    retest = next(duty for duty in CEMENT.follow_ups["pm_cpms"].duties if duty.key == "retest")
    assert retest.due(day("2024-01-30"), annual).day == day("2024-02-10")


def test_cement_opacity_on_its_own_takes_30_days_notice():
    assert CEMENT.notice_due(day("2025-06-10"), ["opacity"]).day == day("2025-05-11")
    assert CEMENT.notice_due(day("2025-06-10"), ["opacity", "organic_hap"]).day == day("2025-04-11")


@pytest.mark.parametrize(
    ("unit", "requirement", "last", "due"),
    [
        (AREA_SOURCE, "lead", "2012-05-01", "2026-02-23"),
        (AREA_SOURCE, "lead", "2021-02-24", "2026-02-24"),
        (source("coating", device="thermal"), "destruction", "2007-09-01", "2023-07-07"),
    ],
)
def test_no_repeat_test_is_due_before_the_rule_asked_for_one(unit, requirement, last, due):
    assert unit.next_test_due(requirement, passes(last)).day == day(due)


def test_a_battery_plant_outside_part_60_takes_part_63s_first_test():
    dates = day("2025-01-01"), day("2025-02-01"), None
    assert AREA_SOURCE.first_test_due(*dates).day == day("2025-06-30")
    under_both = source("battery", commenced="2024-01-01", plant_capacity=20, area_source=True)
    assert under_both.first_test_due(*dates).day == day("2025-04-02")


@pytest.mark.parametrize(
    ("started", "status"), [("2025-03-01", "March 30, 2026"), ("2025-03-02", "April 30, 2026")]
)
def test_a_coating_lines_compliance_status_is_due_30_days_after_its_first_12_whole_months(started, status):
    assert source("coating").first_test_due(day(started), None, None).arithmetic.endswith(f"{status}.")


FIVE_METALS = dict.fromkeys(("lead", "arsenic", "cadmium", "chromium", "nickel"), "<2")
IN_MARCH = {"date": "2025-03-04", **FIVE_METALS}


@pytest.mark.parametrize(
    ("records", "due"),
    [
        ({"analyses": [IN_MARCH]}, None),
        ({"fired": "289", "analyses": [IN_MARCH]}, "2026-12-31"),
        ({"fired": "290", "analyses": [IN_MARCH]}, "2025-06-30"),
        ({"fired": "1500", "analyses": [IN_MARCH]}, "2025-06-30"),
        ({"fired": "15000", "analyses": [IN_MARCH]}, "2025-04-30"),
        ({"fired": "15000", "permit_samples": "2", "analyses": [IN_MARCH]}, "2025-12-31"),
        ({"fired": "15000", "analyses": [IN_MARCH, {"date": "2025-04-02", "lead": "5"}]}, "2025-04-30"),
        ({"fired": "15000", "analyses": [IN_MARCH, {"date": "2052-04-02", **FIVE_METALS}]}, "2025-04-30"),
        ({"fired": "1500", "analyses": [{"date": "2019-01-01", **FIVE_METALS}]}, "2024-02-29"),
        ({"fired": "1500"}, "2024-02-29"),
    ],
)
def test_the_sludge_is_sampled_in_the_period_after_its_last_whole_analysis(records, due):
    found = SLUDGE.next_sample(
        get_rule("sludge").records.model_validate(records), day("2024-01-15"), day("2025-05-01")
    )
    assert (found and found[1].day) == (due and day(due))

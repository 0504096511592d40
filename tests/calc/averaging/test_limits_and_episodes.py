from decimal import Decimal

import pytest

from stacktest.calc import averaging
from stacktest.calc.averaging import (
    DowntimeCause,
    Episode,
    ExcessCause,
    Flag,
    Limit,
    Operation,
    Settings,
    Timeline,
    Trigger,
    Window,
    average,
    judge,
    summarize,
)
from tests.calc.averaging.channels import ABSENT, at, channel

TEN = Limit(at(0), maximum=Decimal(10))


def judged(values, limits, window=Window.HOUR, step=60, settings=None, **states):
    readings, chosen = channel(values, step), Settings(**settings or {})
    timeline = Timeline([readings], Operation(**{k: channel(v, step) for k, v in states.items()}), chosen)
    return timeline, judge(average(timeline, readings, window), limits, chosen)


def verdicts(*arguments, **keywords):
    return judged(*arguments, **keywords)[1]["verdict"].tolist()


def spans(episodes):
    return [(episode.start, episode.end, episode.hours) for episode in episodes]


@pytest.mark.parametrize("number", ["0.1", "0.07", "10.46371", "1664.25", "46.8625"])
def test_an_average_equal_to_its_limit_complies_whatever_the_binary_noise(number):
    limit = Limit(at(0), maximum=Decimal(number), minimum=Decimal(number))
    assert verdicts([float(number)] * 43_200, [limit], Window.THIRTY_OPERATING_DAY, 1)[-1] == "complies"


def test_one_reading_in_a_month_just_over_the_limit_exceeds():
    assert verdicts([10] * 43_199 + [10.001], [TEN], Window.THIRTY_OPERATING_DAY, 1)[-1] == "exceeds"


def test_each_average_meets_the_limit_of_its_time_and_an_exempt_period_has_none():
    limits = [Limit(at(3)), Limit(at(2), maximum=Decimal(12)), Limit(at(1), maximum=Decimal(10))]
    assert verdicts([11, 11, 11, 99, None], limits) == [
        "no limit",
        "exceeds",
        "complies",
        "no limit",
        "incomplete",
    ]


def test_a_limit_that_changes_inside_a_period_applies_as_set():
    limits = [TEN, Limit(at(2), maximum=Decimal(12))]
    assert verdicts([11] * 4, limits, Window.FOUR_HOUR_BLOCK) == ["complies"]
    assert verdicts([11] * 4, limits, Window.FOUR_HOUR_BLOCK, settings={"limit_in_force": "start"}) == [
        "exceeds"
    ]


def test_each_mill_state_has_its_limit_and_an_unknown_state_must_meet_both():
    limits = [Limit(at(0), maximum=Decimal(450), mill="off"), Limit(at(0), maximum=Decimal(300), mill="on")]
    assert verdicts([400] * 3, limits, mill=[None, 1, 0]) == ["exceeds", "exceeds", "complies"]


def test_startup_may_run_ten_percent_over():
    limit = Limit(at(0), maximum=Decimal(300), startup_allowance_percent=Decimal(10))
    assert verdicts([330, 331, 330], [limit], startup_shutdown=[1, 1, 0]) == [
        "complies",
        "exceeds",
        "exceeds",
    ]


def test_scrubber_readings_against_their_band():
    band = Limit(at(0), minimum=Decimal("3.69"), maximum=Decimal("4.51"))
    assert judged([3.69, 4.51, 3.68, 4.52], [band], Window.READING, 15)[1]["side"].tolist() == [
        "",
        "",
        "below",
        "above",
    ]


def test_daily_combustion_temperature_against_the_20_percent_ceiling():
    ceiling = Limit(at(0), maximum=Decimal(1800))
    assert verdicts([1800] * 24 + [1801] * 24, [ceiling], Window.DAY) == ["complies", "exceeds"]


def test_suction_is_compared_by_size():
    assert verdicts([-2.5, -1.5], [Limit(at(0), minimum=Decimal(-2), by_size=True)]) == [
        "complies",
        "exceeds",
    ]


def test_rounding_to_the_limits_digits_is_flagged_when_it_saves_an_average():
    rows = judged([24, 24.5, 24.6], [Limit(at(0), maximum=Decimal(24), significant_digits=2)])[1]
    assert rows["verdict"].tolist() == ["complies", "complies", "exceeds"]
    assert rows["saved_by_rounding"].tolist() == [False, True, False]


def test_exactly_ten_percent_over_is_ten():
    assert judged([3.3], [Limit(at(0), maximum=Decimal(3))])[1]["percent_beyond"].tolist() == [10]


def test_an_exceedance_spans_idle_time_but_not_a_complying_average():
    first, second = averaging.exceedances(*judged([11, 0, 14, 9, 12], [TEN], operating=[1, 0, 1, 1, 1]))
    assert spans([first, second]) == [(at(0), at(3), 2), (at(4), at(5), 1)]
    assert (first.count, first.worst, first.limit, first.percent_beyond) == (2, 14, 10, 40)


@pytest.mark.parametrize(("excess_time", "first_day"), [("newest", 30), ("window", 1)])
def test_an_exceeded_30_day_average_counts_its_last_day_or_all_of_them(excess_time, first_day):
    values = [10] * 720 + [11] * 48
    found = judged(values, [TEN], Window.THIRTY_OPERATING_DAY, settings={"excess_time": excess_time})
    assert spans(averaging.exceedances(*found)) == [(at(first_day * 24), at(768), 768 - first_day * 24)]


def test_downtime_is_split_by_cause_and_only_while_operating():
    readings = channel([1, Flag.CALIBRATION, Flag.OUT_OF_CONTROL, Flag.MALFUNCTION, ABSENT, 1, None])
    timeline = Timeline([readings], Operation(operating=channel([1, 1, 1, 1, ABSENT, 1, 0])))
    assert [(s.hours, s.cause) for s in averaging.downtime(timeline, readings, Window.HOUR)] == [
        (1, DowntimeCause.CALIBRATION),
        (2, DowntimeCause.MONITOR_MALFUNCTION),
        (1, DowntimeCause.UNKNOWN),
    ]


@pytest.mark.parametrize(
    ("settings", "hours"),
    [({}, 1), ({"downtime_basis": "minutes"}, 1.25), ({"startup_downtime": "excused"}, 0)],
)
def test_downtime_settings(settings, hours):
    readings = channel([None] * 4 + [1, 1, 1, Flag.CALIBRATION], 15)
    timeline = Timeline([readings], Operation(startup_shutdown=channel([1, 0])), Settings(**settings))
    assert sum(episode.hours for episode in averaging.downtime(timeline, readings, Window.HOUR)) == hours


@pytest.mark.parametrize(
    ("gaps", "operated", "unrecorded"), [("short", 5, [24]), ("always", 29, []), ("never", 3, [2, 24])]
)
def test_a_gap_is_operating_time_or_is_shown_as_unrecorded(gaps, operated, unrecorded):
    timeline = Timeline(
        [channel([1, ABSENT, ABSENT, 1, *[ABSENT] * 24, 1])], settings=Settings(log_gaps=gaps)
    )
    summary = summarize(timeline, at(0), at(29), [], [])
    assert (summary.operating_hours, summary.unrecorded_hours) == (operated, sum(unrecorded))


def test_startups_are_listed():
    timeline = Timeline(
        [channel([1] * 4)], Operation(mill=channel([0, 1, 0, 0]), startup_shutdown=channel([1, 0]))
    )
    assert spans(averaging.startup_episodes(timeline)) == [(at(0), at(1), 1)]


@pytest.mark.parametrize(
    ("excess", "down", "triggers"),
    [
        (0, 4.9, []),
        (0.9, 0, [Trigger.ANY_EVENT]),
        (1, 5, [Trigger.EXCESS_1_PERCENT, Trigger.DOWNTIME_5_PERCENT, Trigger.ANY_EVENT]),
        (0, 10, [Trigger.DOWNTIME_5_PERCENT, Trigger.DOWNTIME_10_PERCENT]),
    ],
)
def test_the_triggers_for_a_full_report(excess, down, triggers):
    events = ([Episode(at(0), at(hours), hours)] if hours else [] for hours in (excess, down))
    summary = summarize(Timeline([channel([1] * 100)]), at(0), at(100), *events)
    assert list(summary.triggers) == triggers
    assert (summary.excess.percent, summary.downtime.percent) == (excess, down)


def test_a_summary_clips_events_to_the_period_and_counts_an_overlap_once():
    events = [
        Episode(at(0), at(12), 12, ExcessCause.PROCESS),
        Episode(at(11), at(15), 4),
        Episode(at(70), at(71), 1),
    ]
    summary = summarize(Timeline([channel([1] * 100)]), at(10), at(60), events, [])
    assert summary.excess_by_cause[ExcessCause.PROCESS].percent == 4
    assert summary.excess_by_cause[ExcessCause.UNKNOWN].hours == 3
    assert summary.excess.percent == 10


def test_a_period_without_operation_has_no_percentages_and_no_trigger():
    summary = summarize(Timeline([]), at(0), at(24), [], [])
    assert (summary.excess.percent, summary.triggers, summary.unrecorded_hours) == (None, (), 24)

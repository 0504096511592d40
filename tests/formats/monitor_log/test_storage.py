from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stacktest.calc.averaging import Channel, Flag
from stacktest.errors import Refusal
from stacktest.formats.monitor_log import decode, encode, merge, split_by_month
from tests.calc.averaging.channels import ABSENT, at, channel, same

DECIMALS = st.integers(-(10**7), 10**7).map(lambda number: number / 1000)
ODD = st.sampled_from([None, ABSENT, Flag.CALIBRATION])
VERSION_1 = bytes.fromhex(
    "53544348010204000000789c7390b391bbc8c0c05004c4cc0c984047bbc2929191870f288b4d9a81"
    "1f08181898181819181901c2d5036a"
)


@settings(derandomize=True, deadline=None)
@given(st.lists(DECIMALS | ODD) | st.lists(st.floats() | ODD), st.sampled_from([1, 15, 60]))
def test_stored_readings_come_back_exactly(values, step):
    readings = channel(values, step)
    assert same(decode(memoryview(encode(readings))), readings)


def test_bytes_stored_in_version_1_stay_readable():
    assert same(decode(VERSION_1), channel([1.5, None, ABSENT, Flag.CALIBRATION, -2.25], 15))


def test_a_noisy_month_takes_under_two_bytes_a_reading():
    readings = channel(np.random.default_rng(1).normal(350, 5, 44_640).round(1), 1)
    assert len(encode(readings)) < 2 * len(readings)


@pytest.mark.parametrize(
    "data", [b"", b"something else", VERSION_1[:-3], VERSION_1[:6] + b"\x09" + VERSION_1[7:]]
)
def test_damaged_bytes_are_refused(data):
    with pytest.raises(Refusal, match="damaged"):
        decode(data)


def test_a_later_format_is_refused():
    with pytest.raises(Refusal, match="format 2"):
        decode(VERSION_1[:4] + b"\x02" + VERSION_1[5:])


def test_months_follow_the_units_clock_and_join_again():
    readings = channel(range(10))
    months = split_by_month(readings, ZoneInfo("America/Chicago"))
    assert {month: len(part) for month, part in months.items()} == {date(2024, 12, 1): 6, date(2025, 1, 1): 4}
    assert same(Channel.join(reversed(months.values())), readings)


def test_importing_twice_changes_nothing():
    readings = channel([1, None, Flag.CALIBRATION, ABSENT, 2])
    merged = merge(decode(encode(readings)), readings)
    assert (merged.changes_nothing, merged.unchanged) == (True, 4)
    assert same(merged.replacing, readings)


def test_different_values_are_reported_and_either_side_can_win():
    merged = merge(channel([1, 2, 999]), channel([1, 5, Flag.CALIBRATION, 4]))
    assert (merged.added, merged.unchanged) == (1, 1)
    assert merged.conflicts[["start", "stored_value", "new_value", "new_flag"]].values.tolist() == [
        [at(1), 2, 5, "valid"],
        [at(2), 999, 999, "calibration"],
    ]
    assert same(merged.keeping, channel([1, 2, 999, 4]))
    assert same(merged.replacing, channel([1, 5, Flag.CALIBRATION, 4]))


def test_a_blank_neither_erases_a_reading_nor_blocks_one():
    merged = merge(channel([1, None]), channel([None, 2, None]))
    assert merged.conflicts.empty
    assert same(merged.replacing, channel([1, 2, None]))


def test_finer_readings_conflict_with_the_hour_that_they_overlap():
    finer = channel([5, 6], 15, at(1.5))
    merged = merge(channel([1, 2, 3]), finer)
    assert merged.conflicts["stored_minutes"].tolist() == [60, 60]
    assert same(merged.replacing, Channel.join([channel([1, ABSENT, 3]), finer]))

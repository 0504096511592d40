"""Hourly averages, and whether each hour is valid."""

from dataclasses import dataclass, replace

import numpy as np

from stacktest.calc.averaging.channel import Channel, Flag, Floats, Integers, Mask
from stacktest.calc.averaging.settings import HourRule
from stacktest.calc.averaging.timeline import Timeline, by_hour, ratio

REFERENCE_OXYGEN = 7


@dataclass(frozen=True)
class Correction:
    """Brings each hour to a dry basis and 7% oxygen. Both channels are in percent; oxygen is dry.

    `ambient_oxygen` is 21 for sludge incinerators (40 CFR 503.44(b)) and 20.9 for kilns and combustors.
    """

    ambient_oxygen: float
    oxygen: Channel | None = None
    moisture: Channel | None = None


@dataclass(frozen=True)
class Hours:
    """One entry for each hour of a timeline."""

    mean: Floats  # Of whatever valid readings the hour has, even too few.
    valid: Mask
    weight: Floats  # Of those readings, for windows that pool readings and not hours.
    minutes: Integers  # That those readings cover.

    def valid_means(self) -> Floats:
        """Zero for an hour that is not valid, so that they can be summed."""
        return np.where(self.valid, self.mean, 0.0)


def by_quarter(minutes: Mask) -> Mask:
    return np.asarray(minutes.reshape(-1, 4, 15).any(axis=2))


def hourly(
    timeline: Timeline, channel: Channel, rule: HourRule, counted: Mask, correction: Correction | None = None
) -> Hours:
    """Averages the valid readings in the `counted` minutes: operating time, or some part of it."""
    minutes = timeline.spread(channel)
    used = minutes.valid & counted
    weights = np.where(used, minutes.weight, 0.0)
    weight = by_hour(weights).sum(axis=1)
    valid = weight > 0
    if rule is HourRule.TWO_READINGS:
        enters = minutes.first | ~np.roll(used, 1)
        valid &= (by_hour(used & enters).sum(axis=1) >= 2) | by_hour(used & minutes.hourly).any(axis=1)
    elif rule is not HourRule.ANY_READING:
        needed = by_quarter(counted).sum(axis=1) if timeline.settings.partial_hours == "operated" else 4
        if rule is HourRule.CEMS:
            serviced = (minutes.flag == Flag.CALIBRATION) | (minutes.flag == Flag.MAINTENANCE)
            needed = np.where(by_hour(serviced & counted).any(axis=1), np.minimum(needed, 2), needed)
        valid &= by_quarter(used).sum(axis=1) >= needed
    mean = ratio(by_hour(weights * minutes.value).sum(axis=1), weight)
    hours = Hours(mean, valid, weight, by_hour(used).sum(axis=1))
    if correction is None:
        return hours

    # Both corrections have one form: reference / (ceiling − measured).
    ambient = correction.ambient_oxygen
    for diluent, reference, ceiling in (
        (correction.moisture, 100, 100),
        (correction.oxygen, ambient - REFERENCE_OXYGEN, ambient),
    ):
        if diluent is not None:
            measured = hourly(timeline, diluent, rule, counted)
            # Float noise must not leave a monitor that reads air just short of the ceiling.
            headroom = ceiling - measured.mean
            mean = ratio(hours.mean * reference, np.where(headroom.round(9) > 0, headroom, 0))
            hours = replace(hours, mean=mean, valid=hours.valid & measured.valid & np.isfinite(mean))
    return hours


def outside_startup(timeline: Timeline) -> Mask:
    """The operating minutes that a 30-day average counts."""
    excluded = timeline.startup_shutdown
    if timeline.settings.startup_exclusion == "none":
        return timeline.operating
    if timeline.settings.startup_exclusion == "hours":
        excluded = np.repeat(by_hour(excluded).any(axis=1), 60)
    return timeline.operating & ~excluded

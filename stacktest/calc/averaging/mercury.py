"""Mercury as mass over clinker: 40 CFR 63.1349(b)(5), Eq. 10."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stacktest.calc.averaging.channel import Channel
from stacktest.calc.averaging.hours import hourly, outside_startup
from stacktest.calc.averaging.rolling import rolling_days
from stacktest.calc.averaging.settings import HourRule, Window
from stacktest.calc.averaging.timeline import Timeline, by_hour
from stacktest.errors import Refusal

MICROGRAMS_PER_POUND = 454_000_000


def mercury_average(
    timeline: Timeline, concentration: Channel, flow: Channel, other_stacks_lb_per_hour: float = 0.0
) -> pd.DataFrame:
    """The 30-operating-day average in lb per million tons of clinker, from µg/scm and scm/h on one basis."""
    if not timeline.operation.clinker:
        raise Refusal("The mercury average needs clinker production, and none is recorded.")
    counted = outside_startup(timeline)
    rule = timeline.settings.hour_rule_for(Window.THIRTY_OPERATING_DAY)
    mercury, gas = (hourly(timeline, channel, rule, counted) for channel in (concentration, flow))
    clinker = hourly(timeline, timeline.operation.clinker, HourRule.ANY_READING, counted)

    # Both rates hold only for the part of the hour that the kiln ran.
    share = by_hour(counted).sum(axis=1) / 60
    measured = mercury.valid & gas.valid
    if timeline.settings.mercury_clinker == "matched":
        measured = produced = measured & clinker.valid
    else:
        produced = clinker.valid
    pounds = (mercury.mean * gas.mean / MICROGRAMS_PER_POUND + other_stacks_lb_per_hour) * share
    million_tons = clinker.mean * share / 1e6
    return rolling_days(
        timeline,
        replace(mercury, valid=measured),
        np.where(measured, pounds, 0.0),
        np.where(produced, million_tons, 0.0),
    )

"""The table that every window returns."""

import numpy as np
import pandas as pd

from stacktest.calc.averaging.channel import Floats, Integers, Mask
from stacktest.calc.averaging.timeline import OFF, ON, Timeline, range_sums


def rows(
    timeline: Timeline,
    *,
    start: Integers,
    end: Integers,
    value: Floats,
    valid_hours: Floats | Integers,
    valid_minutes: Floats | Integers,
    complete: Mask,
    since: Integers | None = None,
) -> pd.DataFrame:
    """One row an average. Times are given as timeline minutes.

    `since` is where a rolling average's newest day or hour starts.
    """
    since = start if since is None else since
    mill = np.full(len(start), "", object)
    if timeline.operation.mill:
        on, off = (
            range_sums(timeline.operating & (timeline.mill == state), start, end) > 0 for state in (ON, OFF)
        )
        mill[on], mill[off], mill[on & off] = "on", "off", "both"
    startup = np.zeros(len(start), bool)
    if timeline.operation.startup_shutdown:
        startup = range_sums(timeline.startup_shutdown, since, end) > 0
    return pd.DataFrame(
        {
            "start": timeline.times(start),
            "since": timeline.times(since),
            "end": timeline.times(end),
            "value": value,
            "valid_hours": valid_hours.astype(np.int64),
            "valid_minutes": valid_minutes.astype(np.int64),
            "operating_hours": timeline.operating_minutes(since, end) / 60,
            "mill": mill,
            "startup_shutdown": startup,
            "complete": complete & np.isfinite(value),
            "in_progress": end > timeline.logged.stop,
        }
    )

"""From the rows of a log, in any order, to one reading for each interval."""

from collections.abc import Mapping

import numpy as np

from stacktest.calc.averaging.channel import Channel, Codes, Flag, Floats, Integers
from stacktest.calc.averaging.timeline import ratio, runs
from stacktest.errors import Refusal

INTERVALS = np.array([1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60])
CLOCK_DRIFT_SECONDS = 5


class Intervals:
    """`instants` are seconds since 1970: in order."""

    def __init__(self, instants: Integers, marks_end: bool, answers: Mapping[str, str]) -> None:
        steps = np.diff(instants)
        usual = np.bincount(np.minimum((steps + 30) // 60, 60)).argmax() if len(steps) else 60
        self.minutes = _answered(answers) or int(INTERVALS[np.abs(INTERVALS - usual).argmin()])
        # A logger that aims at the minute may miss it by a second or two, either way.
        aims_at_minute = len(steps) and np.median(steps) > 45 and (instants % 60 <= CLOCK_DRIFT_SECONDS).any()
        drift = CLOCK_DRIFT_SECONDS if aims_at_minute else 0
        minute = (instants - 1 - drift if marks_end else instants + drift) // 60
        self._first = runs(minute)[0]
        self.shared_minutes = len(minute) - len(self._first)
        minute = minute[self._first]
        # The first reading in an interval stands from its start; any further one, from its own minute.
        opens = minute - minute % self.minutes
        further = np.concatenate([[False], opens[1:] == opens[:-1]])
        self.extra_readings = int(further.sum())
        self._start = np.where(further, minute, opens)

    def channel(self, values: Floats, flags: Codes, *, amounts: bool = False) -> Channel:
        """Readings within one minute become their average. `amounts` per row become hourly rates."""
        if self.shared_minutes:
            valid = flags == Flag.VALID
            count = np.add.reduceat(valid.astype(np.int64), self._first)
            total = np.add.reduceat(np.where(valid, values, 0), self._first)
            values = ratio(total, np.minimum(count, 1) if amounts else count)
            flags = np.where(count > 0, np.uint8(Flag.VALID), np.maximum.reduceat(flags, self._first))
        minutes = np.full(len(values), self.minutes, np.uint8)
        channel = Channel(self._start, minutes, values, flags)
        if amounts:
            return Channel(self._start, minutes, values * (60 / (channel.end - channel.start)), flags)
        return channel


def _answered(answers: Mapping[str, str]) -> int | None:
    allowed = [str(minutes) for minutes in INTERVALS]
    if "interval" not in answers:
        return None
    if answers["interval"] not in allowed:
        raise Refusal(
            f"The logging interval is one of {', '.join(allowed)} minutes, not {answers['interval']}."
        )
    return int(answers["interval"])

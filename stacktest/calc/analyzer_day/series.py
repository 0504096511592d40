"""One column of a log. A moment is a count of seconds on the logger's own clock."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property

import numpy as np

MINUTE, HOUR, DAY = 60, 3600, 86_400
RESPONSE_DIGITS, AVERAGE_DIGITS = 6, 10
_EPOCH = datetime(1970, 1, 1)


def moment_of(when: datetime) -> int:
    return int((when - _EPOCH).total_seconds())


def datetime_of(moment: float) -> datetime:
    return _EPOCH + timedelta(seconds=int(moment))


def clock_text(moment: float) -> str:
    return f"{datetime_of(moment):%H:%M:%S}".removesuffix(":00")


@dataclass(frozen=True, eq=False)
class Series:
    times: np.ndarray  # never falling
    values: np.ndarray  # NaN where there is no valid reading
    calibrating: np.ndarray  # readings that the file marks as a calibration's

    @cached_property
    def interval(self) -> float:
        """The usual time between readings."""
        steps = np.diff(np.unique(self.times))
        return float(np.median(steps)) if len(steps) else MINUTE

    @cached_property
    def of_stack_gas(self) -> "Series":
        return replace(self, values=np.where(self.calibrating, np.nan, self.values))

    def positions(self, start: float, end: float) -> np.ndarray:
        """Of the valid readings from `start` up to, but not at, `end`."""
        first, last = np.searchsorted(self.times, [start, end])
        return first + np.flatnonzero(~np.isnan(self.values[first:last]))

    def average(self, start: float, end: float, digits: int = AVERAGE_DIGITS) -> Decimal | None:
        values = self.values[self.positions(start, end)]
        if not len(values):
            return None
        average = round(math.fsum(values) / len(values), 12)  # readings that cancel leave binary dust
        return Decimal(f"{average or 0:.{digits}g}")

    def minute_averages(self, start: int, end: int) -> dict[int, Decimal | None]:
        return {at: self.average(at, min(at + MINUTE, end)) for at in range(start, end, MINUTE)}

    def empty_minutes(self, start: int, end: int) -> list[int]:
        return [at for at in range(start, end, MINUTE) if not len(self.positions(at, at + MINUTE))]

    def gaps(self) -> list[tuple[float, float]]:
        """The readings on either side of each stretch in which the logger wrote no row."""
        found = np.flatnonzero(np.diff(self.times) > max(MINUTE, 1.5 * self.interval))
        return [(self.times[at], self.times[at + 1]) for at in found]

"""One monitor's readings. An instant is a whole count of minutes since 1970 UTC."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Codes = NDArray[np.uint8]


class Flag(IntEnum):
    """Why a reading is left out of averages. The numbers are stored: never change one."""

    VALID = 0
    MISSING = 1
    CALIBRATION = 2
    MAINTENANCE = 3
    OUT_OF_CONTROL = 4
    MALFUNCTION = 5
    INVALID = 6

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


def epoch_minute(moment: datetime) -> int:
    if moment.tzinfo is None:
        raise ValueError(f"{moment} has no time zone")
    return int(moment.timestamp() // 60)


def local_times(minutes: Integers, zone: tzinfo) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((minutes * 60).astype("datetime64[s]"), tz="UTC").tz_convert(zone)


@dataclass(frozen=True, eq=False)
class Channel:
    """Readings in time order. A state (unit operating, raw mill) is a channel of ones and zeros."""

    start: Integers
    minutes: Codes  # The logging interval, which divides an hour.
    value: Floats  # NaN where there is none; a flagged reading keeps its number.
    flag: Codes

    def __post_init__(self) -> None:
        if not len(self.start) == len(self.minutes) == len(self.value) == len(self.flag):
            raise ValueError("A channel's arrays differ in length")
        if (self.start[1:] <= self.start[:-1]).any():
            raise ValueError("A channel's readings must be in time order, one to an instant")

    def __len__(self) -> int:
        return len(self.start)

    @classmethod
    def join(cls, parts: Iterable["Channel"]) -> "Channel":
        """Parts that share no instant, such as stored months, as one channel. No parts make an empty one."""
        empty = cls(np.empty(0, np.int64), np.empty(0, np.uint8), np.empty(0), np.empty(0, np.uint8))
        arrays = [(part.start, part.minutes, part.value, part.flag) for part in (empty, *parts)]
        start, minutes, value, flag = (np.concatenate(column) for column in zip(*arrays, strict=True))
        order = np.argsort(start, kind="stable")
        return cls(start[order], minutes[order], value[order], flag[order])

    @property
    def end(self) -> Integers:
        """A reading lasts to the end of its interval on the clock, or to the next reading if sooner."""
        minutes = self.minutes.astype(np.int64)
        end = self.start - self.start % minutes + minutes
        np.minimum(end[:-1], self.start[1:], out=end[:-1])
        return end

    @property
    def valid(self) -> Mask:
        return (self.flag == Flag.VALID) & np.isfinite(self.value)

    def select(self, which: Mask | Integers | slice) -> "Channel":
        return Channel(self.start[which], self.minutes[which], self.value[which], self.flag[which])

    def between(self, start: datetime, end: datetime) -> "Channel":
        first, stop = np.searchsorted(self.start, [epoch_minute(start), epoch_minute(end)])
        return self.select(slice(first, stop))

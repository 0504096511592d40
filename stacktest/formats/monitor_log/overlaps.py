"""Joins newly imported readings to stored ones, and says where they disagree."""

from dataclasses import dataclass
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from stacktest.calc.averaging.channel import Channel, Flag, Integers, Mask, local_times


@dataclass(frozen=True)
class Merge:
    """Without conflicts, `replacing` and `keeping` hold the same readings."""

    replacing: Channel  # The new file wins each conflict.
    keeping: Channel  # The stored reading wins.
    added: int
    unchanged: int
    conflicts: pd.DataFrame  # start, then stored_ and new_ value, flag and minutes: a row a new reading.

    @property
    def changes_nothing(self) -> bool:
        return not self.added and self.conflicts.empty


def merge(stored: Channel, incoming: Channel, zone: tzinfo = UTC) -> Merge:
    """Readings conflict when they overlap and differ in value, flag or interval.

    An empty reading (no value, no reason) gives way to the other side without a conflict.
    """
    old, new = stored.select(~_empty(stored)), incoming.select(~_empty(incoming))
    overlaps, partner = _overlapping(new, old)
    ours, theirs = new.select(overlaps), partner[overlaps]
    same = (ours.start == old.start[theirs]) & (ours.minutes == old.minutes[theirs])
    same &= ours.flag == old.flag[theirs]
    same &= (ours.value == old.value[theirs]) | (np.isnan(ours.value) & np.isnan(old.value[theirs]))
    differing, theirs = ours.select(~same), theirs[~same]

    def with_empties(channel: Channel) -> Channel:
        for side in (stored, incoming):
            empties = side.select(_empty(side))
            channel = Channel.join([channel, empties.select(~_overlapping(empties, channel)[0])])
        return channel

    keeping = with_empties(Channel.join([old, new.select(~overlaps)]))
    replacing = keeping
    if len(differing):
        replacing = with_empties(Channel.join([old.select(~_overlapping(old, new)[0]), new]))
    new_empties = _empty(incoming) & ~_overlapping(incoming, stored)[0]
    added = int((~overlaps).sum() + new_empties.sum())
    labels = np.array([flag.label for flag in Flag], object)
    conflicts = pd.DataFrame(
        {
            "start": local_times(differing.start, zone),
            "stored_value": old.value[theirs],
            "new_value": differing.value,
            "stored_flag": labels[old.flag[theirs]],
            "new_flag": labels[differing.flag],
            "stored_minutes": old.minutes[theirs],
            "new_minutes": differing.minutes,
        }
    )
    return Merge(replacing, keeping, added, len(incoming) - added - len(differing), conflicts)


def _empty(channel: Channel) -> Mask:
    return np.isnan(channel.value) & (channel.flag <= Flag.MISSING)


def _overlapping(channel: Channel, other: Channel) -> tuple[Mask, Integers]:
    """Whether each reading overlaps any of `other`, and the first that it overlaps."""
    first = np.searchsorted(other.end, channel.start, side="right")
    return first < np.searchsorted(other.start, channel.end), first

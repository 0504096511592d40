"""Adds readings to a unit's monitors, and takes them away. Months are UTC's, whatever the facility's zone."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import pandas as pd

from stacktest.calc.averaging import Channel
from stacktest.calc.averaging.channel import epoch_minute
from stacktest.formats.monitor_log import Merge, decode, encode, merge, split_by_month
from stacktest.monitoring.log import zone_of
from stacktest.monitoring.models import Monitor, Readings

_CONFLICTS_SHOWN = 20  # for each monitor


@dataclass
class Addition:
    """What a file's readings would do to one monitor, which may not be saved yet."""

    monitor: Monitor
    months: dict[date, Merge]

    @classmethod
    def of(cls, monitor: Monitor, readings: Channel) -> "Addition":
        incoming, stored = split_by_month(readings, UTC), {}
        if monitor.pk:
            stored = dict(monitor.months.filter(month__in=incoming).values_list("month", "packed"))
        zone, months = zone_of(monitor.unit), {}
        for month, new in incoming.items():
            months[month] = merge(decode(stored[month]) if month in stored else Channel.join([]), new, zone)
        return cls(monitor, months)

    @property
    def conflicts(self) -> pd.DataFrame:
        return pd.concat([merged.conflicts for merged in self.months.values()])

    def tally(self) -> dict[str, Any]:
        conflicts = self.conflicts
        shown = conflicts.head(_CONFLICTS_SHOWN)
        shown = shown.assign(start=[f"{moment:%m/%d/%Y %H:%M %Z}" for moment in shown["start"]])
        return {
            "monitor": self.monitor.name,
            "added": sum(merged.added for merged in self.months.values()),
            "unchanged": sum(merged.unchanged for merged in self.months.values()),
            "differing": len(conflicts),
            "last_differing": f"{conflicts['start'].iloc[-1]:%m/%d/%Y %H:%M}" if len(conflicts) else "",
            "examples": shown.astype(object).where(shown.notna(), None).to_dict("records"),
            "digest": int(pd.util.hash_pandas_object(conflicts, index=False).sum()) % 2**52,
        }

    def save(self, replace: bool) -> None:
        if not self.monitor.pk:
            self.monitor.save()
        for month, merged in self.months.items():
            if not merged.changes_nothing:
                _store(self.monitor, month, merged.replacing if replace else merged.keeping)


def drop(monitor: Monitor, start: datetime, end: datetime) -> int:
    """Gives the number of readings removed."""
    removed = 0
    for stored in monitor.months.all():
        channel = decode(stored.packed)
        outside = (channel.start < epoch_minute(start)) | (channel.start >= epoch_minute(end))
        removed += int((~outside).sum())
        if not outside.any():
            stored.delete()
        elif not outside.all():
            _store(monitor, stored.month, channel.select(outside))
    return removed


def _store(monitor: Monitor, month: date, channel: Channel) -> None:
    packed = encode(channel)
    values = {"packed": packed, "sha256": hashlib.sha256(packed).hexdigest()}
    Readings.objects.update_or_create(monitor=monitor, month=month, defaults=values)

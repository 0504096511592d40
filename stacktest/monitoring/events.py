"""Finds events in the data, and matches them to the stored ones so that what people wrote stays."""

import math
from collections import defaultdict
from datetime import UTC, timedelta
from typing import Any

import pandas as pd

from stacktest.calc import averaging
from stacktest.calc.averaging import DowntimeCause, Episode, Timeline, Verdict
from stacktest.facilities.models import Unit
from stacktest.history.services import record
from stacktest.monitoring.bounds import averaged_units
from stacktest.monitoring.log import UnitLog, engine_window
from stacktest.monitoring.models import Event, Monitor

Kind = Event.Kind
_MEASURES = ("worst", "limit", "side", "percent_beyond", "mill")
_FOUND = (
    *("kind", "start", "end", "hours", "count", "stands", "suggested_cause"),
    *("window", "units", "triggered_at", *_MEASURES),
)


def exceedances(timeline: Timeline, monitor: Monitor, window: str, judged: pd.DataFrame) -> list[Event]:
    found = []
    threshold = monitor.described.retest_from if window == monitor.described.window else None
    for episode in averaging.exceedances(timeline, judged):
        measures = {name: getattr(episode, name) for name in _MEASURES}
        event = _event(
            Kind.EXCEEDANCE, episode, monitor, window=window, units=averaged_units(monitor), **measures
        )
        if event.percent_beyond == math.inf:  # of a limit of zero
            event.percent_beyond = None
        if threshold is not None and episode.percent_beyond >= threshold:
            far = (judged["verdict"] == Verdict.EXCEEDS.value) & (judged["percent_beyond"] >= threshold)
            first = judged["end"][far & (judged["end"] > event.start)].iloc[0]
            event.triggered_at = first.tz_convert(UTC).to_pydatetime()
        found.append(event)
    return found


def downtime(log: UnitLog, monitor: Monitor, window: str) -> list[Event]:
    if not monitor.described.continuous or window == "cycle":
        return []
    timeline, channel = log.timeline_for(monitor), log.channels[monitor]
    if window == "reading":
        episodes = averaging.missed_readings(timeline, channel)
    else:
        episodes = averaging.downtime(timeline, channel, engine_window(window), log.needed_by(monitor))
    return [_event(Kind.DOWNTIME, episode, monitor, window=window) for episode in episodes]


def startups(log: UnitLog) -> list[Event]:
    """A log marks both alike. It is a shutdown if the unit ran before it and not after."""
    found, minute, ran = [], timedelta(minutes=1), log.timeline.operating_hours
    for episode in averaging.startup_episodes(log.timeline):
        event = _event(Kind.STARTUP, episode, None)
        if ran(event.start - minute, event.start) and not ran(event.end, event.end + minute):
            event.kind = Kind.SHUTDOWN
        found.append(event)
    return found


def _event(kind: str, episode: Episode, monitor: Monitor | None, **more: Any) -> Event:
    return Event(
        kind=kind,
        monitor=monitor,
        parameter=monitor.parameter if monitor else "",
        start=episode.start.astimezone(UTC),
        end=episode.end.astimezone(UTC),
        hours=episode.hours,
        count=episode.count,
        suggested_cause="" if episode.cause == DowntimeCause.UNKNOWN else str(episode.cause),
        **more,
    )


def reconcile(unit: Unit, found: list[Event]) -> None:
    """A written-up event follows the new one that it overlaps most. With none, it stays, marked as gone."""
    unclaimed: dict[tuple, dict[Any, Event]] = defaultdict(dict)
    for event in found:
        event.unit = unit
        unclaimed[_family(event)][event.start] = event
    stored = unit.events.filter(typed=False).exclude(Event.FROM_RECORDS).select_for_update()
    gone = []
    for old in sorted(stored, key=lambda event: (not event.is_written_up, not event.stands)):
        candidates = unclaimed[_family(old)]
        new = _most_overlapping(old, candidates) if old.is_written_up else candidates.get(old.start)
        if new:
            del candidates[new.start]
            changed = {
                name: getattr(new, name) for name in _FOUND if getattr(new, name) != getattr(old, name)
            }
            if changed:
                Event.objects.filter(pk=old.pk).update(**changed)
        elif not old.is_written_up:
            gone.append(old.pk)
        elif old.stands:
            Event.objects.filter(pk=old.pk).update(stands=False)
            record(None, old, "No longer an event of its own in the data")
    for at in range(0, len(gone), 500):
        Event.objects.filter(pk__in=gone[at : at + 500]).delete()
    Event.objects.bulk_create((new for family in unclaimed.values() for new in family.values()), 500)


def _family(event: Event) -> tuple:
    kind = Kind.STARTUP if event.kind == Kind.SHUTDOWN else event.kind
    return str(kind), event.monitor_id, event.window if kind == Kind.EXCEEDANCE else ""


def _most_overlapping(old: Event, candidates: dict[Any, Event]) -> Event | None:
    overlapping = [new for new in candidates.values() if new.start < old.end and old.start < new.end]
    return max(overlapping, key=lambda new: min(new.end, old.end) - max(new.start, old.start), default=None)

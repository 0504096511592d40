"""From times as a log writes them to instants, across both clock changes. All are seconds since 1970."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from stacktest.calc.averaging.channel import Integers, Mask
from stacktest.errors import Refusal

HOUR = 3600
EPOCH = datetime(1970, 1, 1)
# These change their clocks on the same dates, so any one of them stands for "US daylight saving time".
US_ZONES = (
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "America/Anchorage",
)


def parse_zone(name: str) -> tzinfo:
    """A zone with clock changes, "America/Chicago", or a fixed one, "UTC-6"."""
    if fixed := re.fullmatch(r"(?:UTC|GMT)? ?([+-](?:0?\d|1[0-4]))(?::?00)?", name.strip(), re.IGNORECASE):
        return timezone(timedelta(hours=int(fixed[1])))
    try:
        return ZoneInfo(name.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise Refusal(
            f'"{name}" is not a time zone. Give a name such as America/Chicago or, for a log kept in '
            "standard time all year, an offset such as UTC-6."
        ) from None


class SkippedTime(Refusal):
    """A page that asks for the log's clock in its own way adds its own advice to `problem`."""

    def __init__(self, problem: str, zone: tzinfo) -> None:
        advice = f"If the log keeps standard time all year, give its zone as {standard_time(zone)}."
        super().__init__(f"{problem} {advice}")
        self.problem = problem


def standard_time(zone: tzinfo) -> tzinfo:
    """The fixed zone of a logger that ignores daylight saving time."""
    now = datetime.now(zone)
    return timezone((now.utcoffset() or timedelta()) - (now.dst() or timedelta()))


def wall_text(seconds: int) -> str:
    return f"{EPOCH + timedelta(seconds=int(seconds)):%Y-%m-%d %H:%M}"


def zone_of_offsets(instants: Integers, offsets: Integers) -> tzinfo:
    """The zone whose clock the written offsets follow; failing that, the lowest of them all year."""
    if offsets.min() != offsets.max():
        for zone in map(ZoneInfo, US_ZONES):
            early, late = _offsets(instants + offsets, zone)
            if ((offsets == early) | (offsets == late)).all():
                return zone
    return timezone(timedelta(seconds=int(offsets.min())))


def zone_of_clock(wall: Integers) -> tzinfo:
    """For a log with no zone: US clock changes if it repeats just the hour that they repeat, else none."""
    zone = ZoneInfo(US_ZONES[0])
    early, late = _offsets(wall, zone)
    if ((early < late) & (wall % HOUR > 0)).any():
        return UTC
    for opens in np.unique(wall[early > late] // HOUR * HOUR):
        before = wall[(wall >= opens - HOUR) & (wall < opens)]
        during = wall[(wall >= opens) & (wall <= opens + HOUR)]
        if 3 * _repeats(during) >= len(np.unique(during)) and _repeats(during) > _repeats(before) * 2:
            return zone
    return UTC


def to_instants(
    wall: Integers, zone: tzinfo, marks_end: bool, where: Callable[[int], str], notes: list[str]
) -> Integers:
    early, late = _offsets(wall, zone)
    # An interval may end at 02:00 on the night that the clock jumps from 02:00 to 03:00.
    skipped = (early < late) & ~(marks_end & (wall % HOUR == 0))
    if skipped.any():
        position = int(skipped.argmax())
        missing = f"{where(position)}: {wall_text(wall[position])} does not exist in {zone}"
        raise SkippedTime(f"{missing}, where the clocks went forward.", zone)
    instants = wall - early
    for opens in np.unique(wall[early > late] // HOUR * HOUR):
        offset = early[(wall // HOUR * HOUR == opens).argmax()]
        # Some loggers end the repeated hour at 02:00 twice; others end it at 01:00, then 02:00.
        shift = int(marks_end and (wall == opens + HOUR).sum() > max(1, (wall == opens).sum()))
        rows = np.flatnonzero((wall >= opens + shift) & (wall < opens + HOUR + shift))
        if (np.diff(wall) < 0).sum() > (np.diff(wall) > 0).sum() * 2:
            rows = rows[::-1]
        second, certain = _second_pass(wall[rows])
        instants[rows] = wall[rows] - offset + second * HOUR
        if not certain:
            notes.append(
                f"The hour from {wall_text(opens)} happened twice and its rows are not in time order. "
                "The first row with each time was taken as daylight time."
            )
    return instants


def _second_pass(wall: Integers) -> tuple[Mask, bool]:
    """Which rows of the repeated hour belong to its second pass, and whether the file's order shows it."""
    for steps_back in (np.diff(wall) < 0, np.diff(wall) <= 0):
        if steps_back.sum() == 1:
            return np.arange(len(wall)) > steps_back.argmax(), True
    occurrence = pd.Series(wall).groupby(wall).cumcount().to_numpy()
    return occurrence % 2 == 1, bool((np.diff(wall) > 0).all())


def _repeats(wall: Integers) -> int:
    return len(wall) - len(np.unique(wall))


def _offsets(wall: Integers, zone: tzinfo) -> tuple[Integers, Integers]:
    """Each time's offset from UTC before and after a clock change; the two differ only within one."""
    codes, hours = pd.factorize(wall // HOUR)
    moments = [EPOCH + timedelta(hours=hour) for hour in hours.tolist()]
    early, late = (
        np.array([zone.utcoffset(moment.replace(fold=fold)) for moment in moments], "m8[s]").astype(np.int64)
        for fold in (0, 1)
    )
    return early[codes], late[codes]

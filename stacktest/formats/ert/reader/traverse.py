"""Puts a run's point rows into the one shape that our sheets have.

Ours give the meter reading at the start of each point, and close each port with an End row.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from stacktest.calc.methods.shared.metering import PORT_END
from stacktest.formats.ert.reader.document import Row


@dataclass
class _Point:
    row: Row
    begin: Decimal | None
    end: Decimal | None
    meter: Decimal | None
    readings: dict[str, Any]
    sampled: bool

    @property
    def minutes(self) -> Decimal | None:
        return None if self.begin is None or self.end is None else self.end - self.begin


def read_points(rows: list[Row], meter: str, read: Callable[[Row], dict[str, Any]]) -> list[dict[str, Any]]:
    """A row is a sampled point if it has readings, whether or not it has a label."""
    points: list[_Point] = []
    for row in rows:
        readings = {name: value for name, value in read(row).items() if value is not None}
        point = _Point(
            row,
            row.number("BeginTime"),
            row.number("EndTime"),
            row.number(meter),
            readings,
            sampled=any(readings.values()),
        )
        # Only the first reading of a meter can be zero.
        if point.sampled or point.meter or (point.meter is not None and not points):
            points.append(point)
        else:
            row.leave_out("it has no readings.", matters=False)
    points = _in_order(points)
    _keep_unrecorded_points(points)
    marks = _time_marks([point.row for point in points], rows)
    _fill_times(points)
    if len(points) > 1 and not points[0].sampled and points[-1].sampled:
        points = _meter_moved_to_start(points)
    _share_out_time([point for point in points if point.sampled], marks)
    return [_entries(point) for point in points]


def _in_order(points: list[_Point]) -> list[_Point]:
    """Access exports rows in any order. Sort by time if that makes the meter run forwards."""
    if _runs_forwards(points) or any(point.begin is None for point in points):
        return points
    by_time = sorted(points, key=lambda point: (point.begin, point.meter or 0, point.sampled))
    return by_time if _runs_forwards(by_time) else points


def _runs_forwards(points: list[_Point]) -> bool:
    return all(a <= b for a, b in pairwise(point.meter for point in points if point.meter is not None))


def _keep_unrecorded_points(points: list[_Point]) -> None:
    """A bare row during which the clock and the meter ran on as usual is a point, not the end of a port."""
    for before, point, after in zip(points, points[1:], points[2:], strict=False):
        if point.sampled or before.meter is None or point.meter is None or after.meter is None:
            continue
        drew = after.meter - point.meter > (point.meter - before.meter) / 2 > 0
        if drew and point.minutes and after.begin == point.end:
            point.sampled = True
            point.row.note("Gas was drawn at this point, but it has no readings. The run is incomplete.")


def _fill_times(points: list[_Point]) -> None:
    """A point begins where the last ended, and ends where the next begins."""
    for point, following in pairwise(points):
        if point.sampled and not point.end:
            point.end = following.begin
        if following.begin is None:
            following.begin = point.end if point.sampled else point.begin


def _time_marks(ordered: list[Row], rows: list[Row]) -> list[Decimal]:
    """Every elapsed time that the run's rows state; none if the clock starts again part way."""
    begins = [begin for row in ordered if (begin := row.number("BeginTime"))]
    if begins != sorted(begins):
        return []
    stated = (row.number(column) for row in rows for column in ("BeginTime", "EndTime"))
    return sorted({time for time in stated if time is not None})


def _share_out_time(sampled: list[_Point], marks: list[Decimal]) -> None:
    """Where the times have slid against the readings, only their total is known."""
    untimed = [point for point in sampled if not point.minutes or point.minutes < 0]
    if not untimed or not marks:
        return
    if len(marks) == len(sampled) and marks[0] > 0:
        marks = [Decimal(0), *marks]
    # With too few times, and none that ends the last point, the total itself is unknown.
    if len(marks) < 2 or (len(marks) <= len(sampled) and untimed[-1] is sampled[-1]):
        return
    total = marks[-1] - marks[0]
    for count, point in enumerate(sampled):
        point.begin, point.end = (round(total * n / len(sampled), 4) for n in (count, count + 1))
    untimed[0].row.note(
        f"The run's times do not line up with its readings: {len(untimed)} of {len(sampled)} points have no "
        f"minutes. The filed total of {total:f} minutes was shared evenly among them all, and the volume is "
        "from the filed meter readings. Check the time at each point against the field sheet."
    )


def _meter_moved_to_start(points: list[_Point]) -> list[_Point]:
    """The ERT also takes the meter at the end of each point, after a row with the first reading alone."""
    moved = []
    for (before, point), after in zip(pairwise(points), [*points[2:], None], strict=True):
        if point.sampled:
            moved.append(_Point(point.row, point.begin, point.end, before.meter, point.readings, True))
            if after is None or not after.sampled:
                moved.append(_Point(point.row, None, None, point.meter, {}, False))
    return moved


def _entries(point: _Point) -> dict[str, Any]:
    label = point.row.text("Point")
    if not point.sampled:
        return {"point": PORT_END, "meter": point.meter}
    minutes = point.minutes and Decimal(f"{point.minutes.normalize():f}")
    return {"point": label, "minutes": minutes, "meter": point.meter, **point.readings}

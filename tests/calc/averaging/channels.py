from datetime import UTC, datetime, timedelta

import numpy as np

from stacktest.calc.averaging import Channel, Flag

START = datetime(2025, 1, 1, tzinfo=UTC)
ABSENT = object()


def at(hours):
    return START + timedelta(hours=hours)


def channel(values, step=60, start=START):
    """Evenly spaced readings: a number, None for a blank, a Flag for a flagged 999, ABSENT for no row."""
    kept = [(i, value) for i, value in enumerate(values) if value is not ABSENT]
    return Channel(
        np.array([int(start.timestamp()) // 60 + i * step for i, _ in kept], np.int64),
        np.full(len(kept), step, np.uint8),
        np.array([999 if isinstance(value, Flag) else value for _, value in kept], float),
        np.array([value if isinstance(value, Flag) else 0 for _, value in kept], np.uint8),
    )


def same(one, other):
    names = ("start", "minutes", "value", "flag")
    return all(np.array_equal(getattr(one, name), getattr(other, name), equal_nan=True) for name in names)

"""A channel's readings as compact bytes, one calendar month to a record. Nothing is lost.

Version 1: the header below, then one zlib stream of the steps between starts, the values, the
intervals, the flags, and a byte for each reading that says whether it has a value.
"""

import struct
import zlib
from datetime import date, tzinfo

import numpy as np
from numpy.typing import NDArray

from stacktest.calc.averaging.channel import Channel, Floats, local_times
from stacktest.calc.averaging.timeline import runs
from stacktest.errors import Refusal

MAGIC = b"STCH"
VERSION = 1
HEADER = struct.Struct("<4sBbI")  # magic, version, decimal places, readings
RAW_FLOATS = -1  # In place of decimal places, for values that are not short decimals.
BYTES_A_READING = 8 + 8 + 3


def split_by_month(channel: Channel, zone: tzinfo) -> dict[date, Channel]:
    """The readings of each month on the unit's clock, under the month's first day."""
    months = local_times(channel.start, zone).tz_localize(None).to_numpy().astype("datetime64[M]")
    return {
        months[first].item(): channel.select(slice(first, stop))
        for first, stop in zip(*runs(months), strict=True)
    }


def encode(channel: Channel) -> bytes:
    present = ~np.isnan(channel.value)
    values = np.where(present, channel.value, 0.0)
    places = _decimal_places(values)
    if places == RAW_FLOATS:
        numbers = values.view(np.int64)
    else:
        numbers = np.diff(np.rint(values * 10**places).astype(np.int64), prepend=0)
    body = [
        _pack(np.diff(channel.start, prepend=0)),
        _pack(numbers),
        *(column.astype(np.uint8).tobytes() for column in (channel.minutes, channel.flag, present)),
    ]
    return HEADER.pack(MAGIC, VERSION, places, len(channel)) + zlib.compress(b"".join(body))


def decode(data: bytes | memoryview) -> Channel:
    damaged = Refusal("The stored readings are damaged. Import the monitor log again.")
    if len(data) < HEADER.size:
        raise damaged
    magic, version, places, count = HEADER.unpack_from(data)
    if magic != MAGIC:
        raise damaged
    if version != VERSION:
        raise Refusal(f"The readings are stored in format {version}, which this release cannot read.")
    try:
        body = np.frombuffer(zlib.decompress(data[HEADER.size :]), np.uint8)
    except zlib.error as error:
        raise damaged from error
    if len(body) != count * BYTES_A_READING:
        raise damaged
    planes = body.reshape(BYTES_A_READING, count)
    numbers = _unpack(planes[8:16])
    values = numbers.view(np.float64) if places == RAW_FLOATS else np.cumsum(numbers) / 10**places
    minutes, flag, present = planes[16:].copy()
    return Channel(np.cumsum(_unpack(planes[:8])), minutes, np.where(present, values, np.nan), flag)


def _decimal_places(values: Floats) -> int:
    largest = np.abs(values).max(initial=0)
    for places in range(7):
        scale = 10**places
        if largest < 2**52 / scale and (np.rint(values * scale) / scale == values).all():
            return places
    return RAW_FLOATS


def _pack(numbers: NDArray[np.int64]) -> bytes:
    """Zigzag coding, then all first bytes, all second bytes and so on: small numbers leave runs of zeros."""
    zigzag = (numbers << 1) ^ (numbers >> 63)
    return zigzag.astype("<i8").view(np.uint8).reshape(-1, 8).T.tobytes()


def _unpack(planes: NDArray[np.uint8]) -> NDArray[np.int64]:
    zigzag = np.ascontiguousarray(planes.T).view("<u8").ravel()
    return (zigzag >> 1).astype(np.int64) ^ -(zigzag & 1).astype(np.int64)

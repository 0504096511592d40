"""Spares the garbage collector work that would find nothing."""

import contextlib
import gc
from collections.abc import Iterator

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextlib.contextmanager
def fewer_collections() -> Iterator[None]:
    """For work that makes many long-lived objects: searching them can take a fifth of its time."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *usual[1:])
    try:
        yield
    finally:
        if usual[0] != _OBJECTS_BETWEEN_COLLECTIONS:  # else a caller or another thread got here first
            gc.set_threshold(*usual)

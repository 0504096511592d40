"""Tunes the garbage collector. That affects every thread, so only a command does it, as it starts."""

import atexit
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def fewer_collections() -> Iterator[None]:
    """For work that makes many long-lived objects: searching them can take a fifth of its time."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def short_process() -> Iterator[None]:
    """For a command whose time goes mostly on starting and ending its process."""
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it reads every package's metadata
    atexit.register(gc.freeze)  # spares a last search for garbage
    with fewer_collections():
        yield

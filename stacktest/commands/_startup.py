"""For a command whose time goes mostly on starting and ending its process."""

import atexit
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

from stacktest.garbage import fewer_collections


@contextmanager
def short_process() -> Iterator[None]:
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it reads every package's metadata
    atexit.register(gc.freeze)  # spares a last search for garbage
    with fewer_collections():
        yield

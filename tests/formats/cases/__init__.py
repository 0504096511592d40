"""Files in the shapes that loggers, laboratories and the ERT write. All names and values are invented."""

from pathlib import Path


def case(name):
    return Path(__file__).with_name(name)

"""Runs the product from a checkout as it runs when installed."""

import os


def with_bytecode(folder):
    """An environment that keeps compiled modules in `folder`. An installer compiles them beforehand."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return environment | {"PYTHONPYCACHEPREFIX": str(folder)}

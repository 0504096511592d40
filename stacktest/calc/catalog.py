"""Finds the methods by their files' names, so that nothing has to list them."""

import importlib
import pkgutil
import re
from functools import cache
from typing import Any

_PACKAGE, _PREFIX = "stacktest.calc.methods", "method_"


def _in_numeric_order(key: str) -> tuple[int, str]:
    number = re.match(r"\d+", key)
    return int(number[0]) if number else 10_000, key


@cache
def method_keys() -> tuple[str, ...]:
    """Such as "5", "7E" and "OTHER"."""
    names = (
        found.name
        for found in pkgutil.iter_modules(importlib.import_module(_PACKAGE).__path__)
        if found.name.startswith(_PREFIX)
    )
    return tuple(
        sorted(
            (name.removeprefix(_PREFIX).upper().replace("_", "-") for name in names), key=_in_numeric_order
        )
    )


@cache
def load_method(key: str) -> Any:
    if key not in method_keys():
        raise ValueError(f"Unknown method. Choose one of: {', '.join(method_keys())}.")
    return importlib.import_module(f"{_PACKAGE}.{_PREFIX}{key.lower().replace('-', '_')}").METHOD

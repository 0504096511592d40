"""One `method_<key>` module per test method, with a `METHOD`. The key is what stored data holds."""

import importlib
import pkgutil
import re
from collections.abc import Iterable
from functools import cache

from stacktest.calc.method import Method, Trait

_PREFIX = "method_"


def _in_numeric_order(key: str) -> tuple[int, str]:
    number = re.match(r"\d+", key)
    return int(number[0]) if number else 10_000, key


@cache
def method_keys() -> tuple[str, ...]:
    """Such as "5", "7E" and "OTHER"."""
    names = (found.name for found in pkgutil.iter_modules(__path__) if found.name.startswith(_PREFIX))
    return tuple(
        sorted(
            (name.removeprefix(_PREFIX).upper().replace("_", "-") for name in names), key=_in_numeric_order
        )
    )


@cache
def get_method(key: str) -> type[Method]:
    if key not in method_keys():
        raise ValueError(f"Unknown method. Choose one of: {', '.join(method_keys())}.")
    return importlib.import_module(f"{__name__}.{_PREFIX}{key.lower().replace('-', '_')}").METHOD


def methods_with(trait: Trait, keys: Iterable[str]) -> list[str]:
    return [key for key in dict.fromkeys(keys) if trait in get_method(key).traits]

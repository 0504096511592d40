"""One module or package per rule, with a `RULE`. Its name is the rule's key in stored data."""

import importlib
import pkgutil
from functools import cache

from stacktest.calc.rule import Rule


@cache
def rule_keys() -> tuple[str, ...]:
    names = (found.name for found in pkgutil.iter_modules(__path__))
    return tuple(name for name in names if not name.startswith("_") and name != "standard")


@cache
def get_rule(key: str) -> Rule:
    if key not in rule_keys():
        raise ValueError(f"Unknown rule. Choose one of: {', '.join(rule_keys())}.")
    return importlib.import_module(f"{__name__}.{key}").RULE

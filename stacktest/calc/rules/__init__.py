"""One package per rule, with a `RULE`. Its name is the rule's key in stored data."""

import importlib
import pkgutil
from functools import cache

from stacktest.calc.engine.dispersion import DispersionModel
from stacktest.calc.rules.base import Rule


@cache
def rule_keys() -> tuple[str, ...]:
    return tuple(
        found.name for found in pkgutil.iter_modules(__path__) if found.ispkg and found.name != "shared"
    )


@cache
def get_rule(key: str) -> Rule:
    if key not in rule_keys():
        raise ValueError(f"Unknown rule. Choose one of: {', '.join(rule_keys())}.")
    return importlib.import_module(f"{__name__}.{key}").RULE


def dispersion_rule() -> tuple[Rule, DispersionModel]:
    """A modeling submission does not name its rule, so only one rule may call for a model."""
    [found] = [(rule, rule.dispersion) for rule in map(get_rule, rule_keys()) if rule.dispersion]
    return found

"""Operating conditions. A rule, or a permit test, names its own: the name is the key."""

from collections.abc import Iterable

NORMAL = "normal"
LONGEST_NAME = 60
# Release 0.1.0 stored these three under keys.
_LABELS = {NORMAL: "Normal operation", "mill_on": "Raw mill on", "mill_off": "Raw mill off"}
RELEASED = tuple(_LABELS)


def condition_label(key: str) -> str:
    return _LABELS.get(key, key)


def condition_key(typed: str, known: Iterable[str] = ()) -> str:
    """The key for a typed name. One that differs from a known name only in case or spacing is that one."""
    name = " ".join(typed.split())
    keys = {text.casefold(): key for key in (*known, *_LABELS) for text in (key, condition_label(key))}
    return keys.get(name.casefold(), name or NORMAL)


def in_a_sentence(key: str) -> str:
    """A name that a person gave keeps its capitals."""
    return _LABELS[key].lower() if key in _LABELS else key


def in_order(keys: Iterable[str]) -> list[str]:
    """The released three first, then the rest as they come."""
    given = dict.fromkeys(keys)
    return [key for key in dict.fromkeys([*_LABELS, *given]) if key in given]


def conditions_phrase(keys: Iterable[str]) -> str:
    """Such as "with the raw mill on and with the raw mill off", or "at Full load and at Low load"."""
    named = [key for key in in_order(keys) if key != NORMAL]
    return " and ".join(f"with the {in_a_sentence(key)}" if key in _LABELS else f"at {key}" for key in named)


def place_label(location: str | None, condition: str | None) -> str:
    """Such as "Kiln stack, raw mill on". The only condition of a test goes without saying."""
    state = in_a_sentence(condition) if condition and condition != NORMAL else ""
    return ", ".join(part for part in (location, state) if part)

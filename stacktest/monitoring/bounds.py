"""From a unit's dated limits to the bounds that one monitor's averages are judged by."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal

from stacktest.calc.averaging import Limit
from stacktest.calc.trace.rounding import printed_digits
from stacktest.errors import Refusal
from stacktest.facilities.models import Unit
from stacktest.monitoring.log import midnight
from stacktest.monitoring.models import Monitor
from stacktest.monitoring.quantities import MERCURY, MERCURY_RATE, converter
from stacktest.runs.limits import UnitLimit

_ALWAYS = date(1971, 1, 1)
_STATES: tuple[Literal["on", "off"], ...] = ("on", "off")


def limits_on(monitor: Monitor, limits: Sequence[UnitLimit]) -> list[UnitLimit]:
    return [
        limit
        for limit in limits
        if limit.parameter == monitor.parameter and limit.location in ("", monitor.location)
    ]


def averaged_units(monitor: Monitor) -> str:
    return MERCURY_RATE if monitor.parameter == MERCURY else monitor.units


def by_size(monitor: Monitor) -> bool:
    """A duct's suction may be logged with either sign."""
    return monitor.parameter.startswith("capture_suction")


def has_inline_mill(unit: Unit) -> bool:
    """40 CFR 63.1346(a) allows only such a kiln a higher temperature in startup and shutdown."""
    return bool(getattr(unit.sheet("profile"), "inline_mill", False))


def bounds(monitor: Monitor, limits: Sequence[UnitLimit], window: str) -> list[Limit]:
    """One for each mill state from each day on which a limit starts. `limits` are the monitor's, in order."""
    found = []
    allowance = monitor.described.startup_allowance if has_inline_mill(monitor.unit) else Decimal(0)
    for day in sorted({limit.since or _ALWAYS for limit in limits}):
        for state in _STATES:
            held = {
                limit.direction: limit
                for limit in limits
                if limit.window == window and limit.in_force(day) and limit.condition in ("", f"mill_{state}")
            }
            standard = next((limit for limit in held.values() if limit.since is None), None)
            found.append(
                Limit(
                    midnight(monitor.unit, day),
                    maximum=_in_units(monitor, held.get("maximum")),
                    minimum=_in_units(monitor, held.get("minimum")),
                    mill=state,
                    startup_allowance_percent=allowance,
                    by_size=by_size(monitor),
                    significant_digits=printed_digits(standard.value)
                    if standard and monitor.rounds
                    else None,
                )
            )
    return found


def _in_units(monitor: Monitor, limit: UnitLimit | None) -> Decimal | None:
    if limit is None:
        return None
    units = averaged_units(monitor)
    if convert := converter(limit.unit, units):
        return convert(limit.value)
    raise Refusal(f"Its readings are in {units or 'no unit'}, but a limit on it is {limit.amount}.")

"""The items of each report that only the plant can state."""

from typing import NamedTuple


class Statement(NamedTuple):
    label: str
    cite: str = ""
    needed: bool = True


_REMARKS = {"remarks": Statement("Remarks", needed=False)}
_CHANGES = "Changes in monitors, processes or controls since the last report"
STATEMENTS = {
    "semiannual": {
        "changes": Statement(_CHANGES, "40 CFR 63.10(e)(3)(vi)(K)"),
        "calibrations": Statement("Temperature sensor calibrations missed", "40 CFR 63.1354(b)(9)(ii)"),
        "inspections": Statement("Combustion system inspections missed", "40 CFR 63.1354(b)(9)(iv)"),
        "plan": Statement("Failures to follow the operation and maintenance plan", "40 CFR 63.1354(b)(9)(v)"),
        **_REMARKS,
    },
    "annual": {
        "moisture": Statement("How moisture in the exit gas is measured", "40 CFR 503.47(h)"),
        **_REMARKS,
    },
    "deviation": {"changes": Statement(_CHANGES), **_REMARKS},
}

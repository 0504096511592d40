"""How a unit is shown."""

import re
from functools import lru_cache


@lru_cache(maxsize=1024)
def unit_text(unit: str, pollutant: str | None = None) -> str:
    """As testers write it. The engine and its JSON keep "lb/h" and "g/hp-h", which are released keys."""
    if pollutant and pollutant.endswith("(TEQ)"):
        unit = re.sub(r"^([pnµmk]?g|gr|lb)/", r"\1 TEQ/", unit)
    return "hr" if unit == "h" else re.sub(r"(?<=[\w)]/)h\b", "hr", re.sub(r"\bhp-h\b", "bhp-hr", unit))

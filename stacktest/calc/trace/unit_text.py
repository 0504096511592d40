"""How a unit is shown."""

import re
from functools import lru_cache


@lru_cache(maxsize=1024)
def unit_text(unit: str) -> str:
    """As testers write it. The engine and its JSON keep "lb/h" and "g/hp-h", which are released keys."""
    return "hr" if unit == "h" else re.sub(r"(?<=[\w)]/)h\b", "hr", re.sub(r"\bhp-h\b", "bhp-hr", unit))

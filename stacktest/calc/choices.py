"""The choices that apply to a whole test, where rules and methods leave room. The report prints them."""

from typing import Literal

from stacktest.calc.sheets import Sheet, choice
from stacktest.calc.trace.units import System
from stacktest.calc.trace.verdicts import Rounding

SECTION = "Choices where the rule is silent"


class Choices(Sheet):
    results_in: System = choice(
        "Show results in", {"english": "English units", "metric": "Metric units"}, default="english"
    )
    rounding: Rounding = choice(
        "Rounding before the verdict",
        {
            "memo": "EPA's 1990 memo: two or three significant figures, halves to even",
            "printed": "To the figures the limit is printed with, halves up",
            "none": "None",
        },
        default="memo",
    )
    constants: Literal["older", "newer"] = choice(
        "Method constants",
        {"older": "Older set: 17.64 and 0.04715", "newer": "Newer set: 17.636 and 0.04716"},
        default="older",
        help="The sets differ by about 0.02%.",
    )

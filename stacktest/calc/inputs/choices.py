"""The choices that apply to a whole test, where rules and methods leave room. The report prints them."""

from typing import Literal

from stacktest.calc.reference.congeners import FACTOR_SETS, FactorSet
from stacktest.calc.sheets import Number, Sheet, Text, Whole, choice, number, whole, yes_no
from stacktest.calc.trace.unit_text import unit_text
from stacktest.calc.trace.units import Kind, System, units_of
from stacktest.calc.trace.verdicts import Rounding

SECTION = "Choices where the rule is silent"
DIOXINS = "Dioxins and furans (Method 23)"
RATE_UNITS = {unit: unit_text(unit) for unit in ("lb/h", "kg/h", "g/h", "g/s", "lb/day", "kg/day", "ton/yr")}
NON_DETECTS = {"zero": "as zero", "half": "at half the detection limit", "full": "at the detection limit"}
EMPCS = {"full": "in full", "from_edl": "in full unless below the detection limit", "zero": "as zero"}
_EMPC_CHOICES = EMPCS | {"zero": "as zero (Method 23 forbids this, so they count in full)"}


class Choices(Sheet):
    results_in: System = choice(
        "Show results in", {"english": "English units", "metric": "Metric units"}, default="english"
    )
    concentration_unit: Text = choice(
        "Concentrations by mass in",
        units_of(Kind.MASS_CONCENTRATION),
        help="Blank: as each method gives them.",
    )
    rate_unit: Text = choice("Emission rates in", RATE_UNITS, help="Blank: lb/hr or kg/hr.")
    significant_figures: Whole = whole(
        "Significant figures shown", at_least=2, at_most=6, help="Of the results. Blank: four."
    )
    annual_hours: Number = number(
        "Operating hours a year",
        "H",
        "h",
        default="8760",
        above=0,
        at_most=8784,
        help="For tons per year. Give fewer only where the permit limits them.",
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
    round_minimums: bool | None = yes_no(
        "Round minimums and audits too",
        default=False,
        help="With Yes, 98.6% meets a minimum of 99%. Choose it only where the agency allows it.",
    )
    constants: Literal["older", "newer"] = choice(
        "Method constants",
        {"older": "Older set: 17.64 and 0.04715", "newer": "Newer set: 17.636 and 0.04716"},
        default="older",
        help="The sets differ by about 0.02%.",
    )
    non_detects: Literal["zero", "half", "full"] = choice(
        "Count dioxin non-detects", NON_DETECTS, default="zero", section=DIOXINS
    )
    empcs: Literal["full", "from_edl", "zero"] = choice(
        "Count dioxin EMPCs",
        _EMPC_CHOICES,
        default="full",
        section=DIOXINS,
        help="An estimated maximum possible concentration is a peak that misses an identification criterion.",
    )
    toxic_factors: FactorSet = choice(
        "Toxic equivalency factors, unless the rule names them", FACTOR_SETS, default="1989", section=DIOXINS
    )

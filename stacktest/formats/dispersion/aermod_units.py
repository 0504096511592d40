"""AERMOD's units, which EMISUNIT and CONCUNIT can change.

The model prints rate × dilution (s/m³) × unit factor. Its two unit labels are free text, so one known label
and the unit factor settle both conversions, and the dispersion factor does not depend on the labels at all.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from stacktest.errors import Refusal
from stacktest.formats.dispersion.printout import first_match, number

_USUAL_FACTOR = Decimal(1_000_000)
_PER_CUBIC_METER = r"(/|[-_ ]PER[-_ ])(M(\*\*|\^)?[3³]|CUBIC[-_ ]?MET(ER|RE))"
_MICROGRAMS_IN = {
    "MICROGRAMS?|[UµΜ]G": Decimal(1),
    "PICOGRAMS?|PG": Decimal("0.000001"),
    "NANOGRAMS?|NG": Decimal("0.001"),
    "MILLIGRAMS?|MG": Decimal(1000),
    "GRAMS?|G": _USUAL_FACTOR,
}


@dataclass(frozen=True)
class Units:
    to_micrograms: Decimal
    to_grams_per_second: Decimal
    warnings: tuple[str, ...] = ()


def read_units(setup: list[str]) -> Units:
    # With deposition too, the concentration's units come first.
    emission = first_match(r"(?:Concentration: )?Emission Units = (.*?) ?; .*Unit Factor = (\S+)", setup)
    output = first_match(r"Output Units = (.*)", setup)
    if not emission or not output:
        raise Refusal(
            "The output is missing the setup page that states its units. Use the whole output file."
        )
    factor = number(emission[2], "the emission rate unit factor")
    if factor <= 0:
        raise Refusal(f"The run's emission rate unit factor is {emission[2]}; it must be above zero.")
    scale = (factor / _USUAL_FACTOR).normalize()
    in_grams = re.fullmatch(r"(GRAMS?|G)/S(EC(OND)?)?", emission[1], re.I)
    sizes = (
        n
        for name, n in _MICROGRAMS_IN.items()
        if re.fullmatch(f"({name}){_PER_CUBIC_METER}", output[1], re.I)
    )
    to_micrograms = next(sizes, 1 / scale if in_grams else None)
    stated = f"The run takes emissions in {emission[1]} and gives {output[1]}, with unit factor {emission[2]}"
    if to_micrograms is None:
        raise Refusal(f"{stated}. These cannot be converted; run the model in g/s and µg/m³.")
    if in_grams and scale == 1 and to_micrograms == 1:
        return Units(Decimal(1), Decimal(1))
    warning = f"{stated}. Its values were converted to g/s and µg/m³ with that factor."
    return Units(to_micrograms, scale * to_micrograms, (warning,))

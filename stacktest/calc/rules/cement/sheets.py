"""What subpart LLL asks about the unit, the test and each run."""

from stacktest.calc.rule import Condition
from stacktest.calc.run_sheets import ProcessSheet
from stacktest.calc.sheets import Number, Sheet, Text, Whole, choice, number, whole, yes_no

CPMS = "PM CPMS"


class CementProfile(Sheet):
    new_source: bool | None = yes_no("Construction or reconstruction began after 6 May 2009", default=False)
    inline_mill: bool | None = yes_no("In-line raw mill, or exhaust commingled with one", default=False)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return ("mill_on", "mill_off") if self.inline_mill else ("normal",)


class CementInputs(Sheet):
    mill_on_share: Number = number(
        "Share of operating time with the raw mill on", "t", "%", at_least=0, at_most=100
    )
    cpms_output: Text = choice(
        "Output signal", {"mA": "4 to 20 mA", "counts": "Digital counts"}, default="mA", section=CPMS
    )
    cpms_bits: Whole = whole(
        "Resolution, in bits", "b", at_least=4, at_most=32, section=CPMS,
        when=lambda sheet: sheet.cpms_output == "counts",
    )  # fmt: skip
    cpms_zero: Number = number("Signal at zero PM", "z", unit_field="cpms_output", at_least=0, section=CPMS)


class CementProcess(ProcessSheet):
    production_rate: Number = number("Clinker production", "P", unit_field="production_unit", above=0)
    cpms_signal: Number = number(
        "PM CPMS signal, run average", "Xi", at_least=0, help="In mA or counts, as set for the test."
    )

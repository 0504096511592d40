"""Any method that has no sheet of its own here: its results are typed in."""

from stacktest.calc.inputs.run_sheets import GasSheet, TypedResult
from stacktest.calc.methods.base import Method, Trait
from stacktest.calc.sheets import Text, table, text


class OtherSheet(GasSheet):
    carried_over = (*GasSheet.carried_over, "method_name")

    method_name: Text = text("Method used", help="Such as “Method 202” or “ASTM D6784”.")
    results: tuple[TypedResult, ...] = table("Results", section="Results", most_rows=300)


class OtherMethod(Method):
    title = "Other method"
    subject = "Typed results"
    sheet_class = OtherSheet
    traits = frozenset({Trait.AUDIT_SAMPLE})
    checks_qa = False

    def assess(self) -> None:
        self.emissions.show_gas_state("volume")


METHOD = OtherMethod

"""How an audit stands after each run, and how it would stand with one run more or less."""

from decimal import Decimal
from typing import NamedTuple

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.cells import Cells
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.methods.method_rata import MIN_RUNS, MOST_REJECTED, Audit, accuracy_of, difference
from stacktest.calc.trace import Figure


class AuditStep(NamedTuple):
    number: int | None
    reference: Figure
    monitor: Figure
    difference: Figure
    rejected: bool
    so_far: Decimal | None  # over the runs used, up to this one
    if_switched: Decimal | None  # over all runs used, with this one rejected or taken back
    may_switch: bool  # False if rejecting it would leave too few, or reject too many


def audit_steps(data: TestData) -> dict[str, list[AuditStep]]:
    """By the id of each audit's sheet."""
    runs = Assessment(data).runs
    return {key: _steps(audit) for key, audit in runs.items() if isinstance(audit, Audit)}


def _steps(audit: Audit) -> list[AuditStep]:
    def accuracy(part: list[Cells]) -> Decimal | None:
        return accuracy_of([pairs[each] for each in part])

    pairs = {row: (reference, row.monitor) for row, reference in audit.references.items()}
    rows = list(pairs)
    used = [row for row in rows if not row.entries.rejected]
    may_reject = len(used) > MIN_RUNS and len(rows) - len(used) < MOST_REJECTED
    steps = []
    for at, row in enumerate(rows):
        so_far = [each for each in rows[: at + 1] if each in used]
        switched = [each for each in rows if (each in used) != (each is row)]
        pair, rejected = pairs[row], row not in used
        accuracies = accuracy(so_far), accuracy(switched)
        steps.append(
            AuditStep(
                row.entries.run, *pair, difference(*pair), rejected, *accuracies, rejected or may_reject
            )
        )
    return steps

"""What `calc` and `package` share: from a file to its evaluation."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from stacktest.calc.evaluate import evaluate
from stacktest.calc.evaluation import Evaluation
from stacktest.calc.testdata import TestData
from stacktest.errors import Refusal
from stacktest.formats.inputs import read_input
from stacktest.formats.summary import finding_text

if TYPE_CHECKING:
    from stacktest.formats.ert.recheck import Recheck


def evaluate_file(path: Path) -> tuple[TestData, Evaluation, Recheck | None]:
    """Refuses a test with an impossible entry. An ERT filing comes with its recheck."""
    data, filing = read_input(path.read_bytes(), path.name)
    evaluation, recheck = evaluate(data), None
    if filing:
        from stacktest.formats.ert.recheck import Recheck

        recheck = Recheck(filing.filed, data, evaluation)
    if evaluation.errors:
        errors = [finding_text(check, evaluation) for check in evaluation.errors]
        raise Refusal("\n".join([*errors, *(recheck.warnings() if recheck else ())]))
    return data, evaluation, recheck

"""What `calc` and `package` share: from a file to its evaluation."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.commands._input import read_at_most
from stacktest.errors import Refusal
from stacktest.formats.inputs import LARGEST_INPUT, packaged_test_file, read_input
from stacktest.formats.summary import finding_text

if TYPE_CHECKING:
    from stacktest.formats.ert.recheck import Recheck


def _content(path: Path) -> bytes:
    # A report package may be of any size, since only its test file is read.
    if path.stat().st_size > LARGEST_INPUT and (test_file := packaged_test_file(path)):
        return test_file
    limits = "An ERT package may be at most that, and a test file or an ERT XML file 20 MB."
    return read_at_most(path, LARGEST_INPUT, limits)


def evaluate_file(path: Path) -> tuple[TestData, Evaluation, Recheck | None]:
    """Refuses a test with an impossible entry. An ERT filing comes with its recheck."""
    data, filing = read_input(_content(path), path.name)
    evaluation, recheck = evaluate(data), None
    if filing:
        from stacktest.formats.ert.recheck import Recheck

        recheck = Recheck(filing.filed, data, evaluation)
    if evaluation.errors:
        errors = [finding_text(check, evaluation) for check in evaluation.errors]
        raise Refusal("\n".join([*errors, *(recheck.warnings() if recheck else ())]))
    return data, evaluation, recheck

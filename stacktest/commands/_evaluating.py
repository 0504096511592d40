"""What `calc` and `package` share: from a file to its evaluation."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from stacktest.calc.evaluate import evaluate
from stacktest.calc.evaluation import Evaluation
from stacktest.calc.testdata import TestData
from stacktest.calc.trace.rounding import display
from stacktest.errors import Refusal
from stacktest.formats.inputs import read_input
from stacktest.formats.summary import finding_text

if TYPE_CHECKING:
    from stacktest.formats.ert import Filing


def evaluate_file(path: Path) -> tuple[TestData, Evaluation]:
    """Refuses a test with an impossible entry. Remarks on an ERT filing go to standard error."""
    data, filing = read_input(path.read_bytes(), path.name)
    evaluation = evaluate(data)
    for line in _remarks(filing, evaluation) if filing else ():
        print(line, file=sys.stderr)
    if evaluation.errors:
        raise Refusal("\n".join(finding_text(check, evaluation) for check in evaluation.errors))
    return data, evaluation


def _remarks(filing: Filing, evaluation: Evaluation) -> Iterator[str]:
    from stacktest.formats.ert import compare

    comparisons = compare(filing.filed, filing.data, evaluation)
    tally = Counter(each.agreement for each in comparisons)
    if tally:
        yield "Filed results against ours: " + "; ".join(f"{word}: {count}" for word, count in tally.items())
    for each in comparisons:
        if each.flagged and each.ours is not None:
            values = f"filed {each.filed.value:f}, recomputed {display(each.ours)} {each.unit}"
            yield f"DIFFERS {each.run_label}: {each.title}: {values}"
    for unused in filing.filed.left_out:
        yield f"NOTE {unused}"

"""Evaluate a test file and print its results, verdicts and checks."""

import argparse
import json
from pathlib import Path

from stacktest.errors import Refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print every figure, unrounded, as JSON")


def run(arguments: argparse.Namespace) -> None:
    from stacktest.calc.evaluate import evaluate
    from stacktest.calc.evaluation_json import dump_evaluation
    from stacktest.formats.summary import finding_text, summary_text
    from stacktest.formats.testfile import read_test_file

    data = read_test_file(arguments.file.read_bytes())
    evaluation = evaluate(data)
    if evaluation.errors:
        raise Refusal("\n".join(finding_text(check, evaluation) for check in evaluation.errors))
    if arguments.json:
        print(json.dumps(dump_evaluation(evaluation)))
    else:
        print(summary_text(data.title, evaluation))

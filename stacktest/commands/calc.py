"""Evaluate a test file, an ERT XML or an ERT package, and print its results, verdicts and checks."""

import argparse
import json
from pathlib import Path

from stacktest.commands._startup import short_process


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print every figure, unrounded, as JSON")


@short_process()
def run(arguments: argparse.Namespace) -> None:
    from stacktest.calc.engine.evaluation_json import dump_evaluation
    from stacktest.commands._evaluation import evaluate_file
    from stacktest.formats.summary import summary_text

    data, evaluation, recheck = evaluate_file(arguments.file)
    if arguments.json:
        print(json.dumps(dump_evaluation(evaluation) | (recheck.json() if recheck else {})))
    else:
        print(summary_text(data.title, evaluation) + (f"\n\n{recheck.text()}" if recheck else ""))

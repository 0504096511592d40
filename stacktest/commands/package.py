"""Build the report package of a test file, an ERT XML or an ERT package."""

import argparse
import sys
from functools import partial
from pathlib import Path

from stacktest.atomic_files import atomic_write, sweep_drafts
from stacktest.commands._startup import short_process
from stacktest.errors import Refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--output", type=Path, required=True, metavar="OUT.zip")
    parser.add_argument("--public", action="store_true", help="leave out what is claimed confidential")


@short_process()
def run(arguments: argparse.Namespace) -> None:
    from stacktest.commands._evaluation import evaluate_file

    output: Path = arguments.output
    if not output.parent.is_dir():
        raise Refusal(f"{output.parent}: there is no such folder for the package.")
    if output.exists() and output.samefile(arguments.file):
        raise Refusal(f"{output}: the package would overwrite the file it is built from.")
    data, evaluation, recheck = evaluate_file(arguments.file)
    for warning in recheck.warnings() if recheck else ():
        print(warning, file=sys.stderr)

    from stacktest.rendering.confidential import holds_confidential
    from stacktest.rendering.package import build_package

    package = build_package(data, evaluation, public=arguments.public, warn=partial(print, file=sys.stderr))
    sweep_drafts(output.parent)
    with atomic_write(output) as stream:
        stream.write(package)
    print(f"Wrote {output}")
    if holds_confidential(data) and not arguments.public:
        print(
            "It holds details claimed confidential. Build the copy for CEDRI with --public.", file=sys.stderr
        )

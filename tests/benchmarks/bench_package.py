"""`stacktest package` against WeasyPrint alone on the report's HTML, as whole processes.

Run it as `python -m tests.benchmarks.bench_package [EXAMPLE ...]`.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import read_test_file, write_test_file
from stacktest.rendering.report import report_html
from stacktest.resources import EXAMPLES, STATIC
from tests.benchmarks.installed import with_bytecode

SIX_RUNS = "six-run-cement"
USUAL = ("furnace-chromium", SIX_RUNS)
MOST_RATIO, MOST_SECONDS, MOST_MEGABYTES = 1.5, 10, 500


def measure(command, folder):
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", *command], stdout=subprocess.DEVNULL, env=with_bytecode(folder)
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def example(name):
    if name != SIX_RUNS:
        return read_test_file((EXAMPLES / f"{name}.json").read_bytes())
    kiln = example("cement-kiln")
    runs = tuple(run for run in kiln.runs if run.method in ("5", "3A"))  # 3A gives the oxygen
    data = kiln.model_copy(update={"requirements": ("pm",), "runs": runs})
    assert sum(run.method == "5" for run in runs) == 6 and evaluate(data).outcome == "complies"
    return data


def meets_targets(name, folder):
    data, path, html = example(name), folder / "test.json", folder / "report.html"
    path.write_bytes(write_test_file(data))
    html.write_text(report_html(data, evaluate(data)), encoding="utf-8")
    package = ["stacktest", "package", path, "--output", folder / "package.zip"]
    alone = ["weasyprint", "--base-url", f"{STATIC.as_uri()}/", html, folder / "report.pdf"]
    # In turn, so that a busy spell slows both.
    ours, theirs = zip(*((measure(package, folder), measure(alone, folder)) for _ in range(3)), strict=True)
    (seconds, megabytes), (minimum, _) = min(ours), min(theirs)
    print(
        f"{name}: package {seconds:.1f} s and {megabytes:.0f} MB, "
        f"WeasyPrint alone {minimum:.1f} s, ratio {seconds / minimum:.2f}"
    )
    return seconds / minimum <= MOST_RATIO and seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES


def main():
    with tempfile.TemporaryDirectory() as folder:
        missed = [name for name in sys.argv[1:] or USUAL if not meets_targets(name, Path(folder))]
    targets = f"ratio at most {MOST_RATIO}, under {MOST_SECONDS} s and {MOST_MEGABYTES} MB"
    sys.exit(f"Missed by {', '.join(missed)}: {targets}." if missed else 0)


if __name__ == "__main__":
    main()

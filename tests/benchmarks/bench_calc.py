"""`stacktest calc` on the furnace test against LibreOffice recalculating its workbook, as whole processes.

Run it as `python -m tests.benchmarks.bench_calc`.
"""

import subprocess
import sys
import tempfile
import timeit
from pathlib import Path
from statistics import median

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import read_test_file
from stacktest.rendering.workbook import render_workbook
from stacktest.resources import EXAMPLES
from tests import libreoffice
from tests.benchmarks.installed import with_bytecode

FURNACE = EXAMPLES / "furnace-chromium.json"
MIN_RATIO = 3


def seconds(action):
    action()  # fills the disk cache, and makes LibreOffice's profile
    return median(timeit.repeat(action, number=1, repeat=7))


def main():
    data = read_test_file(FURNACE.read_bytes())
    command = [sys.executable, "-m", "stacktest", "calc", FURNACE]
    with tempfile.TemporaryDirectory() as name:
        workbook = Path(name) / "furnace.xlsx"
        workbook.write_bytes(libreoffice.without_cached_values(render_workbook(data, evaluate(data))))
        theirs = seconds(lambda: libreoffice.convert([workbook], Path(name)))
        ours = seconds(lambda: subprocess.check_output(command, env=with_bytecode(name)))
    print(f"stacktest calc {ours:.2f} s, LibreOffice {theirs:.2f} s: {theirs / ours:.1f} times as fast")
    sys.exit(0 if theirs / ours >= MIN_RATIO else f"Missed: at least {MIN_RATIO} times as fast.")


if __name__ == "__main__":
    main()

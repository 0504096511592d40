"""The table reader against bare pandas on one-minute logs, as whole processes."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

HALF_YEAR = 264_960
SCRIPTS = {
    "pandas": "import pandas; pandas.read_csv(sys.argv[1], parse_dates=['time'])",
    "read_table": (
        "from stacktest.formats.tables import read_table\n"
        "table = read_table(open(sys.argv[1], 'rb').read(), 'log', expected=['time', 'a'])\n"
        "table.timestamps('time'); [table.floats(name) for name in 'abcdefgh']"
    ),
}
PEAK = "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"


def measure(script, path):
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", f"import re, sys\n{script}\n{PEAK}", path])
    return time.perf_counter() - start, int(peak) / 1000


def main():
    for rows in (HALF_YEAR, 10 * HALF_YEAR):
        values = np.random.default_rng(1).uniform(0, 500, (rows, 8)).round(2)
        times = pd.date_range("2025-01-01", periods=rows, freq="min", name="time")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "log.csv"
            pd.DataFrame(values, times, list("abcdefgh")).to_csv(path)
            for name, script in SCRIPTS.items():
                seconds, megabytes = min(measure(script, path) for _ in range(3))
                print(f"{rows:>9,} rows  {name:<10} {seconds:5.2f} s  {megabytes:5.0f} MB")


if __name__ == "__main__":
    main()

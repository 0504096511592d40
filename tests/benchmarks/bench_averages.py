"""`stacktest averages` against a bare pandas script, as whole processes, on an invented one-minute log.

Targets: at most 2 times the script on a half-year, in under 500 MB;
ten times the rows in at most 12 times as long.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HALF_YEAR_ROWS = 264_960
REPEATS = 5
WRITE_LOG = """
import sys, numpy as np, pandas as pd
rows, random = int(sys.argv[2]), np.random.default_rng(1)
minute = np.arange(rows)
log = {"timestamp": pd.date_range("2025-07-01", periods=rows, freq="min")}
levels = {"pm": 8, "thc": 20, "hcl": 2, "so2": 40, "hg": 5, "temp": 350, "o2": 10, "flow": 4e5}
for name, level in levels.items():
    log[name] = random.normal(level, level / 20, rows).round(2)
log["kiln_on"] = (minute % 40_000 < 37_000).astype(int)
log["mill_on"] = (minute % 1_500 < 1_250).astype(int)
pd.DataFrame(log).to_csv(sys.argv[1], index=False)
"""
BARE_SCRIPT = """
import sys, pandas as pd
log = pd.read_csv(sys.argv[1])
log.index = pd.to_datetime(log["timestamp"])
log["temp"].rolling(180).mean().resample("h").last().to_csv(sys.stdout)
"""


def measure(*arguments):
    """Seconds on the clock, seconds of processor time and peak megabytes of one Python process."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed")
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def command(log, window):
    columns = ["--value", "temp", "--operating", "kiln_on", "--mill", "mill_on"]
    return "-m", "stacktest", "averages", log, "--window", window, *columns


def main():
    with tempfile.TemporaryDirectory() as folder:
        half_year, tenfold = str(Path(folder, "half-year.csv")), str(Path(folder, "tenfold.csv"))
        measure("-c", WRITE_LOG, half_year, str(HALF_YEAR_ROWS))
        measure("-c", WRITE_LOG, tenfold, str(10 * HALF_YEAR_ROWS))
        cases = {
            "bare pandas": ("-c", BARE_SCRIPT, half_year),
            "180-minute": command(half_year, "180-minute"),
            "30-operating-day": command(half_year, "30-operating-day"),
        }
        # Taking turns spreads any other load on the machine over all the cases.
        rounds = [{name: measure(*case) for name, case in cases.items()} for _ in range(REPEATS)]
        best = {name: min(each[name] for each in rounds) for name in cases}
        best["180-minute, 10 times the rows"] = measure(*command(tenfold, "180-minute"))
    for name, (seconds, processor, megabytes) in best.items():
        against = "180-minute" if "rows" in name else "bare pandas"
        print(
            f"{name:30} {seconds:6.2f} s ({processor:.2f} s processor) {megabytes:5.0f} MB  "
            f"{seconds / best[against][0]:.2f} times {against} ({processor / best[against][1]:.2f} processor)"
        )
    bare, short, long, tenfold_rows = best.values()
    met = all(each[0] <= 2 * bare[0] and each[2] < 500 for each in (short, long))
    sys.exit(0 if met and tenfold_rows[0] <= 12 * short[0] else "Missed a target.")


if __name__ == "__main__":
    main()

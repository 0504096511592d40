"""Runs every benchmark, each in a process of its own, and names those that miss their target."""

import subprocess
import sys
from pathlib import Path

missed = []
for path in sorted(Path(__file__).parent.glob("bench_*.py")):
    print(f"\n== {path.stem}", flush=True)
    if subprocess.run([sys.executable, "-m", f"tests.benchmarks.{path.stem}"]).returncode:
        missed.append(path.stem)
sys.exit(f"\nMissed: {', '.join(missed)}" if missed else 0)

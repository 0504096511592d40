"""Invented logs, made apart from the demo's: each analyzer lags behind a valve, and the stack gas wanders."""

from decimal import Decimal

import numpy as np
import pandas as pd

from stacktest.calc.analyzer_day.gases import Cylinder
from stacktest.calc.analyzer_day.series import Series

START = 20_000 * 86_400 + 21 * 3600  # late enough to pass midnight
VALUES = {"nox": (0, 49.6, 98.7), "co": (0, 50.3, 99.4)}  # the demo cylinders
LEVELS = ("zero", "mid", "high")
# Each step is what flows, for how many minutes, and what it is for.
CALIBRATION = [(level, 4, "direct") for level in LEVELS]
CHECK = [("zero", 4, "system"), ("mid", 4, "system")]
RUN = [("stack", 30, "run")]


def cylinders_of(gases):
    """Blends, so that all the analyzers step together."""
    return {
        gas: {
            level: Cylinder(level, Decimal(str(value)))
            for level, value in zip(LEVELS, VALUES[gas], strict=True)
        }
        for gas in gases
    }


def logged(steps, gases=("nox",), stack=0.3, every=10, seed=0, wander=0.01):
    """The channels, and each step with its start and end. A number that flows is a share of the span."""
    random, seconds = np.random.default_rng(seed), [minutes * 60 for _, minutes, _ in steps]
    edges = START + np.cumsum([0, *seconds])
    times, channels = np.arange(START, edges[-1], dtype=float), {}
    for gas in gases:
        span, given = VALUES[gas][-1], dict(zip(LEVELS, VALUES[gas], strict=True))
        walk = pd.Series(random.normal(size=len(times))).ewm(span=400, adjust=False).mean()[::-1].to_numpy()
        flows = np.repeat(
            [given.get(what, np.nan) if isinstance(what, str) else what * span for what, _, _ in steps],
            seconds,
        )
        flows = np.where(np.isnan(flows), span * (stack + wander * 20 * walk), flows)
        read = pd.Series(flows).ewm(alpha=1 / 12, adjust=False).mean() + random.normal(
            0, span / 1000, len(times)
        )
        values = read.to_numpy().reshape(-1, every).mean(axis=1).round(2)
        channels[gas] = Series(times[::every], values, np.zeros(len(values), bool))
    return channels, [(*step, start, end) for step, start, end in zip(steps, edges, edges[1:], strict=False)]

"""Invented files of a test day at a gas-fired boiler: the tester's logger, and the plant's monitor."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

HEADINGS = {"o2": "O2 (%)", "co2": "CO2 (%)", "nox": "NOx (ppm)", "co": "CO (ppm)", "thc": "THC (ppm)"}
STACK_GAS = {"o2": 4.2, "co2": 8.1, "nox": 31.0, "co": 17.0, "thc": 12.0}
SPANS = {"o2": 20.9, "co2": 19.85, "nox": 98.7, "co": 99.4, "thc": 85.3}
# What flows from each of the demonstration's cylinders, and the level that it is picked for.
CYLINDERS = {
    "ZN-30114": ("zero", {}),
    "CC-60233": ("high", {"o2": 20.90, "co2": 19.85}),
    "CC-60218": ("mid", {"o2": 10.02, "co2": 9.96}),
    "CC-61577": ("high", {"nox": 98.7, "co": 99.4}),
    "CC-61540": ("mid", {"nox": 49.6, "co": 50.3}),
    "CC-62031": ("high", {"thc": 85.3}),
    "CC-62017": ("low", {"thc": 30.2}),
    "CC-62009": ("mid", {"thc": 50.1}),
    "CC-63102": ("converter", {"nox": 45.1}),
}
INJECTION = 2  # minutes
CONVERTED, LINE_LOSS = 0.96, 0.01
BEGINS = time(7)


def picks(gases: Sequence[str]) -> dict[str, str]:
    """The cylinders, as the day's form takes them."""
    return {
        f"{gas}-{level}": name
        for name, (level, held) in CYLINDERS.items()
        for gas in gases
        if gas in held or not held
    }


def _steps(gases: Sequence[str], runs: int, minutes: int) -> list[tuple[int, dict[str, float]]]:
    """The minutes for which each gas flows, and what the analyzers settle at."""
    used = [(level, held) for level, held in CYLINDERS.values() if not held or held.keys() & set(gases)]
    steps = [
        (INJECTION, {gas: value * (CONVERTED if level == "converter" else 1) for gas, value in held.items()})
        for level, held in used
    ]
    check = [
        (INJECTION, {gas: value * (1 - LINE_LOSS) for gas, value in held.items()})
        for level, held in used
        if level in ("zero", "mid")
    ]
    return [(3, STACK_GAS), *steps, *check, *[(minutes + 6, STACK_GAS), *check] * runs, (2, STACK_GAS)]


def _load(seconds: np.ndarray) -> np.ndarray:
    return 1 + 0.04 * np.sin(seconds / 1900) + 0.015 * np.sin(seconds / 310)


def logger_file(day: date, gases: Sequence[str], runs: int, minutes: int, every: int = 10) -> pd.DataFrame:
    steps, noise = _steps(gases, runs, minutes), np.random.default_rng(7)
    counts = [length * 60 // every for length, _ in steps]
    seconds = np.arange(sum(counts)) * every
    on_stack = np.repeat([held is STACK_GAS for _, held in steps], counts)
    columns: dict[str, Any] = {
        "Timestamp": pd.Timestamp(datetime.combine(day, BEGINS)) + pd.to_timedelta(seconds, "s")
    }
    for gas in gases:
        true = np.repeat([held.get(gas, 0) for _, held in steps], counts) * np.where(
            on_stack, _load(seconds), 1
        )
        read = pd.Series(true).ewm(halflife=6 / every).mean().to_numpy()
        drift = 0.001 + seconds / 1e7 + noise.normal(0, 0.0004, len(seconds))
        columns[HEADINGS[gas]] = (read + SPANS[gas] * drift).round(2)
    return pd.DataFrame(columns | {"Steam flow (klb/hr)": (92 * _load(seconds)).round(1)})


def monitor_file(day: date, ahead: int) -> pd.DataFrame:
    """Twelve hours of one-minute averages. It reads NOx 3% low, and its clock is `ahead` by some minutes."""
    seconds, noise = np.arange(720) * 60, np.random.default_rng(8)
    oxygen = STACK_GAS["o2"] * _load(seconds + 30) + 0.1 + noise.normal(0, 0.05, 720)
    nox = STACK_GAS["nox"] * _load(seconds + 30) * 0.97 + noise.normal(0, 0.8, 720)
    start = pd.Timestamp(datetime.combine(day, BEGINS) + timedelta(minutes=ahead))
    return pd.DataFrame(
        {
            "Date/Time": start + pd.to_timedelta(seconds, "s"),
            "NOx (ppm)": nox.round(1),
            "O2 (%)": oxygen.round(2),
            "NOx (lb/MMBtu)": (1.194e-7 * nox * 8710 * 20.9 / (20.9 - oxygen)).round(4),
        }
    )


def as_csv(table: pd.DataFrame) -> bytes:
    return b"Invented data\n" + table.to_csv(index=False).encode()

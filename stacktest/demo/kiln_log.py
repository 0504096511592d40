"""An invented, seeded monitor log for the example kiln, as a plant's data system would export it."""

from datetime import date

import numpy as np
import pandas as pd

FIRST_DAY, LAST_DAY = date(2026, 4, 1), date(2026, 10, 31)


def kiln_log(first: date = FIRST_DAY, last: date = LAST_DAY) -> pd.DataFrame:
    """A row a minute, in standard time all year. Torn filter bags lift the PM signal in September."""
    times = pd.date_range(first, f"{last} 23:59", freq="min")
    random, minute = np.random.default_rng(1354), np.arange(len(times))

    def during(start: str, end: str) -> np.ndarray:
        return (times >= pd.Timestamp(f"2026-{start}")) & (times < pd.Timestamp(f"2026-{end}"))

    def around(level: float | np.ndarray, drift: float, noise: float) -> np.ndarray:
        knots = minute[::720]
        slow = np.interp(minute, knots, random.normal(0, drift, len(knots)))
        return level + slow + random.normal(0, noise, len(minute))

    state = np.full(len(times), "on", object)
    for shutdown, off, startup, on in (
        ("06-08 05:00", "06-08 08:00", "06-17 06:00", "06-17 15:00"),
        ("08-19 13:00", "08-19 15:00", "08-20 19:00", "08-21 01:00"),
    ):
        state[during(shutdown, off)], state[during(off, startup)] = "shutdown", "off"
        state[during(startup, on)] = "startup"
    making = state == "on"
    mill = making & ~(times.day_of_week.isin([1, 4]) & (times.hour >= 6) & (times.hour < 16))

    temperature = around(np.where(mill, 228, 352), 2.5, 1.5) + 34 * during("07-22 13:00", "07-22 18:00")
    pm = (
        around(6.45, 0.2, 0.1)
        + 2.9 * during("09-14 09:00", "09-22 17:00")
        - 0.5 * during("09-22 17:00", "12-31")
    )
    calibrating = (times.hour == 4) & (times.minute < 15)
    thc_status = np.where(during("07-07 10:00", "07-08 16:00"), "fault", np.where(calibrating, "cal", "ok"))
    log = {
        "Timestamp": np.char.replace(np.datetime_as_string(times.to_numpy(), "m"), "T", " "),
        "Kiln status": state,
        "Raw mill": mill.astype(int),
        "Clinker production (ton/h)": np.where(making, around(118, 3, 1), 0).round(1),
        "PM CPMS (mA)": np.where(making, pm, 4.0).round(2),
        "THC (ppmvw)": np.where(making, around(np.where(mill, 19.5, 17), 1.2, 0.8), 0).round(1),
        "THC status": thc_status,
        "SO2 (ppmv)": np.where(making, around(np.where(mill, 16, 44), 1.5, 1), 0).round(1),
        "SO2 status": np.where(calibrating, "cal", "ok"),
        "Mercury (ug/scm)": np.where(making, around(np.where(mill, 3.4, 17), 0.4, 0.2), 0).round(2),
        "Stack flow (scfm)": np.where(making, around(205_000, 4000, 1500), 20_000).round(-2),
        "Inlet temperature (F)": np.where(making, temperature, 160).round(1),
    }
    return pd.DataFrame(log)

"""An invented, seeded monitor log for the example kiln, as a plant's data system would export it."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

LEAD_IN = timedelta(31)  # before a period, to fill its first 30-day averages
_MOST_DAYS = 31 + 184


def kiln_log(first: date, last: date) -> pd.DataFrame:
    """A row a minute, in standard time all year, and the same readings whatever the first day.

    Torn filter bags lift the PM signal from day 166 to day 174.
    """
    times = pd.date_range(first, periods=_MOST_DAYS * 1440, freq="min")
    random, minute = np.random.default_rng(1354), np.arange(len(times))

    def during(start: str, end: str) -> np.ndarray:
        """Each is a day of the log, counted from 0, and an hour."""
        opens, closes = (int(day) * 1440 + int(hour) * 60 for day, hour in map(str.split, (start, end)))
        return (minute >= opens) & (minute < closes)

    def around(level: float | np.ndarray, drift: float, noise: float) -> np.ndarray:
        knots = minute[::720]
        slow = np.interp(minute, knots, random.normal(0, drift, len(knots)))
        return level + slow + random.normal(0, noise, len(minute))

    state = np.full(len(times), "on", object)
    for shutdown, off, startup, on in (
        ("68 05", "68 08", "77 06", "77 15"),
        ("140 13", "140 15", "141 19", "142 01"),
    ):
        state[during(shutdown, off)], state[during(off, startup)] = "shutdown", "off"
        state[during(startup, on)] = "startup"
    making = state == "on"
    mill = making & ~(np.isin(minute // 1440 % 7, [2, 6]) & (times.hour >= 6) & (times.hour < 16))

    temperature = around(np.where(mill, 228, 352), 2.5, 1.5) + 34 * during("112 13", "112 18")
    pm = around(6.45, 0.2, 0.1) + 2.9 * during("166 09", "174 17") - 0.5 * during("174 17", "215 00")
    calibrating = (times.hour == 4) & (times.minute < 15)
    thc_status = np.where(during("97 10", "98 16"), "fault", np.where(calibrating, "cal", "ok"))
    log = {
        "Timestamp": np.char.replace(np.datetime_as_string(times.to_numpy(), "m"), "T", " "),
        "Kiln status": state,
        "Raw mill": mill.astype(int),
        "Clinker production (ton/hr)": np.where(making, around(118, 3, 1), 0).round(1),
        "PM CPMS (mA)": np.where(making, pm, 4.0).round(2),
        "THC (ppmvw)": np.where(making, around(np.where(mill, 19.5, 17), 1.2, 0.8), 0).round(1),
        "THC status": thc_status,
        "SO2 (ppmv)": np.where(making, around(np.where(mill, 16, 44), 1.5, 1), 0).round(1),
        "SO2 status": np.where(calibrating, "cal", "ok"),
        "Mercury (ug/scm)": np.where(making, around(np.where(mill, 3.4, 17), 0.4, 0.2), 0).round(2),
        "Stack flow (scfm)": np.where(making, around(205_000, 4000, 1500), 20_000).round(-2),
        "Inlet temperature (F)": np.where(making, temperature, 160).round(1),
    }
    return pd.DataFrame(log)[times < pd.Timestamp(last + timedelta(1))]

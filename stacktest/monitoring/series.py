"""A monitor's judged averages with what the unit was doing, packed so that a page can load them at once."""

import io
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pandas as pd

from stacktest.calc.averaging import Timeline, Verdict
from stacktest.calc.averaging.channel import Integers, Mask, local_times
from stacktest.calc.averaging.timeline import OFF, runs
from stacktest.monitoring.log import zone_of
from stacktest.monitoring.models import Averages, Event

_TIMES = ("start", "since", "end")
_WORDS = ("mill", "verdict", "side")
_SPANS = ("mill_off", "idle")


def minutes(times: pd.Series) -> Integers:
    """Since 1970."""
    return times.dt.as_unit("s").astype("int64").to_numpy() // 60


@dataclass(frozen=True)
class Series:
    rows: pd.DataFrame  # as `averaging.judge` gives them
    mill_off: Integers  # a row for each stretch: its first minute and the minute after its last
    idle: Integers

    @classmethod
    def of(cls, judged: pd.DataFrame, timeline: Timeline) -> "Series":
        def spans(mask: Mask) -> Integers:
            first, stop = runs(mask)
            return np.column_stack([first, stop])[mask[first]] + timeline.origin

        idle = ~timeline.operating & ~timeline.unrecorded
        return cls(judged, spans(timeline.operating & (timeline.mill == OFF)), spans(idle))

    def pack(self) -> bytes:
        arrays = {name: getattr(self, name) for name in _SPANS}
        for name, column in self.rows.items():
            if name in _WORDS:
                codes, words = pd.factorize(column)
                arrays |= {name: codes.astype(np.int8), f"_{name}": np.array(list(words), str)}
            else:
                arrays[str(name)] = minutes(column) if name in _TIMES else column.to_numpy()
        stream = io.BytesIO()
        np.savez_compressed(stream, **arrays)
        return stream.getvalue()

    @classmethod
    def load(cls, stored: Averages) -> "Series":
        arrays = dict(np.load(io.BytesIO(stored.packed), allow_pickle=False))
        spans, zone = [arrays.pop(name) for name in _SPANS], zone_of(stored.monitor.unit)
        arrays |= {name: local_times(arrays[name], zone) for name in _TIMES}
        for name in _WORDS:
            arrays[name] = pd.Categorical.from_codes(arrays[name], arrays.pop(f"_{name}"))
        return cls(pd.DataFrame(arrays), *spans)

    def exceeded_in(self, event: Event) -> pd.DataFrame:
        """The averages that make up an exceedance."""
        rows = self.rows[self.rows["verdict"] == Verdict.EXCEEDS.value]
        return rows[(rows["end"] > event.start) & (rows["end"] <= event.end)]

    def between(self, start: datetime, end: datetime) -> "Series":
        """A rolling average belongs to its newest day or hour."""
        return replace(self, rows=self.rows[(self.rows["since"] >= start) & (self.rows["since"] < end)])

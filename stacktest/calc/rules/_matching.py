"""Matches the runs made side by side at several locations, by their number."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from stacktest.calc.assessment import Assessment
from stacktest.calc.method import Method
from stacktest.calc.trace import Figure, lacking
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.work import Work


@dataclass
class Match:
    """The valid runs of one number. `work` records what is worked out from several of them."""

    work: Work
    by_location: dict[str | None, list[Method]]

    @property
    def runs(self) -> list[Method]:
        return [run for runs in self.by_location.values() for run in runs]

    @property
    def period(self) -> tuple[datetime, datetime] | None:
        """From the first start to the last end."""
        periods = [run.sheet.period for run in self.runs if run.sheet.period]
        return (min(start for start, _ in periods), max(end for _, end in periods)) if periods else None

    def each(
        self, locations: Sequence[str | None], unit: str, read: Callable[[Method], Figure]
    ) -> list[Figure]:
        """One figure for each location, so that a sum never leaves a duct out or counts it twice."""
        figures = []
        for location in locations:
            runs, number = self.by_location[location], self.work.scope.number
            if len(runs) == 1:
                figures.append(read(runs[0]))
            else:
                lacks = (
                    f"{'a single' if runs else 'a'} run {number} at {location or 'every sampling location'}"
                )
                figures.append(lacking("result", "Result", "E", unit, lacks))
        return figures

    def check_overlap(self, criterion: Criterion) -> None:
        periods = [run.sheet.period for run in self.runs if run.sheet.period]
        if len(self.runs) < 2:
            return
        met, observed = None, "times not recorded"
        if len(periods) == len(self.runs):
            met = max(start for start, _ in periods) < min(end for _, end in periods)
            observed = "the runs overlap" if met else "the runs do not overlap"
        self.work.confirm(criterion, met, observed, "at the same time")


def matched(test: Assessment, locations: Sequence[str | None], *pollutants: str) -> list[Match]:
    """The runs of each series that measures one of the pollutants, or all runs if none is named.

    A number set aside at one location is left out at all of them.
    """
    valid: dict[str | None, list[Method]] = {}
    dropped: set[int] = set()
    for location in locations:
        here = [run for run in test.runs.values() if run.run.location == location]
        if pollutants:
            series = {run.run.series_key for run in here if run.emissions.measured.keys() & pollutants}
            here = [run for run in here if run.run.series_key in series]
        valid[location] = [run for run in here if not run.run.set_aside]
        dropped |= {run.run.number for run in here} - {run.run.number for run in valid[location]}
    numbers = {run.run.number for runs in valid.values() for run in runs} - dropped
    return [
        Match(
            test.at(condition="normal", number=number, pollutant=next(iter(pollutants), None)),
            {place: [run for run in runs if run.run.number == number] for place, runs in valid.items()},
        )
        for number in sorted(numbers)
    ]


def titled(title: str, location: str | None, locations: Sequence[str | None]) -> str:
    """Names the location where there are several."""
    return f"{title}, {location}" if len(locations) > 1 else title

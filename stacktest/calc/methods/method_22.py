"""Method 22: how much of the time any emission can be seen."""

from functools import cached_property
from typing import Any

from stacktest.calc.cells import Cells
from stacktest.calc.method import VALUES, Method
from stacktest.calc.pollutants import VISIBLE_EMISSIONS
from stacktest.calc.run_sheets import RunSheet
from stacktest.calc.sheets import Clock, Number, Row, Text, clock, number, table, text
from stacktest.calc.trace import Figure, Term, equation, lacking, total
from stacktest.calc.trace.checks import Criterion

OBSERVER = "Observer"
CITE = "Method 22, §12"

LONG_ENOUGH = Criterion(
    "observed_time", "Time observed", "Method 22, §11.4.1", low=6, unit="min", unverified=True,
    advice="Observe for longer.",
)  # fmt: skip
RESTED = Criterion(
    "observer_rest", "Longest period without a rest", "Method 22, §11.4.2", high=20, unit="min",
    unverified=True, advice="Eyes tire. Enter each period between rests as a row of its own.",
)  # fmt: skip
DISTANCE = Criterion(
    "observer_distance", "Distance from the source", "Method 22, §11.1", 15, 1320, "ft", unverified=True
)
LIGHT = Criterion("illumination", "Light indoors", "Method 22, §11.3", low=100, unverified=True)


class Period(Row):
    start: Clock = clock("Start", aliases=("clock time", "start time", "time"))
    observed: Number = number(
        "Time observed", "θi", "min", above=0, aliases=("duration", "observation period", "minutes")
    )
    emitting: Number = number(
        "Emissions seen for", "te", "s", at_least=0, aliases=("emission time", "accumulated emission time")
    )
    comment: Text = text("Comment", aliases=("comments", "remarks", "notes"))


class FugitiveSheet(RunSheet):
    carried_over = (*RunSheet.carried_over, "observer", "organisation", "emission_point")

    observer: Text = text("Observer", section=OBSERVER)
    organisation: Text = text("Observer's organisation", section=OBSERVER)
    emission_point: Text = text("Source observed", section=OBSERVER, help="Attach a sketch of your position.")
    distance: Number = number("Distance from it", "d", "ft", above=0, section=OBSERVER)
    sky: Text = text("Sky and precipitation", section=OBSERVER)
    wind: Text = text("Wind speed and direction", section=OBSERVER)
    illumination: Number = number("Light, if indoors", "Ev", "lux", at_least=0, section=OBSERVER)
    periods: tuple[Period, ...] = table(
        "Observation periods", section="Observations", most_rows=100,
        help="One row for each period between rests. Enter 0 where nothing was seen.",
    )  # fmt: skip


@equation("θ", "Time observed", unit="min", cite=CITE)
def time_observed(periods: list[Figure]) -> Term:
    return total(periods)


@equation("Te", "Accumulated emission time", unit="s", cite=CITE)
def emission_time(periods: list[Figure]) -> Term:
    return total(periods)


@equation("f", "Share of the time with emissions", unit="%", cite=CITE)
def emission_frequency(seconds: Term, minutes: Term) -> Term:
    return 100 * seconds / (60 * minutes)


class Method22(Method):
    title = "Method 22"
    subject = "Visible fugitive emissions"
    principle = "An observer times how long emissions are visible, whatever their opacity."
    sheet_class = FugitiveSheet
    sheet: Any

    @cached_property
    def periods(self) -> list[Cells]:
        return [row for row in self.cells.rows("periods") if row.has("observed") or row.has("emitting")]

    @cached_property
    def observed(self) -> Figure:
        if not self.periods:
            return self.add(lacking("minutes", *VALUES["minutes"], self.naming("Observation periods")))
        return self.add(time_observed([row.observed for row in self.periods]))

    @cached_property
    def emitting(self) -> Figure:
        if not self.periods:
            return lacking("emission_time", "Emission time", "Te", "s", self.naming("Observation periods"))
        return self.add(emission_time([self._seen_in(row) for row in self.periods]))

    def _seen_in(self, row: Cells) -> Figure:
        if row.has("observed") and row.has("emitting") and row.entries.emitting > 60 * row.entries.observed:
            return self.refuse(row.emitting, "Emissions cannot be seen for longer than the period lasted.")
        return row.emitting

    def measure_minutes(self) -> Figure:
        return self.observed if self.periods else super().measure_minutes()

    def measure_emissions(self) -> dict[str, Figure]:
        return {VISIBLE_EMISSIONS: emission_frequency(self.emitting, self.observed)}

    def assess(self) -> None:
        if not self.periods:
            return
        self.show(self.observed, self.emitting)
        self.check(LONG_ENOUGH, self.observed, cell=self.cells.cell("periods"))
        self.check(RESTED, max(self.periods, key=lambda row: row.entries.observed or 0).observed)
        self.check(DISTANCE, self.cells.distance)
        self.check(LIGHT, self.cells.illumination)


METHOD = Method22

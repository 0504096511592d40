"""The base of every test method: one instance works out one run."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

from stacktest.calc.cells import Cells
from stacktest.calc.emissions import Emissions
from stacktest.calc.run_sheets import RunSheet
from stacktest.calc.trace import Basis, Figure, Origin, Scope, lacking
from stacktest.calc.trace.figures import Source
from stacktest.calc.trace.verdicts import Limit
from stacktest.calc.work import Work

if TYPE_CHECKING:
    from stacktest.calc.assessment import Assessment
    from stacktest.calc.testdata import Run

# Run values that may be measured, typed in or taken from another run: title, symbol, unit.
VALUES = {
    "flow": ("Dry standard flow", "Qsd", "dscfm"),
    "moisture": ("Moisture", "Bws", "%"),
    "oxygen": ("O₂, dry", "%O₂", "%"),
    "carbon_dioxide": ("CO₂, dry", "%CO₂", "%"),
    "volume": ("Sample volume, dry standard", "Vm(std)", "dscf"),
    "minutes": ("Sampling time", "θ", "min"),
}


class Trait(Enum):
    """What kind of method it is. Checklists, protocol text and missing items follow from these."""

    ISOKINETIC = auto()
    MANUAL_SAMPLING = auto()  # with a pitot tube or a gas meter
    LABORATORY = auto()  # its samples are analyzed away from the stack, under a chain of custody
    AUDIT_SAMPLE = auto()  # 60.8(g)(1) and 63.7(c)(2)(iii)(A) do not exempt it
    INSTRUMENTAL = auto()
    CALIBRATION_GASES = auto()
    VISIBLE_EMISSIONS = auto()
    TOXIC_EQUIVALENTS = auto()  # the test's choices for dioxins apply to it


class Method(Work):
    """A subclass declares its sheet, a `measure_<value>` for each of VALUES that it measures,
    `measure_emissions` and `assess`. Everything is worked out on demand and once, so that two runs
    may each take a value from the other.
    """

    title: ClassVar[str]  # "Method 5"
    subject: ClassVar[str]  # "Filterable particulate"
    principle: ClassVar[str] = ""  # how it works, in a sentence or two for the report
    noun: ClassVar[str] = "Run"  # what one sheet is called in a heading
    sheet_class: ClassVar[type[RunSheet]]
    traits: ClassVar[frozenset[Trait]] = frozenset()
    includes: ClassVar[tuple[str, ...]] = ()  # the keys of the methods that one combined train satisfies
    ert_table: ClassVar[str] = "OTM"  # the ERT's group of tables; this one takes any method's results
    checks_qa: ClassVar[bool] = True  # False where the sheet stands in for a method that has none here
    traverse: ClassVar[str | None] = None  # "particulate" or "velocity", if it visits Method 1's points

    def __init__(self, test: Assessment, run: Run) -> None:
        scope = Scope(run.location, run.condition, run.number, run.id)
        super().__init__(test.ledger, scope, test.data.run_label(run))
        test.ledger.methods[run.id] = self.title
        self.test = test
        self.run = run
        self.sheet = run.sheet
        self.duct = test.ducts[run.location]
        self.cells = Cells(self, run.sheet, Source(f"run:{run.id}", "sheet"))
        # Process data describe the unit, so the checks on this train do not bear on them.
        unit_scope = Scope(condition=run.condition, number=run.number)
        self.process_cells = Cells(
            Work(test.ledger, unit_scope, self.label), run.process, Source(f"run:{run.id}", "process")
        )
        self.shown: dict[tuple[str | None, str], Figure] = {}
        self.emissions = Emissions(self)
        self._values: dict[str, Figure | None] = {}

    def measure_emissions(self) -> dict[str, Figure]:
        """Each pollutant that the run measures, in the method's own unit."""
        return {}

    def assess(self) -> None:
        """Make the method's checks, and `show` the figures that belong in the table of results."""

    def assess_with_others(self) -> None:
        """Make the checks that need other runs. Left out while a single run is being entered."""

    def alike(self) -> list[Self]:
        """The valid runs of this method in the whole test."""
        return [run for run in self.test.runs.values() if type(run) is type(self) and not run.run.set_aside]

    def pairs_with(self, other: Method) -> bool:
        """Whether the two are trains of one run, and so belong in one mean though their series differ."""
        return False

    def may_end_early(self, limits: Sequence[Limit]) -> bool:
        """Whether the method lets this run stop short of the time that the rule asks for."""
        return False

    def vouches_for(self, other: Method) -> bool:
        """Whether this run's checks also bear on the other's results."""
        return False

    def measures(self, name: str) -> bool:
        return hasattr(self, f"measure_{name}")

    def measure_minutes(self) -> Figure:
        if self.sheet.period is None:
            return lacking("minutes", *VALUES["minutes"], self.naming("Date, start and end time"))
        start, end = self.sheet.period
        elapsed = Decimal(int((end - start).total_seconds())) / 60
        note = f"From {start:%H:%M} to {end:%H:%M}"
        return Figure("minutes", *VALUES["minutes"], elapsed, note=note)

    def show(self, *figures: Figure) -> None:
        for figure in map(self.add, figures):
            assert figure.scope
            self.shown[figure.scope.pollutant, figure.title] = figure

    def express(self, pollutant: str, unit: str, basis: Basis | None = None) -> Figure:
        """The run's result in any unit and on any basis."""
        return self.emissions.express(pollutant, unit, basis or Basis())

    @property
    def flow(self) -> Figure:
        return self.value("flow")

    @property
    def moisture(self) -> Figure:
        return self.value("moisture")

    @property
    def oxygen(self) -> Figure:
        return self.value("oxygen")

    @property
    def carbon_dioxide(self) -> Figure:
        return self.value("carbon_dioxide")

    @property
    def volume(self) -> Figure:
        return self.value("volume")

    @property
    def minutes(self) -> Figure:
        return self.value("minutes")

    def value(self, name: str) -> Figure:
        """Typed in; else from the run named; else measured; else from the one concurrent run that has it."""
        if name not in self._values:
            self._values[name] = None
            self._values[name] = self.add(self._find(name))
        found = self._values[name]
        return found or self._unusable(name, "These runs take this value from each other. Enter it in one.")

    def worked_out(self, name: str) -> Figure | None:
        """One of VALUES, only if something has already needed it."""
        return self._values.get(name)

    def process(self, name: str) -> Figure:
        """A process value, from this run or else from the first concurrent run that has it."""
        holders = (run for run in (self, *self.companions) if run.process_cells.has(name))
        return next(holders, self).process_cells.figure(name)

    @cached_property
    def companions(self) -> list[Method]:
        """Valid runs of the same condition and number, made at the same time at any location."""
        return [
            other
            for other in self.test.runs.values()
            if other is not self
            and not other.run.set_aside
            and (other.run.condition, other.run.number) == (self.run.condition, self.run.number)
            and self.sheet.concurrent_with(other.sheet)
        ]

    def _find(self, name: str) -> Figure:
        if getattr(self.sheet, name, None) is not None:
            return self.cells.figure(name)
        if named := getattr(self.sheet, f"{name}_from", None):
            lender = self.test.runs.get(named)
            if lender is None or (lender.run.set_aside and not self.run.set_aside):
                return self._unusable(
                    name, "That run is set aside or gone. Choose another, or type the value."
                )
            return self._borrow(name, lender)
        if self.measures(name):
            return getattr(self, f"measure_{name}")()
        if f"{name}_from" not in self.sheet.specs():
            return lacking(name, *VALUES[name], self.naming(VALUES[name][0]))
        beside = [other for other in self.companions if other.run.location == self.run.location]
        lenders = [other for other in beside if other.measures(name)]
        lenders = lenders or [other for other in beside if getattr(other.sheet, name, None) is not None]
        if len(lenders) > 1:
            return lacking(name, *VALUES[name], self.naming(f"the choice of a run for {VALUES[name][0]}"))
        return self._borrow(name, lenders[0]) if lenders else self.cells.figure(name)

    def _borrow(self, name: str, lender: Method) -> Figure:
        title, symbol, _ = VALUES[name]
        taken = lender.value(name).described(name=name, title=title, symbol=symbol, cite="", flag=None)
        taken.origin, taken.note = Origin.BORROWED, f"Taken from {lender.label}"
        return taken

    def _unusable(self, name: str, message: str) -> Figure:
        stand_in = lacking(name, *VALUES[name], self.naming(VALUES[name][0]))
        return self.refuse(stand_in, message, cell=self.cells.cell(f"{name}_from"))

"""What the writers of the several tables share."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple
from uuid import uuid4

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.methods.base import Method
from stacktest.calc.methods.method_3a import Method3A
from stacktest.calc.reference.fuels import CARBON_FACTOR
from stacktest.calc.trace import Figure, convert
from stacktest.calc.trace.units import convert_value
from stacktest.formats.ert.names import DILUENTS, RunName, write_run
from stacktest.formats.ert.run_results import results_by_run, states_by_run
from stacktest.formats.ert.writer.dump import Dump


class Key(NamedTuple):
    """What the ERT joins a run's rows on."""

    location: str
    method: str
    run: str


@dataclass
class Remainder:
    """What a run's own tables cannot carry, and the miscellaneous table must."""

    values: list[str] = field(default_factory=list)  # such as "flow"
    pollutants: list[str] = field(default_factory=list)


class Export:
    def __init__(self, data: TestData, evaluation: Evaluation) -> None:
        self.data = data
        self.evaluation = evaluation
        self.dump = Dump()
        self.report_id = f"{{{str(uuid4()).upper()}}}"
        # The engine's own reading of the sheets: in English units, with borrowed values filled in.
        self.test = Assessment(data)
        self.runs = list(self.test.runs.values())
        self.results = results_by_run(evaluation)
        self.states = states_by_run(evaluation)
        self.process_runs: dict[str, int] = {}  # by run id
        self.cylinders: dict[str, object] = {}  # what each ID in the inventory stands for
        self.calibration_sets: dict[tuple[object, ...], int] = {}
        series = {(run.run.series_key, method_name(run)) for run in self.runs}
        self._series_counts = Counter((*key[:2], name) for key, name in series)

    def key(self, run: Method) -> Key:
        entry, method = run.run, method_name(run)
        several = self._series_counts[entry.location, entry.condition, method] > 1
        name = RunName(entry.number, entry.condition, entry.series if several else "")
        return Key(entry.location, method, write_run(name))


def method_name(run: Method) -> str:
    if isinstance(run, Method3A):
        return f"{run.title} {DILUENTS[run.pollutant]}"
    return getattr(run.sheet, "method_name", None) or run.title


def dry_fuel_factor(run: Method) -> Figure | None:
    factor = run.fuel_factor
    return convert(factor, "dscf/MMBtu") if factor and factor.name != CARBON_FACTOR else None


def status(run: Method) -> str | None:
    """Only an agency accepts a run, so a valid one has no status."""
    return "Rejected" if run.run.void_reason else None


def in_unit(figure: Figure | None, unit: str) -> Decimal | None:
    return None if figure is None or figure.value is None else convert_value(figure.value, figure.unit, unit)

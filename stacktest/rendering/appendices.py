"""The test report's appendices: worked calculations, raw data and calibrations."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.run_sheets import RunSheet
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.methods.shared.traverse import SETUP
from stacktest.calc.sheets import Spec
from stacktest.rendering.blocks import Block, Heading, Prose
from stacktest.rendering.grids import Grid
from stacktest.rendering.sample_calculations import SampleCalculations
from stacktest.rendering.series import across_conditions
from stacktest.rendering.sheet_grids import SheetGrids, run_entries

_CALIBRATION = re.compile(r"calibrat|system check|analyzer|instrument", re.I)


class Appendices:
    def __init__(self, data: TestData, evaluation: Evaluation) -> None:
        self.data, self.evaluation = data, evaluation
        self.sheets = SheetGrids(evaluation)

    def calculations(self) -> Iterator[Block]:
        worked = SampleCalculations(self.evaluation)
        yield Prose(
            "One run of each method is worked through. An equation is set out where it first appears, and "
            "after that given in numbers alone. Numbers are printed to six figures, but nothing is rounded "
            "on the way. The workbook holds the same equations for every run.",
            "note",
        )
        if steps := worked.location():
            yield from [Heading("Sampling location"), *steps]
        for method in dict.fromkeys(run.method for run in self.data.runs):
            run_id = worked.best_run(run.id for run in self.data.runs if run.method == method)
            if steps := worked.run(run_id):
                yield from [Heading(self.evaluation.run_labels[run_id]), *steps]
        for title, steps in worked.rule():
            yield from [Heading(title), *steps]

    def raw_data(self) -> Iterator[Block]:
        yield Prose("Entries appear as they were typed. Times are the facility's local time.", "note")
        for name, grids in self._run_sheets(_is_field_data, "Entries by run"):
            yield from [Heading(name), *grids]
        inputs = self.data.inputs
        untouched = {
            name
            for name, field in type(inputs).model_fields.items()
            if getattr(inputs, name) == field.default
        }
        grids = self.sheets.of_test(
            "Inputs to the rule", inputs, "inputs", untouched - self.data.asked_inputs
        )
        grids += self.sheets.of_test("", self.data.limits, "limits")
        if grids:
            yield from [Heading("Entries for the whole test"), *grids]

    def calibrations(self) -> Iterator[Block]:
        grids = [
            grid
            for _, grids in self._run_sheets(_is_calibration, "Equipment and its checks")
            for grid in grids
        ]
        yield from grids
        if not grids:
            yield Prose("The data sheets hold no calibration records.")

    def _run_sheets(
        self, wanted: Callable[[RunSheet, str, Spec], bool], title: str
    ) -> Iterator[tuple[str, list[Grid]]]:
        """`title` is for the table of single values, which has none of its own."""
        for name, runs in across_conditions(self.data):
            if grids := self.sheets.of(name, run_entries(runs, "sheet"), partial(wanted, runs[0].sheet)):
                if grids[0].caption == name:
                    grids[0].caption = f"{name}: {title}"
                yield name, grids


def _is_calibration(sheet: RunSheet, name: str, spec: Spec) -> bool:
    """Of a train's set-up, what is carried from run to run describes its equipment."""
    equipment = name in sheet.carried_over and spec.section == SETUP
    return equipment or bool(_CALIBRATION.search(spec.section))


def _is_field_data(sheet: RunSheet, name: str, spec: Spec) -> bool:
    return not _is_calibration(sheet, name, spec)

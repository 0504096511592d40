"""The deviation report of a coating line."""

from typing import Any

from stacktest.calc.periodic.report import Report


class CoatingReport(Report):
    downtime_note = "Missing data are themselves a deviation, except in quality checks: 40 CFR 63.4568(a)(7)."

    def deviations(self) -> list[Any]:
        return [*super().deviations(), *self.data.downtime_outside_calibration()]

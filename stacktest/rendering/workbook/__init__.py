"""Workbooks in which each reported value stands beside a live formula that leads back to the readings."""

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.rendering.confidential import holds_confidential
from stacktest.rendering.extras import Extras
from stacktest.rendering.wording import joined, moment
from stacktest.rendering.workbook.layout import lay_out
from stacktest.rendering.workbook.plain import render_tables
from stacktest.rendering.workbook.writer import write_workbook

__all__ = ["render_tables", "render_workbook"]


def render_workbook(data: TestData, evaluation: Evaluation, extras: Extras | None = None) -> bytes:
    extras = extras or Extras()
    signed = extras.certification
    mark = joined(
        "" if signed else "DRAFT",
        "Public copy" if extras.public_note else "",
        "Holds information claimed confidential" if holds_confidential(data) else "",
        by=". ",
    )
    status = joined(
        joined(f"Certified by {signed.name}", signed.title, moment(signed.time)) if signed else "",
        f"Revision {extras.revision}" if extras.revision else "",
        mark,
        extras.public_note,
        by=". ",
    )
    return write_workbook(lay_out(data, evaluation, status), data.title or "Performance test", mark)

"""Writes a test as ERT-shaped XML."""

from datetime import datetime

from stacktest.calc.evaluation import Evaluation
from stacktest.calc.method import Method
from stacktest.calc.methods.analyser import Analyser
from stacktest.calc.methods.method_30b import Method30B
from stacktest.calc.methods.method_rata import Audit
from stacktest.calc.methods.traverse import Traverse
from stacktest.calc.testdata import TestData
from stacktest.formats.ert.writing import (
    analysers,
    audits,
    limits,
    miscellaneous,
    plan,
    process,
    results,
    trains,
    traps,
)
from stacktest.formats.ert.writing.export import Export, Remainder


def write_ert(data: TestData, evaluation: Evaluation) -> bytes:
    """Each call mints a new report ID."""
    export = Export(data, evaluation)
    plan.write(export)
    limits.write(export)
    process.write(export)
    for run in export.runs:
        group, remainder = _write_raw_data(export, run)
        miscellaneous.write_remainder(export, run, remainder)
        results.write(export, run, group)
    return export.dump.xml(datetime.now())


def _write_raw_data(export: Export, run: Method) -> tuple[str, Remainder]:
    """The ERT's code for the run's group of tables, and what those could not carry."""
    if isinstance(run, Traverse):
        return "ISO", trains.write(export, run)
    if isinstance(run, Analyser):
        return "ITM", analysers.write(export, run)
    if isinstance(run, Method30B) and traps.fits(run):
        return "30B", traps.write(export, run)
    if isinstance(run, Audit):
        return "PST", audits.write(export, run)
    return "OTM", miscellaneous.whole(run)

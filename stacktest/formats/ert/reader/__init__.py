"""Builds a test from the raw data in an ERT file."""

from typing import Any

from stacktest.calc.engine.duct import DuctSheet
from stacktest.calc.inputs.permit_limits import PermitLimits
from stacktest.calc.inputs.run_sheets import ProcessSheet
from stacktest.calc.methods import get_method
from stacktest.errors import Refusal
from stacktest.formats.ert.archive import unpack
from stacktest.formats.ert.filing import Filed, Filing
from stacktest.formats.ert.reader import plan
from stacktest.formats.ert.reader.analyzers import link_diluents, read_analyzers
from stacktest.formats.ert.reader.audits import Audits
from stacktest.formats.ert.reader.document import Document
from stacktest.formats.ert.reader.draft import Draft, DraftRun
from stacktest.formats.ert.reader.miscellaneous import read_miscellaneous
from stacktest.formats.ert.reader.process import read_materials, read_production
from stacktest.formats.ert.reader.results import ask_for_filed_forms, read_results
from stacktest.formats.ert.reader.trains import read_trains
from stacktest.formats.ert.reader.traps import read_traps
from stacktest.formats.testfile import FORMAT, VERSION, load_test


def _read_instruments(draft: Draft) -> None:
    audits = Audits(draft)
    read_analyzers(draft, audits)
    read_traps(draft, audits)
    audits.finish()


_IN_ORDER = (
    plan.read_locations,
    plan.read_targets,
    read_materials,
    plan.read_limits,
    read_trains,
    _read_instruments,
    read_miscellaneous,
    link_diluents,
    read_production,
    plan.judge_lone_inlet,
    plan.share_out_points,
    plan.note_scope_of_limits,
    read_results,
    ask_for_filed_forms,
)


def read_ert(content: bytes, filename: str) -> Filing:
    """From an ERT XML file or package. Whatever the bytes, the outcome is a filing or a Refusal."""
    xml, attachments = unpack(content)
    document = Document(xml)
    if not any(document.rows(table) for table in ("tblTestPlan", "tblLocation")):
        raise Refusal("Not an ERT file: it has neither a test plan (tblTestPlan) nor a location.")
    test_plan, draft = document.first("tblTestPlan"), Draft(document)
    for read in _IN_ORDER:
        read(draft)
    if not draft.runs:
        document.note("This file", "It holds no run that can be read. It may be a test plan alone.")
    if attachments:
        held = "Files attached inside the ERT's Access database stay there. The database is kept unopened."
        document.note("The package", held, matters=False)
    parties = plan.read_parties(document, test_plan)
    parties["title"] = parties["title"] or filename
    data = load_test({"format": FORMAT, "version": VERSION, "entered_in": "ert", **parties, **_sheets(draft)})
    filed = Filed(
        filename=filename,
        report_id=test_plan.text("PDSiD"),
        written_by=document.written_by,
        results=tuple(draft.results),
        left_out=document.left_out(),
    )
    return Filing(data, filed, tuple(attachments))


def _sheets(draft: Draft) -> dict[str, Any]:
    return {
        "limits": draft.fitted(PermitLimits, {"rows": draft.limits}, "Limits"),
        "locations": [
            place | {"sheet": draft.fitted(DuctSheet, place["sheet"], place["name"])}
            for place in draft.locations.values()
        ],
        "runs": [_run(draft, run) for run in draft.runs],
    }


def _run(draft: Draft, run: DraftRun) -> dict[str, Any]:
    names = ("id", "method", "series", "location", "condition", "number", "void_reason")
    return {name: getattr(run, name) for name in names} | {
        "sheet": draft.fitted(get_method(run.method).sheet_class, run.sheet, run.where),
        "process": draft.fitted(ProcessSheet, run.process, run.where),
    }

"""The miscellaneous table, which holds results alone. They come in as typed results."""

from collections import defaultdict
from typing import Any

from stacktest.calc.trace.units import kind_of
from stacktest.formats.ert.names import RUN_VALUES, SET_ASIDE, method_key, read_pollutant
from stacktest.formats.ert.reading.common import flagged
from stacktest.formats.ert.reading.document import Row
from stacktest.formats.ert.reading.draft import Draft, DraftRun

_RUN_VALUES = {named: name for name, named in RUN_VALUES.items()}


def read_miscellaneous(draft: Draft) -> None:
    forms: dict[tuple[DraftRun, str], list[tuple[Row, dict[str, Any]]]] = defaultdict(list)
    for row in draft.document.rows("tblOtherMethodRunData"):
        written, written_unit = row.text("Compound"), row.text("UnitsOfMeasure")
        if not (written and written_unit):
            row.leave_out("a result needs its compound and its unit.")
        elif (run := _run(draft, row)) and (name := _RUN_VALUES.get((written, written_unit))):
            run.fill(**{name: row.number("EmissionValue")})
            run.fill(diluent="carbon_dioxide" if name == "carbon_factor" else None)
        elif run:
            pollutant, compound = read_pollutant(written)
            unit, oxygen = draft.unit(written_unit, pollutant)
            form: dict[str, Any] = {
                "pollutant": pollutant,
                "unit": unit,
                "oxygen": oxygen,
                "compound": compound,
            }
            forms[run, pollutant].append((row, form | {"value": flagged(row, "EmissionValue")}))
    for (run, _), found in forms.items():
        # A run has one result for a pollutant. Its other forms are worked out from that one, and compared.
        chosen = min(found, key=lambda entry: _preference(draft, entry[1]))[1]
        run.sheet.setdefault("results", []).append(chosen)
        for row, form in found:
            if form is not chosen:
                described = {name: value for name, value in form.items() if name != "value"}
                draft.file(run, row, "EmissionValue", row.amount("EmissionValue"), **described)


def _run(draft: Draft, row: Row) -> DraftRun | None:
    """The run that earlier rows of any table began, or a new one."""
    name, day = row.text("Method"), row.day("RunDate")
    found = draft.candidates(row)
    if not row.text("RunNumber") and len(found) != 1:
        row.leave_out("it has no run number.")
        return None
    if found and (None in (day, found[0].sheet.get("date")) or found[0].sheet["date"] == day):
        run = draft.run_of(row)
    elif key := method_key(name):
        run = draft.add_run(row, key)
    else:
        run = draft.add_run(row, "OTHER", series="" if name == "Other method" else name)
        run.fill(method_name=name)
    if run:
        run.process_run = row.text("ProcRunID") or run.process_run
        if (comment := row.text("Comments", long=True)).startswith(SET_ASIDE):
            run.set_aside = comment.removeprefix(SET_ASIDE)
        elif comment not in run.sheet.get("notes", ""):
            run.fill(notes=f"{run.sheet.get('notes', '')}\n{comment}"[:10_000])
    return run


def _preference(draft: Draft, form: dict[str, Any]) -> tuple[bool, bool]:
    """One with a value; then, since the table has no flow or oxygen to convert with, one like a limit's."""
    like = (form["pollutant"], kind_of(form["unit"]), form["oxygen"])
    judged = any(
        (limit["pollutant"], kind_of(limit["unit"]), limit["oxygen"]) == like for limit in draft.limits
    )
    return form["value"] is None, not judged

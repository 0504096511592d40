"""The miscellaneous table, which holds results alone. They come in as typed results."""

from collections import defaultdict
from typing import Any

from stacktest.calc.trace.units import kind_of
from stacktest.formats.ert.names import RUN_VALUES, VOIDED, VOIDED_IN_0_1_0, method_key, read_pollutant
from stacktest.formats.ert.reader.common import flagged
from stacktest.formats.ert.reader.document import Row
from stacktest.formats.ert.reader.draft import Draft, DraftRun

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
        # The table has no flow or oxygen to convert with, so each form that a limit needs is taken as filed.
        stated = [form for _, form in found if form["value"] is not None]
        judged = {_shape(form): form for form in reversed(stated) if _is_judged(draft, form)}
        chosen = [form for form in stated if judged.get(_shape(form)) is form] or stated[:1] or [found[0][1]]
        run.sheet.setdefault("results", []).extend(chosen)
        for row, form in found:
            if not any(form is each for each in chosen):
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
        if (comment := row.text("Comments", long=True)).startswith((VOIDED, VOIDED_IN_0_1_0)):
            run.void_reason = comment.partition(": ")[2]
        elif comment not in run.sheet.get("notes", ""):
            run.fill(notes=f"{run.sheet.get('notes', '')}\n{comment}"[:10_000])
    return run


def _shape(form: dict[str, Any]) -> tuple[object, ...]:
    return form["pollutant"], kind_of(form["unit"]), form["oxygen"]


def _is_judged(draft: Draft, form: dict[str, Any]) -> bool:
    """Our own files hold only the forms that were typed, so each of those is kept."""
    return draft.document.is_ours or any(_shape(limit) == _shape(form) for limit in draft.limits)

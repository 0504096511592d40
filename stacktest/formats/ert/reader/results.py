"""The results that the ERT worked out. They are kept for comparison and never computed from."""

import re
from typing import Any

from stacktest.calc.reference.pollutants import identify
from stacktest.calc.trace.units import Kind, kind_of
from stacktest.formats.ert.filing import BY_CARBON, RESULT
from stacktest.formats.ert.names import read_pollutant
from stacktest.formats.ert.reader.document import Row
from stacktest.formats.ert.reader.draft import Draft, DraftRun
from stacktest.formats.ert.reader.plan import MOST_LIMITS
from stacktest.formats.ert.units import read_unit

_AVERAGE = re.compile(r"average|avg|mean", re.I)


def read_results(draft: Draft) -> None:
    document = draft.document
    for row in document.rows("qryEFEmis"):
        about = _about(row)
        unit, oxygen = draft.unit(row.text("EmissionUnit"), about["pollutant"])
        if not (about["pollutant"] and unit and row.text("EmissionValue")):
            row.leave_out("a result needs its pollutant, its value and its unit.")
        elif run := _run_of(draft, row):
            draft.file(run, row, "EmissionValue", row.number("EmissionValue"), unit, oxygen=oxygen, **about)
    for row in document.rows("qryEFFactor"):
        factor, per_heat = row.amount("EF"), row.amount("lb_x002F_mmBtuO2")
        by_carbon = row.amount("lb_x002F_mmBtuCO2")
        if (factor or per_heat or by_carbon) and (run := _run_of(draft, row)):
            mass, measure, material, action = map(row.text, ("POLL_UNIT", "MEASURE", "MATERIAL", "ACTION"))
            unit = draft.unit(f"{mass} / {measure} of {material} {action}", "")[0]
            draft.file(run, row, "EF", factor, unit, **_about(row))
            draft.file(run, row, "lb_x002F_mmBtuO2", per_heat, "lb/MMBtu", **_about(row))
            draft.file(
                run, row, "lb_x002F_mmBtuCO2", by_carbon, "lb/MMBtu", quantity=BY_CARBON, **_about(row)
            )
    for row in document.rows("qryEFMass"):
        if row.amount("MassA") and (run := _run_of(draft, row)):
            _mass(draft, run, row)
    for row in document.rows("qryEFCalcs"):
        temperature, flow = row.amount("ts"), row.amount("qaw")
        if (temperature or flow) and (run := _run_of(draft, row)):
            draft.file(run, row, "ts", temperature, "°F", quantity="stack_temperature")
            draft.file(run, row, "qaw", flow, "acfm", quantity="actual_flow")


def _run_of(draft: Draft, row: Row) -> DraftRun | None:
    """None for a row that sums up the runs, which has a compound's name or "Average" as its run number."""
    label = row.text("RunNumber")
    names_compound = row.text("PollName").lower().startswith(label.lower()) or identify(
        read_pollutant(label)[0]
    )
    if (
        label[1:]
        and not label.isdigit()
        and (names_compound or _AVERAGE.match(label))
        and not draft.candidates(row)
    ):
        what = "Rows that name a compound or an average in place of a run were not compared."
        draft.document.note(row.table, what, matters=False)
        return None
    return draft.run_of(row)


def _mass(draft: Draft, run: DraftRun, row: Row) -> None:
    """The summary repeats a train's catch or an analyzer's average; it should match the raw tables."""
    pollutant, value = _about(row)["pollutant"], row.amount("MassA")
    unit = read_unit(row.text("MassUnits"), pollutant)[0]
    if "average" in run.sheet:
        draft.file(run, row, "MassA", value, unit, quantity="average")
    elif any(mass["pollutant"] == pollutant for mass in run.sheet.get("masses", ())):
        draft.file(run, row, "MassA", value, unit, quantity="catch", pollutant=pollutant)
    else:
        draft.document.note(row.table, f"The masses of {run.where} were not compared.", matters=False)


def _about(row: Row) -> dict[str, Any]:
    pollutant, compound = read_pollutant(row.text("PollName"))
    return {"pollutant": pollutant, "compound": compound}


def ask_for_filed_forms(draft: Draft) -> None:
    """A limit row with no number has the engine state each run's result in a unit that was filed."""
    fields = ("pollutant", "unit", "oxygen", "compound", "location")
    asked = {tuple(limit.get(name) for name in fields) for limit in draft.limits}
    inlets = {place["name"] for place in draft.locations.values() if place["role"] == "inlet"}
    inlet_of = {run.id: run.location for run in draft.runs if run.location in inlets}
    # Corrected forms first: should the table fill up, plain ones can still be compared by conversion.
    for result in sorted(draft.results, key=lambda result: result.oxygen is None):
        form = (result.pollutant, result.unit, result.oxygen, result.compound, inlet_of.get(result.run))
        convertible = result.quantity == RESULT and result.pollutant and kind_of(result.unit) in tuple(Kind)
        if convertible and form not in asked and len(draft.limits) < MOST_LIMITS:
            asked.add(form)
            draft.limits.append(dict(zip(fields, form, strict=True)))

"""The production rate of each run, from the process run that it names."""

from collections import defaultdict
from decimal import Decimal

from stacktest.formats.ert.reader.document import Document, Row
from stacktest.formats.ert.reader.draft import Draft
from stacktest.formats.ert.units import read_production_unit


def read_materials(draft: Draft) -> None:
    production = _production_parameter(draft.document)
    names = {row.text("Name").lower() for row in draft.document.rows("tblProcessParams")}
    draft.other_materials = names - {"", production.text("Name").lower() if production else ""}


def read_production(draft: Draft) -> None:
    document = draft.document
    parameter = _production_parameter(document)
    unit = read_production_unit(parameter.text("UOM")) if parameter else None
    rates: dict[str, set[Decimal]] = defaultdict(set)
    others: dict[str, list[str]] = defaultdict(list)
    for row in document.rows("tblProcessRunData"):
        number, process_run, value = row.text("ProcessParamID"), row.text("Run"), row.amount("Value")
        if value is not None and parameter and unit and number == parameter.text("ProcessParamID"):
            rates[process_run].add(value)
        elif value is not None:
            others[number].append(f"run {process_run}: {value:f}")
    parameters = {row.text("ProcessParamID"): row for row in document.rows("tblProcessParams")}
    for number, values in others.items():
        described = parameters.get(number)
        name = f"{described.text('Name')}, {described.text('UOM')}" if described else f"Parameter {number}"
        rate = parameter is not None and described is parameter
        why = (
            "its unit is not one that a production rate can have here"
            if rate
            else "it is not the production rate"
        )
        document.note(
            "tblProcessRunData", f"“{name}” was left out, as {why} ({'; '.join(values[:12])}).", matters=rate
        )
    links = {run: row.text("Run") for row in document.rows("tblEFLink") for run in draft.candidates(row)[:1]}
    for run in (run for run in draft.runs if run.method != "RATA"):
        found = rates.get(run.process_run or links.get(run, ""), set())
        if len(found) == 1:
            run.process = {"production_rate": next(iter(found)), "production_unit": unit}
        elif rates:
            problem = "has two production rates" if found else "is not named, or has no production rate"
            document.note(run.where, f"Its process run {problem}, so none was taken.")


def _production_parameter(document: Document) -> Row | None:
    """The one that emission rates are divided by; failing that, parameter 1, which belongs to the SCC."""
    parameters = {row.text("ProcessParamID"): row for row in document.rows("tblProcessParams")}
    divisors = [row.text("ProcessParamID") for row in document.rows("tblEmisConcs")]
    return next((parameters[number] for number in [*divisors, "1"] if number in parameters), None)

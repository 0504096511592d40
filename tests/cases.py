"""Builds test data in a line or two, and finds things in an evaluation."""

import json

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import FORMAT, VERSION, load_test
from stacktest.resources import EXAMPLES

STACK = {"name": "Stack", "sheet": {"diameter": "72"}}


def on_file(*checks, kind="record"):
    """The tester's statement that an attachment holds these records."""
    return {"kind": kind, "checks": checks, "attachment": "Field data.pdf", "pages": "1-40"}


# Most tests type a result to stand for a whole sheet, and so point to the records behind it.
TYPED_VALUES = on_file("field_records", "laboratory_qa", "method")

# The Method 5 test vector, as one reading: 73 ft³ in 96 minutes at an average √Δp of 0.875.
TRAIN = {
    "date": "2025-06-10",
    "barometric": "29.42",
    "static_pressure": "-0.55",
    "meter_factor": "0.998",
    "orifice_constant": "1.84",
    "pitot_coefficient": "0.84",
    "nozzle_diameter": "0.25",
    "oxygen": "7.2",
    "carbon_dioxide": "10.8",
    "weighed_water": "182.2",
    "post_leak_rate": "0",
    "pitot_leak_passed": True,
    "readings": [
        {
            "point": "A1",
            "minutes": "96",
            "meter": "100",
            "velocity_head": "0.765625",
            "orifice": "1.87",
            "stack_temperature": "325",
            "meter_inlet": "82",
        },
        {"point": "End", "meter": "173"},
    ],
}


def example(name):
    """An example test file as a dict, to alter and pass to `evaluated(**...)`."""
    return json.loads((EXAMPLES / f"{name}.json").read_text())


# What the test vector, which is only arithmetic, leaves blank.
BEYOND_THE_VECTOR = on_file(
    "upstream_distance",
    "downstream_distance",
    "temperature_sensor",
    "leak_vacuum",
    "exit_temperature",
    "filter_temperature",
    "field_balance",
    "meter_leak",
    "field_records",
    "laboratory_qa",
)


def run(
    method, number=1, *, location="Stack", condition="normal", series="", process=None, voided="", **sheet
):
    run_id = "-".join(filter(None, [method, series, location, condition, str(number)])).replace(" ", "_")
    return {
        "id": run_id,
        "method": method,
        "series": series,
        "location": location,
        "condition": condition,
        "number": number,
        "set_aside": voided,
        "sheet": sheet,
        "process": process or {},
    }


def typed(number, pollutant, value, unit, *, method="OTHER", **more):
    """A run whose result is typed in."""
    return run(method, number, results=[{"pollutant": pollutant, "value": value, "unit": unit}], **more)


def data_of(*runs, **fields):
    usual = {"format": FORMAT, "version": VERSION, "locations": [STACK], "statements": [TYPED_VALUES]}
    return load_test({**usual, "runs": runs, **fields})


def evaluated(*runs, **fields):
    return evaluate(data_of(*runs, **fields))


def figure(evaluation, name, unit=None, **scope):
    """The one figure of that name, unit and scope (location, condition, number, run, pollutant)."""
    found = [
        figure
        for figure in evaluation.figures.values()
        if figure.name == name
        and unit in (None, figure.unit)
        and all(getattr(figure.scope, key) == wanted for key, wanted in scope.items())
    ]
    restated = {figure.expression for figure in found}
    found = [figure for figure in found if figure not in restated]
    assert len(found) == 1, f"{name}: {[figure.id for figure in found]}"
    return found[0]


def value(evaluation, name, unit=None, **scope):
    found = figure(evaluation, name, unit, **scope).value
    return None if found is None else float(found)


def statuses(evaluation, name):
    return [check.status for check in evaluation.checks if check.name == name]

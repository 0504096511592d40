"""The clean sheets of the gas methods, and ways to spoil one."""

import copy
import importlib
import json
from decimal import Decimal

from stacktest.calc.trace.rounding import to_places
from tests.cases import evaluated, run
from tests.samples import sample


def sheet(key, **changes):
    """A change's name is a path: `gases__1__response` is that cell of the second row."""
    found = copy.deepcopy(importlib.import_module(f"tests.method_cases.{key.lower()}").SHEET)
    for path, entry in changes.items():
        *parents, name = path.split("__")
        holder = found
        for part in parents:
            holder = holder[int(part) if part.isdigit() else part]
        holder[name] = entry
    return found


def one(key, **changes):
    return evaluated(run(key, **sheet(key, **changes)))


def three(key, first=None, **changes):
    """Three runs, two hours apart. `first` changes the first alone."""
    hours = {1: (9, 10), 2: (11, 12), 3: (13, 14)}
    return [
        run(key, n, **sheet(key, start=f"{a}:00", end=f"{b}:00", **changes | ((n == 1 and first) or {})))
        for n, (a, b) in hours.items()
    ]


def limits(*rows):
    names = ("pollutant", "value", "unit", "oxygen", "compound")
    return {"rows": [dict(zip(names, row, strict=False)) for row in rows]}


def found(evaluation, name=None):
    """The findings, as (name, status). The note on typed values is left out unless it is named."""
    findings = [check for check in evaluation.findings if name or check.name != "qa_not_checked"]
    return [(check.name, check.status) for check in findings if name in (None, check.name)]


def refused(evaluation):
    return [check.cell.path.removeprefix("sheet.") for check in evaluation.errors]


def result(evaluation, pollutant, unit, number=1):
    """As the table of results shows it; `unit` includes the basis."""
    rows = [row for table in evaluation.tables for row in table.rows if row.is_result]
    (row,) = [row for row in rows if (row.pollutant, row.unit) == (pollutant, unit)]
    return row.figures[number]


def published(name):
    return json.loads(sample(f"published/{name}.json").read_text(), parse_float=str)


def assert_printed(figure, printed):
    assert to_places(figure.value, -Decimal(printed).as_tuple().exponent) == Decimal(printed)

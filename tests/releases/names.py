"""Every name that the engine prints or reads, and the results of the examples.

`python -m tests.releases.names` records the examples' results, for a change that is meant to alter them.
"""

import ast
import hashlib
import json
from pathlib import Path

from stacktest import calc
from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.methods import get_method, method_keys
from stacktest.calc.rules import get_rule, rule_keys
from stacktest.calc.trace.terms import settled
from stacktest.formats.testfile import read_test_file
from stacktest.resources import EXAMPLES

HERE = Path(__file__).parent
RESULTS = HERE / "example-results.json"


def declared_names():
    """The names of equations, and every text in the engine: a name may be built from one."""
    found = set()
    for path in Path(calc.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                found.add(node.value)
            elif isinstance(node, ast.FunctionDef) and "equation" in "".join(
                map(ast.unparse, node.decorator_list)
            ):
                found.add(node.name)
    return found


def fields_of(sheet, start=""):
    for name, spec in sheet.specs().items():
        yield start + name
        yield from (f"{start}{name}={key}" for key in spec.choices or ())
        if spec.kind == "table":
            yield from fields_of(sheet.row_class(name), f"{start}{name}.")


def sheet_fields():
    sheets = {f"method {key}": get_method(key).sheet_class for key in method_keys()}
    for key in rule_keys():
        sheets |= {
            f"{key} {part}": getattr(get_rule(key), part)
            for part in ("profile", "inputs", "process", "records")
        }
    return {name: sorted(fields_of(sheet)) for name, sheet in sheets.items()}


def _digest(lines):
    return hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()[:16]


def results_of(path):
    """Verdicts and limits in full. The thousands of figures and checks are held by a digest."""
    evaluation = evaluate(read_test_file(path.read_bytes()))
    ways = [way for verdict in evaluation.verdicts for way in verdict.ways]
    figures = [each for each in evaluation.figures.values() if each.value is not None]
    return {
        "verdicts": [f"{way.id} {way.status} {way.result.settled}" for way in ways],
        "limits": [
            f"{each.parameter} {each.standing} {each.figure.settled}" for each in evaluation.operating_limits
        ],
        "figures": _digest(f"{each.name} {each.unit} {settled(each.value).normalize()}" for each in figures),
        "checks": _digest(f"{check.id} {check.status}" for check in evaluation.checks),
    }


if __name__ == "__main__":
    results = {path.stem: results_of(path) for path in sorted(EXAMPLES.glob("*.json"))}
    RESULTS.write_text(json.dumps(results, indent=1, ensure_ascii=False) + "\n")

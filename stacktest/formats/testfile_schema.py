"""The JSON Schema of the test file, derived from the sheets of every method and rule.

Run as a module, it prints the schema as `docs/test-file.schema.json` holds it.
"""

import json
import sys
from typing import Any

from pydantic.json_schema import models_json_schema

from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.methods import get_method, method_keys
from stacktest.calc.rules import get_rule, rule_keys
from stacktest.calc.sheets.renamed import RELEASED_FIELDS
from stacktest.formats.testfile import FORMAT, VERSION

_FIELD_DEPTH = 4  # $defs, a sheet, its properties, a field


def json_schema() -> dict[str, Any]:
    methods = {key: get_method(key).sheet_class for key in method_keys()}
    rules = {key: get_rule(key) for key in rule_keys()}
    sheets = [sheet for rule in rules.values() for sheet in (rule.profile, rule.inputs, rule.process)]
    models: dict[Any, None] = dict.fromkeys([TestData, *methods.values(), *sheets])
    references, schema = models_json_schema([(model, "validation") for model in models])

    def reference(model: Any) -> dict[str, Any]:
        return references[model, "validation"]

    def when(name: str, key: str, then: dict[str, Any]) -> dict[str, Any]:
        given = {"properties": {name: {"const": key}}} | ({} if key == "permit" else {"required": [name]})
        return {"if": given, "then": {"properties": then}}

    definitions = schema["$defs"]
    for fields in (each.get("properties", {}) for each in definitions.values()):
        for name, released in (RELEASED_FIELDS | {"void_reason": "set_aside"}).items():
            if released in fields:
                fields[name] = fields[released] | {"description": f"Read as `{released}`."}
    run, test = definitions["Run"], definitions.pop("TestData")
    run["properties"] |= {"method": {"enum": list(methods)}, "sheet": {}, "process": {}}
    run["allOf"] = [when("method", key, {"sheet": reference(sheet)}) for key, sheet in methods.items()]
    test["properties"] |= {"rule": {"enum": list(rules), "default": "permit"}, "profile": {}, "inputs": {}}
    test["properties"] |= {
        "$schema": {"type": "string"},
        "format": {"const": FORMAT},
        "version": {"enum": [1, VERSION]},
    }
    test["required"] = ["format", "version"]
    test["allOf"] = [
        when(
            "rule",
            key,
            {
                "profile": reference(rule.profile),
                "inputs": reference(rule.inputs),
                "runs": {"items": {"properties": {"process": reference(rule.process)}}},
            },
        )
        for key, rule in rules.items()
    ]
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **test, "title": "stacktest test file", "$defs": definitions}


def schema_file() -> bytes:
    return (_layout(json_schema(), depth=0) + "\n").encode()


def _layout(value: Any, depth: int) -> str:
    """Each field of a sheet on one line, so that the file can be read and its changes reviewed."""
    if depth == _FIELD_DEPTH or not value or not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    indent = "  " * depth
    lines = [f"{indent}  {json.dumps(key)}: {_layout(item, depth + 1)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    sys.stdout.buffer.write(schema_file())

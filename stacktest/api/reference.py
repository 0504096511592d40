"""The OpenAPI description, arranged for a page that needs no script."""

from typing import Any

Json = dict[str, Any]


def arranged(description: Json) -> Json:
    operations = [
        _operation(method, path, operation)
        for path, methods in description["paths"].items()
        for method, operation in methods.items()
    ]
    shapes = {
        name: _fields(shape)
        for name, shape in description["components"]["schemas"].items()
        if "properties" in shape and name.isalnum() and not name.endswith(("Input", "Filter"))
    }
    shown = {name: fields for name, fields in shapes.items() if not name.startswith("Paged")}
    return {"info": description["info"], "operations": operations, "shapes": shown}


def _operation(method: str, path: str, operation: Json) -> Json:
    inputs = [_field(each["name"], each["schema"], each["required"]) for each in operation["parameters"]]
    for body in operation.get("requestBody", {}).get("content", {}).values():
        inputs += _fields(body["schema"])
    answers = {}
    for status, response in sorted(operation["responses"].items()):
        shape = response.get("content", {}).get("application/json", {}).get("schema")
        answers[status] = _kind(shape).replace("Paged", "A page of ") if shape else response["description"]
    return operation | {"method": method.upper(), "path": path, "inputs": inputs, "answers": answers}


def _fields(shape: Json) -> list[Json]:
    return [
        _field(name, each, name in shape.get("required", ())) for name, each in shape["properties"].items()
    ]


def _field(name: str, shape: Json, required: bool) -> Json:
    return {"name": name, "kind": _kind(shape), "required": required, "about": shape.get("description", "")}


def _kind(shape: Json) -> str:
    if "$ref" in shape:
        return shape["$ref"].rpartition("/")[2]
    if "anyOf" in shape:
        return " or ".join(map(_kind, shape["anyOf"]))
    if shape["type"] == "array":
        return f"list of {_kind(shape['items'])}"
    return shape.get("format") or shape["type"]

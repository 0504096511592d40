"""The test file: a test's data as JSON, with a format version."""

import json
from typing import Any

from pydantic import ValidationError

from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.sheets.values import printable
from stacktest.errors import Refusal

FORMAT = "stacktest-test"
VERSION = 2
LARGEST_FILE = 20_000_000  # bytes
_MOST_ERRORS_NAMED = 10


def read_test_file(content: bytes) -> TestData:
    if len(content) > LARGEST_FILE:
        raise Refusal(f"A test file may be at most {LARGEST_FILE // 1_000_000} MB.")
    if not content.strip():
        raise Refusal("The file is empty.")
    try:
        # Numbers stay text until their field reads them, so that typed digits are kept.
        document = _cleaned(
            json.loads(content, parse_float=str, parse_constant=str, object_pairs_hook=_without_repeats)
        )
    except json.JSONDecodeError as error:
        found = printable(error.doc[error.pos : error.pos + 20].partition("\n")[0]).strip()
        raise Refusal(
            f"Not a test file: line {error.lineno}, column {error.colno}: {error.msg.removesuffix(' at')}, "
            + (f"at “{found}”. " if found else "at the end of the line. ")
            + "JSON has no comments, and no comma after the last item."
        ) from None
    except Refusal:
        raise
    except (ValueError, RecursionError):
        raise Refusal("Not a test file: it is not JSON text. If it was edited, save it as UTF-8.") from None
    return load_test(document)


def load_test(document: Any) -> TestData:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise Refusal(f'Not a test file: it is missing "format": "{FORMAT}".')
    version = str(document.get("version", "none"))[:40]
    if version.removesuffix(".0") not in ("1", str(VERSION)):
        raise Refusal(f"This test file has format version {version}; this release reads 1 and {VERSION}.")
    fields = {key: value for key, value in document.items() if key not in ("format", "version", "$schema")}
    if version.startswith("1"):
        fields = {"entered_in": "0.1.0"} | fields
    try:
        return TestData.model_validate(fields)
    except ValidationError as error:
        raise Refusal(_explain(error)) from None


def dump_test(data: TestData) -> dict[str, Any]:
    """Defaults are written out, so that the file keeps its meaning if a default ever changes."""
    return {"format": FORMAT, "version": VERSION, **_pruned(data.model_dump(mode="json", exclude_none=True))}


def write_test_file(data: TestData) -> bytes:
    return (_layout(dump_test(data), "") + "\n").encode()


def plain_message(problem: Any) -> str:
    """One of pydantic's errors, in words for the person who typed the value."""
    if problem["type"] == "extra_forbidden":
        return "This field is not known."
    if problem["type"] == "too_long":
        return f"There may be at most {problem['ctx']['max_length']:,} of these."
    if problem["type"] == "string_too_long":
        return f"This may have at most {problem['ctx']['max_length']:,} characters."
    return problem["msg"].removeprefix("Value error, ")


def _explain(error: ValidationError) -> str:
    lines = []
    for problem in error.errors()[:_MOST_ERRORS_NAMED]:
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in problem["loc"])
        given = problem["input"]
        shown = f" (given: {str(given)[:40]})" if isinstance(given, str | int) else ""
        lines.append(f"{place.lstrip('.') or 'test'}: {plain_message(problem)}{shown}")
    if error.error_count() > _MOST_ERRORS_NAMED:
        lines.append(f"and {error.error_count() - _MOST_ERRORS_NAMED} more")
    return "\n".join(lines)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise Refusal(f'The key "{key[:40]}" stands twice in one object.')
        found[key] = value
    return found


def _cleaned(value: Any) -> Any:
    """Without control characters, and with a null read as a field left out."""
    if isinstance(value, list):
        return [_cleaned(item) for item in value]
    if isinstance(value, dict):
        return {printable(key): _cleaned(item) for key, item in value.items() if item is not None}
    return printable(value) if isinstance(value, str) else value


def _pruned(value: Any) -> Any:
    if isinstance(value, list):
        return [_pruned(item) for item in value]
    if not isinstance(value, dict):
        return value
    kept = ((key, _pruned(item)) for key, item in value.items())
    return {key: item for key, item in kept if item not in ("", [], {})}


def _layout(value: Any, indent: str, *, in_list: bool = False) -> str:
    """JSON with each table row on one line, as on the field sheet."""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    flat = not any(isinstance(part, dict | list) for part in parts)
    if flat and (in_list or not isinstance(value, dict) or len(value) < 2):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    if isinstance(value, list):
        lines, brackets = [_layout(item, inner, in_list=True) for item in value], "[]"
    else:
        lines, brackets = [f"{_layout(key, '')}: {_layout(item, inner)}" for key, item in value.items()], "{}"
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from stacktest.calc.engine.evaluate import evaluate
from stacktest.errors import Refusal
from stacktest.formats.testfile import LARGEST_FILE, dump_test, read_test_file, write_test_file
from stacktest.formats.testfile_schema import schema_file
from stacktest.resources import EXAMPLES
from tests.cases import STACK, run

DOCS = Path(__file__).parents[2] / "docs"
PUBLISHED_SCHEMA = DOCS / "test-file.schema.json"
HEAD = {"format": "stacktest-test", "version": 1}


def file_of(*runs, **fields):
    return json.dumps(HEAD | {"locations": [STACK], "runs": runs} | fields, ensure_ascii=False).encode()


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(PUBLISHED_SCHEMA.read_bytes())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"format": \n oops}', "line 2, column 2: Expecting value, at “oops}”"),
        (b'{"title": "caf\xe9"}', "UTF-8"),
        (b"[" * 100_000, "Not a test file"),
        (b"[]", 'is missing "format"'),
        (b'{"title": "a", "title": "b"}', '"title" stands twice'),
        (file_of(version=3), "version 3; this release reads 1 and 2"),
        (file_of(version=True), "version True"),
        (file_of(color="red"), "color: This field is not known"),
        (file_of(rule="steel"), "rule: Unknown rule"),
        (file_of(run("99")), "runs[0].method: Unknown method"),
        (file_of(run("5", location="Roof")), "“Roof”, which is not among the locations"),
        (file_of(run("5"), run("5")), "is used twice"),
        (file_of(run("5"), run("5") | {"id": "again"}), "is used twice"),
        (file_of(run("5", barometric=float("nan"))), "runs[0].sheet.barometric: Enter a number"),
        (
            file_of(run("5", readings=[{}, {"velocity_head": "-1"}])),
            "runs[0].sheet.readings[1].velocity_head: Cannot be negative. (given: -1)",
        ),
        (file_of(run("5", readings=[{"meter": "x"}] * 15)), "and 5 more"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_a_refusal_names_the_place_and_the_cause(content, message):
    with pytest.raises(Refusal, match=re.escape(message)):
        read_test_file(content)


def test_an_oversized_file_is_refused_unread():
    with pytest.raises(Refusal, match="at most 20 MB"):
        read_test_file(b" " * (LARGEST_FILE + 1))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_what_windows_saves_reads_the_same(encoding):
    content = file_of(title="Four à chaux")

    assert read_test_file(content.decode().encode(encoding)) == read_test_file(content)


def test_a_bare_number_keeps_its_digits():
    content = file_of(limits={"rows": [{"value": "LIMIT"}]}).replace(b'"LIMIT"', b"0.0700")

    assert b'"value": "0.0700"' in write_test_file(read_test_file(content))


def test_a_null_is_a_field_left_out_and_the_version_may_have_a_point():
    assert read_test_file(file_of(title=None, choices=None, version=1.0)) == read_test_file(file_of())


def test_control_characters_become_spaces():
    content = file_of(title="TITLE").replace(b"TITLE", rb"a\u0000b\ud800c")

    assert read_test_file(content).title == "a b c"


def test_a_blank_row_keeps_the_rows_below_it_in_place():
    data = read_test_file(file_of(run("2", readings=[{}, {"point": "A2"}])))

    assert read_test_file(write_test_file(data)).runs[0].sheet.readings[1].point == "A2"


def test_the_published_schema_is_current():
    is_current = PUBLISHED_SCHEMA.read_bytes().splitlines() == schema_file().splitlines()

    assert is_current, "Run: python -m stacktest.formats.testfile_schema > docs/test-file.schema.json"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_an_example_fits_the_schema_as_kept_and_as_exported(validator, path):
    kept, exported = json.loads(path.read_bytes()), dump_test(read_test_file(path.read_bytes()))

    validator.validate(kept)
    if exported != kept:
        validator.validate(exported)


@pytest.mark.parametrize(
    "content",
    [
        file_of(version=3),
        file_of(run("99")),
        file_of(run("2", nozzle_diameter="0.25")),
        file_of(run("5", process={"cpms_signal": "9"})),
        file_of(rule="cement", profile={"color": "red"}),
    ],
    ids=["version", "method", "another method's field", "another rule's field", "profile"],
)
def test_the_schema_knows_each_method_and_rule(validator, content):
    assert validator.is_valid(json.loads(file_of(run("5", nozzle_diameter="0.25"))))
    assert not validator.is_valid(json.loads(content))


def test_the_example_in_the_manual_gives_the_result_it_states(validator):
    manual = (DOCS / "test-file.md").read_text()
    content = manual.split("```json")[1].split("```")[0]
    (verdict,) = evaluate(read_test_file(content.encode())).verdicts

    validator.validate(json.loads(content))
    assert float(verdict.result.value) == pytest.approx((35.0 + 36.8 + 36.0) / 3 * 13.9 / 11.9)
    assert f"{verdict.result.value:.2f} ppmvd at 7% O₂, which {verdict.status}" in manual


def test_the_manuals_run_from_field_readings_gives_the_volume_it_states(validator):
    manual = (DOCS / "test-file.md").read_text()
    test, run = (json.loads(block.split("```")[0]) for block in manual.split("```json")[1:])
    test["runs"] = [run]
    figures = evaluate(read_test_file(json.dumps(test).encode())).figures.values()

    validator.validate(test)
    by_hand = 17.64 * 1.002 * (143.6 - 100) * (29.5 + 1.75 / 13.6) / (74 + 460)
    volume = next(figure for figure in figures if figure.symbol == "Vm(std)")
    assert float(volume.value) == pytest.approx(by_hand, rel=0.001)
    assert f"Its sample volume is {volume.value:.2f} dscf" in manual

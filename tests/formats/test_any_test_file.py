"""Seeded fuzzing: whatever is done to a test file, it gives results or a refusal."""

import json
import random

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation
from stacktest.errors import Refusal
from stacktest.formats.inputs import read_input
from stacktest.formats.testfile import write_test_file
from stacktest.resources import EXAMPLES

NUMBERS = ("0", "-1", "1e-12", "999999999", "20.9", "100", "-460", "0.0001", "<0", "ND", "1e999", "NaN")
OTHERS = (
    None,
    True,
    3,
    [],
    {},
    [[]],
    [{}],
    "",
    "x" * 600,
    "\x00",
    "\ud800",
    "0001-01-01",
    "9999-12-31",
    "24:00",
)


def places_in(value):
    keys = range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()
    for key in keys:
        yield value, key
        yield from places_in(value[key])


def mutated(content, chance):
    if chance.random() < 0.1:
        at = chance.randrange(len(content))
        return content[:at] + chance.randbytes(chance.randrange(3)) + content[at + chance.randrange(40) :]
    document = json.loads(content)
    for _ in range(chance.choice((1, 1, 3))):
        places = list(places_in(document))
        holder, key = chance.choice(places)
        fellows = [other[name] for other, name in places if name == key]
        kind = chance.randrange(6)
        if kind == 0:
            del holder[key]
        elif kind == 1 and isinstance(holder, list):
            holder.append(holder[key])
        else:
            new = json.dumps(chance.choice(chance.choice((NUMBERS, NUMBERS, OTHERS, fellows))))
            alike = [other for other, name in places if name == key] if kind == 2 else [holder]
            for each in alike:
                each[key] = json.loads(new)
    return json.dumps(document).encode()


def is_read(content):
    try:
        data = read_input(content)[0]
    except Refusal as refusal:
        assert str(refusal).encode()
        return False
    assert json.dumps(dump_evaluation(evaluate(data)), allow_nan=False)
    assert read_input(write_test_file(data))[0].model_dump() == data.model_dump()
    return True


@pytest.mark.parametrize("name", ["furnace-chromium", "engine-gases", "sludge-worked-limits", "boiler-rata"])
def test_any_change_gives_results_or_a_refusal(name):
    chance, content = random.Random(name), (EXAMPLES / f"{name}.json").read_bytes()

    assert {is_read(mutated(content, chance)) for _ in range(20)} == {True, False}

"""What the apps ask of every method."""

from importlib import import_module

import pytest

from stacktest.calc.methods import get_method, method_keys
from stacktest.calc.methods.base import Trait
from stacktest.calc.reference.pollutants import PM
from stacktest.formats.ert.writer import write_ert
from stacktest.protocols.default_texts import drafted
from tests.cases import data_of, evaluated, run, value


def clean_sheet(key):
    return import_module(f"tests.method_cases.{key.lower()}").SHEET


@pytest.mark.parametrize("key", method_keys())
def test_a_method_declares_what_the_apps_ask_for(key):
    method = get_method(key)

    assert method.title
    assert method.subject
    assert method.sheet_class.specs()
    assert all(isinstance(trait, Trait) for trait in method.traits)
    assert set(method.includes) <= set(method_keys())
    assert method.ert_table in ("ISO", "ITM", "30B", "PST", "OTM")
    assert method.traverse in (None, "particulate", "velocity")
    assert method.traverse or Trait.ISOKINETIC not in method.traits
    assert method.title in drafted("quality", data_of(), [key])


@pytest.mark.parametrize("key", method_keys())
def test_a_method_evaluates_and_exports_a_blank_sheet_and_a_full_one(key):
    for sheet in ({}, clean_sheet(key)):
        entered = run(key, **sheet)
        evaluation = evaluated(entered)

        assert len(evaluation.tables) == 1
        assert write_ert(data_of(entered), evaluation).startswith(b"<?xml")
    assert evaluation.tables[0].rows


def test_a_combined_train_gives_what_each_of_its_analyses_gives_alone():
    sheet = clean_sheet("5-29")
    both = evaluated(run("5-29", **sheet))

    for key, pollutant in (("5", PM), ("29", "Lead"), ("29", "Mercury")):
        fields = get_method(key).sheet_class.specs()
        alone = evaluated(run(key, **{name: sheet[name] for name in sheet if name in fields}))
        assert value(both, "catch", pollutant=pollutant) == value(alone, "catch", pollutant=pollutant)
    # 62.3 mg on the filter and 23.5 mg in the rinse, less 0.6 mg × 120/200 for the blank.
    assert value(both, "catch", pollutant=PM) == pytest.approx(85.44)

"""People read and type US English, and what release 0.1.0 spelled otherwise still works."""

import pytest
from pydantic import ValidationError

from stacktest.calc.engine.evaluation_json import dump_evaluation
from stacktest.calc.methods import get_method
from stacktest.calc.rules import get_rule
from stacktest.calc.sheets.renamed import current_wording
from stacktest.documents.models import Document
from tests.cases import data_of, evaluated, run
from tests.modeling_documents import modeling_of
from tests.world import signed_in


@pytest.mark.parametrize(
    ("sheet", "released", "typed"),
    [
        (get_method("7E").sheet_class, "analyser", "analyzer"),
        (get_method("9").sheet_class, "plume_colour", "plume_color"),
        (get_method("22").sheet_class, "organisation", "organization"),
        (get_rule("sludge").inputs, "modelled_height", "modeled_height"),
    ],
)
def test_a_field_is_read_in_both_spellings_and_written_as_released(sheet, released, typed):
    for name in (released, typed):
        assert sheet.model_validate({name: "30"}).model_dump(mode="json")[released] == "30"
    with pytest.raises(ValidationError, match=f"Give {typed} or {released}, not both"):
        sheet.model_validate({released: "30", typed: "31"})


def test_a_void_reason_is_read_under_both_names_and_written_as_released():
    unmarked = {name: value for name, value in run("5").items() if name != "set_aside"}

    for name in ("set_aside", "void_reason"):
        assert data_of(unmarked | {name: "Leak"}).model_dump()["runs"][0]["set_aside"] == "Leak"


@pytest.mark.parametrize(("released", "shown"), [("lb/h", "lb/hr"), ("g/hp-h", "g/bhp-hr")])
def test_a_unit_is_typed_either_way_shown_as_testers_write_it_and_printed_as_released(released, shown):
    for unit in (released, shown):
        row = {"pollutant": "NOx", "value": "2", "unit": unit}
        evaluation = evaluated(run("OTHER", results=[row]), limits={"rows": [row]})

        assert evaluation.verdicts[0].limit.unit_label == shown
        assert dump_evaluation(evaluation)["verdicts"][0]["unit"] == released


def test_a_choice_of_unit_is_read_either_way():
    assert get_rule("permit").process.model_validate({"production_unit": "ton/hr"}).production_unit == "ton/h"


def test_stored_words_match_their_new_wording():
    assert (
        current_wording("Least flow: a mean of at least 2 lb/h")
        == "Minimum flow: an average of at least 2 lb/hr"
    )


def test_old_addresses_lead_to_the_same_pages(world):
    modeling, client = modeling_of(world, world.test().unit), signed_in(world.tester)

    assert client.get("/organisation/history/?page=2").url == "/organization/history/?page=2"
    assert client.get(f"/modelling/{modeling.pk}/").url == modeling.get_absolute_url()
    assert client.get("/modelling/nowhere/").status_code == 404
    client.post(f"/modelling/{modeling.pk}/edit/", {"title": "Typed before the upgrade"})
    assert Document.objects.get(pk=modeling.pk).title == "Typed before the upgrade"


@pytest.mark.parametrize("spelling", ["modeling", "modelling"])
def test_a_search_finds_both_spellings_and_the_kind_stays(world, spelling):
    stored = Document.objects.filter(pk=modeling_of(world, world.test().unit).pk)
    stored.update(title=f"Annual {spelling}")

    for word in ("Modeling", "modelling"):
        assert f"Annual {spelling}" in signed_in(world.tester).get("/documents/", {"q": word}).text
    assert stored.get().kind == "modelling" and stored.get().specific.tabs()

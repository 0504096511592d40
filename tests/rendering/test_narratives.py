from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import load_test
from stacktest.rendering.narratives import SECTIONS, generated, narratives
from tests.cases import data_of, example, run
from tests.rendering.documents import lead_test


def texts(data):
    return narratives(data, evaluate(data))


def test_the_introduction_says_what_was_tested_where_and_when():
    text = texts(load_test(example("furnace-chromium")))["introduction"]
    assert "J Furnace at Glass fiber plant in Kansas City, KS from March 12 to 13, 2025" in text


def test_the_methods_are_named_in_order_and_each_principle_is_given_once():
    text = texts(data_of(run("10"), run("7E"), run("5")))["methods"]
    assert "1 run, on 3 data sheets, by Methods 5, 7E and 10." in text
    assert "Method 7E (nitrogen oxides) and Method 10 (carbon monoxide). A sample is drawn" in text


def test_the_summary_follows_the_verdict():
    assert "0.3000 mg/dscm, meets the limit of 0.50 mg/dscm" in texts(lead_test())["summary"]
    assert "Not met: Lead" in texts(lead_test("1", "1", "1"))["summary"]
    undecided = texts(lead_test("0.1", "0.1"))["summary"]
    assert "Compliance is not yet shown for: Lead" in undecided and "complies" not in undecided


def test_edited_text_replaces_only_its_own_section_and_a_blank_edit_none():
    data = lead_test(narratives={"process": "Our words.", "summary": "  "})
    made = generated(data, evaluate(data))
    assert list(made) == [section.key for section in SECTIONS]
    assert texts(data) == made | {"process": "Our words."}

import subprocess
import sys

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.trace.notation import figure_text
from stacktest.formats.testfile import load_test
from stacktest.rendering.extras import Attachment, Certification, Extras
from stacktest.rendering.report import report_html
from tests.cases import TRAIN, data_of, example, run, typed
from tests.rendering.documents import (
    EXAMPLE_NAMES,
    LIMIT,
    evaluated_example,
    lead_test,
    pages,
    pdf_of,
    reader,
    visible,
    words_of,
)

MARKUP = '<b>Bold</b> & <img src="x.png">'


@pytest.fixture(scope="module")
def furnace():
    return pdf_of(load_test(example("furnace-chromium") | {"credit": MARKUP}))


def test_every_page_is_numbered_and_marked_draft(furnace):
    texts = pages(furnace)
    assert all("DRAFT" in text for text in texts)
    for number, text in enumerate(texts[1:], 2):
        assert f"Page {number} of {len(texts)}" in text
        assert "Glass fiber plant, J Furnace" in text


def test_bookmarks_and_contents_lead_to_the_chapters(furnace):
    document, texts = reader(furnace), pages(furnace)
    marks = {" ".join(mark.title.split()): mark for mark in document.outline if not isinstance(mark, list)}
    assert list(marks)[:3] == ["Certification", "Contents", "1 Summary"]
    assert "Appendix A Sample calculations" in marks
    linked = {link.get_object()["/Dest"] for link in document.pages[2].annotations}
    assert {"section-1", "section-A"} <= linked <= set(document.named_destinations)
    contents = texts[2].replace(".", "").replace(" ", "")
    for title, mark in list(marks.items())[2:]:
        index = document.get_destination_page_number(mark)
        assert title in texts[index]
        assert f"{title.replace(' ', '')}{index + 1}" in contents


def test_it_holds_results_working_and_raw_readings(furnace):
    text = " ".join(pages(furnace))
    assert "Concentration µg/dscm 14.75 14.10 12.32 13.72" in text
    assert "Method 5, Eq. 5-8" in text
    assert "A12 4 737.124 0.18 1.45 444 65 65" in text
    assert "Meter factor Y 0.984 (each run)" in text
    assert "Nozzle diameter in. 0.33 0.331 0.331" in text


def test_a_table_that_runs_on_repeats_its_heading(furnace):
    with_readings = [text for text in pages(furnace) if " B5 4 " in text or " A5 4 " in text]
    assert len(with_readings) > 1
    assert all("Traverse readings" in text and "Point" in text for text in with_readings)


@pytest.mark.parametrize("name", EXAMPLE_NAMES)
def test_every_example_reports_its_verdicts_limits_and_checks(name):
    data, evaluation = evaluated_example(name)
    html = report_html(data, evaluation)
    text = visible(html)
    for verdict in evaluation.verdicts:
        assert verdict.title in text and figure_text(verdict.result) in text
    assert all(limit.title in text for limit in evaluation.operating_limits)
    assert all(check.title in text and check.observed.split()[0] in text for check in evaluation.checks)
    assert report_html(data, load_evaluation(dump_evaluation(evaluation))) == html


def test_the_summary_sets_the_average_against_its_limit():
    assert "Condition 7.2 0.3000 mg/dscm 0.3000 0.50 mg/dscm 60.00 Within the limit" in words_of(lead_test())


def test_a_verdict_that_rounding_changed_is_pointed_out():
    text = words_of(lead_test("0.504", "0.504", "0.504"))
    assert "rounding changed the comparison. The result, 0.504 mg/dscm, was rounded to 0.50." in text


def test_an_indeterminate_verdict_says_why():
    assert "is indeterminate. Valid runs (Stack): 2." in words_of(lead_test("0.1", "0.2"))


def test_a_run_voided_stays_with_its_reason():
    runs = [typed(at, "Lead", "0.2", "mg/dscm") for at in (1, 3, 4)]
    data = data_of(*runs, typed(2, "Lead", "9.87", "mg/dscm", voided="Probe broke"), limits={"rows": [LIMIT]})
    text = words_of(data)
    assert "Other method run 2 Probe broke" in text
    assert "Run 2 void" in text
    assert "mg/dscm 0.2 9.87 0.2 0.2 0.2000" in text


def test_a_failed_check_is_listed_with_the_reason_it_was_accepted():
    failing = run("5", **TRAIN | {"pitot_leak_passed": False})
    check = next(check for check in evaluate(data_of(failing)).checks if check.name == "pitot_leak")
    text = words_of(data_of(failing, accepted_checks={check.id: "Lines held on a recheck"}))
    assert "Fail Accepted: Lines held on a recheck" in text


def test_checks_list_what_each_run_showed_and_which_missed():
    rates = {1: "0.001", 2: "0.05", 3: "0.002"}
    text = words_of(
        data_of(*(run("5", at, **TRAIN | {"post_leak_rate": rate}) for at, rate in rates.items()))
    )
    assert "at most 0.02 cfm 0.001; 0.05; 0.002 cfm Run 2: warning Warning" in text


@pytest.mark.parametrize(
    ("other", "wanted"),
    [
        ({"production_rate": "40"}, ["Process data Item Unit Run 1 Production rate ton/hr 40"]),
        (
            {"production_rate": "41"},
            ["during Method 5, Stack", "ton/hr 40", "during Method 29, Stack", "ton/hr 41"],
        ),
        ({"production_rate": "40", "production_unit": "kg/h"}, ["ton/hr 40", "kg/hr 40"]),
    ],
)
def test_process_data_share_a_table_only_where_they_agree(other, wanted):
    text = words_of(data_of(run("5", process={"production_rate": "40"}), run("29", process=other)))
    assert all(words in text for words in wanted)


def test_the_worked_run_is_a_valid_one_and_shows_its_numbers():
    text = words_of(data_of(run("5", 1, voided="Lost", **TRAIN), run("5", 2, **TRAIN)))
    working = text[text.rindex("Sample calculations") : text.rindex("Raw data")]
    assert "Method 5 run 2" in working and "Method 5 run 1" not in working
    assert "29.42 + -0.55 13.6 = 29.3796 in. Hg" in working


def test_two_rows_of_one_column_are_told_apart_in_an_equation():
    text = words_of(data_of(run("5", **TRAIN)))
    assert "ΔV = V′ − V = 173 − 100 = 73 ft³ V′ Meter reading, row 2 (ft³); V Meter reading, row 1" in text


def test_narrow_tables_of_the_same_items_stand_side_by_side():
    def weighed(number, name="Silica gel"):
        return run("4", number, impingers=[{"container": name, "initial": "700.0", "final": f"70{number}.5"}])

    alike = words_of(data_of(*map(weighed, (1, 2, 3, 4))))
    unlike = words_of(data_of(*map(weighed, (1, 2, 3)), weighed(4, "Flask")))
    assert "Final weight, g Silica gel 701.5 702.5 703.5 704.5 Gain*, g Silica gel 1.5 2.5 3.5 4.5" in alike
    assert "Run 3 Silica gel 700.0 703.5 3.5 Run 4 Flask 700.0 704.5 4.5" in unlike


def test_the_rule_is_worked_from_the_means_to_the_operating_limit():
    text = words_of(load_test(example("cement-worked-mill")))
    working = text[text.rindex("Sample calculations") : text.rindex("Raw data")]
    for words in ("= 0.033 lb/ton", "= 0.061 lb/ton", "= 0.0372 lb/ton", "= 8.58 mA", "= 10.4637 mA"):
        assert words in working
    assert "PM CPMS operating limit at most 10.4637 mA" in text


def test_metric_and_english_runs_side_by_side_each_keep_their_unit():
    text = words_of(data_of(run("5", 1, barometric="29.42"), run("5", 2, units="metric", barometric="747")))
    assert "Barometric pressure 29.42 in. Hg 747 mm Hg" in text


def test_choices_deviations_and_edited_text_are_printed():
    data = lead_test(choices={"rounding": "none"}, narratives={"summary": "Our own words."})
    text = words_of(data, Extras(protocol_deviations=("Run 2 began late.",), public_note="Fuel is left out."))
    assert "Rounding before the verdict None" in text
    assert "Our own words." in text and "complies with the limit" not in text
    assert "Run 2 began late." in text and "Public copy. Fuel is left out." in text


def test_a_full_copy_with_confidential_details_says_so():
    data = lead_test(unit={"fuel": "Blend 9"}, confidential=["unit.fuel"])
    assert "claimed as confidential" in words_of(data)
    assert "claimed as confidential" not in words_of(lead_test())


def test_markup_that_people_typed_stays_text(furnace):
    runs = [
        typed(at, MARKUP, "1", "mg/dscm", location=MARKUP, notes=MARKUP, method_name=MARKUP)
        | {"id": f"r{at}"}
        for at in (1, 2, 3)
    ]
    data = data_of(
        *runs[:2],
        runs[2] | {"set_aside": MARKUP},
        title=MARKUP,
        purpose=MARKUP,
        credit=MARKUP,
        narratives={"audit": MARKUP},
        facility={"name": MARKUP},
        tester={"name": MARKUP, "address": MARKUP},
        unit={"name": MARKUP},
        locations=[{"name": MARKUP, "sheet": {"diameter": "72"}}],
        limits={"rows": [LIMIT | {"pollutant": MARKUP, "cite": MARKUP}]},
    )
    signed = Certification(MARKUP, MARKUP, statement=MARKUP)
    attached = (Attachment(f"{MARKUP}.pdf", MARKUP),)
    extras = Extras(signed, attachments=attached, protocol_deviations=(MARKUP,), public_note=MARKUP)
    html = report_html(data, evaluate(data), extras)
    assert "<b>Bold" not in html and 'src="x.png"' not in html
    assert MARKUP in visible(html) and MARKUP in pages(furnace)[0]


def test_an_empty_test_is_reported_without_django_settings():
    script = (
        "import sys, os; os.environ.pop('DJANGO_SETTINGS_MODULE', None)\n"
        "from tests.cases import data_of; from tests.rendering.documents import words_of\n"
        "print(words_of(data_of(planned_start='2025-06-10')), 'weasyprint' in sys.modules)"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "The test has no runs yet." in printed
    assert printed.endswith("False\n")


def test_only_the_settings_that_bear_on_the_test_are_printed():
    text = words_of(load_test(example("cement-worked-75-percent")))
    assert "test average is The average of the run averages" in text
    for other in ("The dioxin limit", "HCl is judged on", "Scale the SO₂ limit"):
        assert other not in text
    assert "Method constants" in text
    assert "Method constants" not in words_of(load_test(example("boiler-rata")))


def test_the_factors_chosen_are_not_printed_where_the_rule_names_its_own():
    source = example("cement-worked-mill") | {"choices": {"toxic_factors": "2005"}}
    assert "unless the rule names them" not in words_of(load_test(source))


def test_an_audit_is_not_headed_as_a_run():
    text = words_of(load_test(example("boiler-rata")))
    assert "Parameter Unit Audit 1" in text and "Item Unit Audit 1" in text

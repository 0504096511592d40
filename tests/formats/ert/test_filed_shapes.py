import re
from decimal import Decimal

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.cli import main
from stacktest.formats.ert import overlong_texts, read_ert
from stacktest.rendering.upload import upload_guide
from tests.cases import TRAIN as SHEET
from tests.cases import data_of, run, typed
from tests.formats.cases import case
from tests.formats.ert.filings import (
    KEYS,
    TRAIN,
    exported,
    header,
    lab,
    meter_only,
    notes,
    point,
    read,
    rechecked,
    row,
    tables,
)


def changed(name, old, new):
    text = case(name).read_text()
    assert old in text
    return read_ert(text.replace(old, new).encode(), name)


def results(filing):
    return [verdict.result.value for verdict in evaluate(filing.data).verdicts]


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("ert-rata.xml", [r"1\.654 ?%.* against a maximum of 20", "Nothing to look into"]),
        ("ert-lone-inlet.xml", [r"29\.83 ppmvd at 15% O₂ against a maximum of 23", "the only location"]),
        ("ert-two-forms.xml", [r"72\.00 ppmvd at 15% O₂ against", "1,000 g/hr against a maximum of 900"]),
        ("ert-zero-gas-and-two-decimals.xml", [r"4\.092 ppmvd at 15% O₂ against", r"Recheck \(agrees: 3\)"]),
    ],
)
def test_filings_give_their_results(name, lines, capsys):
    assert main(["calc", str(case(name))]) == 0
    printed = capsys.readouterr().out
    assert all(re.search(line, printed) for line in lines), printed
    assert "1904" not in printed


def test_audits_of_two_gases_at_one_location_each_find_their_header():
    text = case("ert-rata.xml").read_text()
    own = "".join(
        found[0] for found in re.finditer(r"(?s)<(tblRunDataITM|tblCals|tblPSTHeader)>.*?</\1>", text)
    )
    other = own.replace("Method 6C", "Method 10").replace("SO2 to PS2", "CO to PS4").replace("Wet>1", "Wet>0")
    filing = changed("ert-rata.xml", "</dataroot>", f"{other}</dataroot>")
    audits = [run.sheet for run in filing.data.runs if run.method == "RATA"]
    assert [(each.specification, each.unit) for each in audits] == [("2", "ppmvw"), ("4", "ppmvd")]


def test_an_inlet_beside_an_outlet_is_not_judged():
    outlet = row("tblLocation", Location="Stack", InletOutlet="Outlet")
    assert results(changed("ert-lone-inlet.xml", "</dataroot>", f"{outlet}</dataroot>")) == [None]


def test_both_forms_of_a_result_survive_export():
    filing = read_ert(case("ert-two-forms.xml").read_bytes(), "filed.xml")
    assert results(read_ert(exported(filing.data), "ours.xml")) == [72, 1000]


def test_one_form_typed_twice_is_refused():
    twice = [{"pollutant": "Lead", "value": "1", "unit": unit} for unit in ("lb/h", "g/h")]
    assert len(evaluate(data_of(run("OTHER", results=twice))).errors) == 1


@pytest.mark.parametrize("filed", ["6.08", "6.1", "6"])
def test_more_than_half_of_the_last_filed_digit_is_flagged(filed):
    filing = changed("ert-zero-gas-and-two-decimals.xml", ">6.07<", f">{filed}<")
    assert [each.flagged for each in rechecked(filing)] == [True, False, False]


@pytest.mark.parametrize(
    "times",
    [
        [(0, 30), (30, 60), (60, 90), (90, 120), (120, None), (None, None)],
        [(0, 30), (30, 30), (30, 60), (60, 90), (90, 120), (120, None)],
    ],
)
def test_times_that_slid_against_the_readings_give_the_filed_total(times):
    def filing(times):
        meters = zip(("A1", "A2", "", "B1", "B2", ""), (100, 120, 140, 140, 160, 180), times, strict=True)
        rows = [
            point(label, 0, meter, BeginTime=begin, EndTime=end)
            if label
            else meter_only(begin, meter, EndTime=end)
            for label, meter, (begin, end) in meters
        ]
        return read(header(), *rows, lab())

    slid, sound = filing(times), filing([(0, 30), (30, 60), (60, None), (60, 90), (90, 120), (120, None)])
    assert slid.data.runs == sound.data.runs
    assert [each.minutes for each in slid.data.runs[0].sheet.readings if each.minutes] == [Decimal(30)] * 4
    assert "filed total of 120 minutes" in notes(slid) and not notes(sound)


@pytest.mark.parametrize(("label", "matters"), [("Filterable Particulate", 0), ("Average", 0), ("7", 1)])
def test_a_summary_of_all_runs_is_no_finding(label, matters):
    summary = {"PollName": "Filterable Particulate", "EmissionValue": 1, "EmissionUnit": "lb/hr"}
    filing = read(*TRAIN, row("qryEFEmis", **KEYS | summary | {"RunNumber": label}))
    assert bool(notes(filing)) == matters and not filing.filed.results


def test_the_correction_keys_are_in_every_row():
    rows = tables(exported(data_of(typed(1, "Lead", "1", "mg/dscm"))), "tblEmisConcs")
    assert {(each["CorrAnal"], each["CorrPerc"]) for each in rows} == {(" ", "0")}


def test_text_wider_than_its_column_draws_a_warning():
    assert overlong_texts(exported(data_of(run("5", **SHEET, meter_box="B" * 25)))) == []
    data = data_of(run("5", **SHEET, meter_box="B" * 26))
    warnings = " ".join(upload_guide(data, evaluate(data)).warnings)
    assert "has 26 characters, and tblRunHeader.MeterBox holds 25" in warnings

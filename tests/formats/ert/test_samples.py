"""Two public ERT filings, recomputed from their raw data."""

import codecs
import json
from xml.etree import ElementTree

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.cli import main
from stacktest.formats.ert import Filed, compare, read_ert
from tests.cases import value
from tests.formats.ert.filings import exported, notes, rechecked, zipped
from tests.samples import sample


def content_of(name):
    return sample(f"ert/{name}.xml").read_bytes()


@pytest.fixture(scope="module")
def engine():
    return read_ert(content_of("engine-gases"), "engine.xml")


@pytest.fixture(scope="module")
def furnace():
    return read_ert(content_of("furnace-chromium"), "furnace.xml")


def test_the_engines_results_agree_within_half_a_percent(engine):
    rows = [row for row in rechecked(engine) if row.filed.column == "qryEFEmis.EmissionValue"]

    assert len(rows) == 36
    assert {(row.filed.unit, row.filed.oxygen) for row in rows} == {
        ("ppmvd", None),
        ("ppmvd", 15),
        ("g/h", None),
        ("g/hp-h", None),
    }
    assert all(abs(row.percent) <= 0.5 for row in rows)


def test_the_engines_corrected_concentrations_agree_to_four_decimals(engine):
    rows = [row for row in rechecked(engine) if row.filed.column == "tblRunDataITM.Cgas"]

    assert len(rows) == 12
    assert [round(row.ours, 4) for row in rows] == [row.filed.value for row in rows]


def test_the_engine_comes_with_its_facility_limits_and_oxygen_runs(engine):
    data, evaluation = engine.data, evaluate(engine.data)

    assert (data.facility.frs_id, data.unit.scc) == ("110066914094", "20200254")
    assert [float(verdict.limit.value) for verdict in evaluation.verdicts] == pytest.approx(
        [270, 82, 60, 2, 1, 0.7]
    )
    assert {verdict.comparison for verdict in evaluation.verdicts} == {"within"}
    assert {check.name for check in evaluation.findings if check.blocks} == {"drift_gas"}
    assert all(run.sheet.oxygen_from for run in data.runs if run.method != "3A")
    assert not any(run.sheet.results for run in data.runs)
    assert notes(engine) == "tblCals row 4: Cylinder “L Prop” was taken to be “L Prop [EB0025745]”."
    assert "tblQAQAns: Not imported: 47 rows." in notes(engine, matters=False)


def test_the_furnace_is_recomputed_from_its_traverse(furnace):
    evaluation = evaluate(furnace.data)
    rates = [row for row in rechecked(furnace) if row.unit == "lb/h"]

    assert [float(row.ours) for row in rates] == pytest.approx([3.70e-4, 3.59e-4, 3.01e-4], rel=0.005)
    assert [evaluation.figures[row.figure_id].value for row in rates] == [row.ours for row in rates]
    assert [value(evaluation, "isokinetic", number=n) for n in (1, 2, 3)] == pytest.approx(
        [105.8, 98.8, 100.9], abs=0.1
    )
    assert furnace.data.locations[0].sheet.points_per_port == 12
    assert furnace.data.runs[0].sheet.readings[0].filter_temperature is None
    assert notes(furnace) == ""


def test_nothing_in_the_filings_as_they_stand_is_flagged(engine, furnace):
    assert {row.agreement for filing in (engine, furnace) for row in rechecked(filing)} == {"agrees"}


@pytest.mark.parametrize(
    ("name", "filed", "altered", "column"),
    [
        ("engine-gases", ">235<", ">231<", "qryEFEmis.EmissionValue"),
        ("engine-gases", ">0.93<", ">0.95<", "qryEFEmis.EmissionValue"),
        ("engine-gases", ">1.4925<", ">1.4935<", "tblRunDataITM.Cgas"),
        ("furnace-chromium", ">0.000359<", ">0.000354<", "qryEFEmis.EmissionValue"),
        ("furnace-chromium", ">0.000359<", ">0<", "qryEFEmis.EmissionValue"),
        ("furnace-chromium", ">6.38E-05<", ">6.38E-06<", "qryEFFactor.EF"),
        ("furnace-chromium", "<MassA>47.82<", "<MassA>47.28<", "qryEFMass.MassA"),
    ],
)
def test_one_altered_value_is_the_one_flagged(name, filed, altered, column):
    filing = read_ert(content_of(name).replace(filed.encode(), altered.encode()), name)

    assert [row.filed.column for row in rechecked(filing) if row.flagged] == [column]


def test_altered_raw_oxygen_shows_in_the_corrected_results_of_that_run():
    content = content_of("engine-gases").replace(b"<Cavg>11.4335516666667", b"<Cavg>12.4335516666667")
    flagged = [row for row in rechecked(read_ert(content, "")) if row.flagged and row.filed.oxygen]

    assert [row.run_label for row in flagged] == ["Method 7E run 1", "Method 10 run 1", "Method 25A run 1"]


def test_filed_results_survive_storage_and_the_removal_of_a_run(furnace):
    stored = Filed.model_validate(json.loads(json.dumps(furnace.filed.model_dump(mode="json"))))
    edited = furnace.data.model_copy(update={"runs": furnace.data.runs[:2]})
    rows = compare(stored, edited, evaluate(edited))

    assert stored == furnace.filed
    assert {row.agreement for row in rows if row.filed.run == "r3"} == {"not recomputed"}


@pytest.mark.parametrize(
    "resave",
    [
        lambda content: codecs.BOM_UTF8 + b"\r\n" + content.replace(b"\n", b"\r\n"),
        lambda content: content.decode().encode("utf-16"),
        lambda content: zipped({"J.xml": content, "J.zip": zipped({"J.accdb": b"database"})}),
        lambda content: zipped({"download/J_pkg.zip": zipped({"J.xml": content})}),
    ],
)
def test_a_filing_saved_or_packed_another_way_reads_alike(furnace, resave):
    assert read_ert(resave(content_of("furnace-chromium")), "other").data == furnace.data


def test_our_tables_stand_in_the_order_of_a_real_filing(engine):
    def order(content):
        return list(dict.fromkeys(row.tag for row in ElementTree.fromstring(content)))

    ours, real = order(exported(engine.data)), order(content_of("engine-gases"))

    assert ours == [table for table in real if table in ours]


def test_calc_prints_the_comparison_and_what_was_left_out(tmp_path, capsys):
    path = tmp_path / "J_pkg.zip"
    path.write_bytes(zipped({"J.xml": content_of("furnace-chromium").replace(b">0.000359<", b">0.000259<")}))

    assert main(["calc", str(path)]) == 0
    printed = capsys.readouterr().out
    assert "DIFFERS Method 29 run 2: Chromium, lb/h: filed 0.000259, ours 0.0003599 +38.96%" in printed
    assert "tblRunHeader: Not imported: FilterNum1" in printed
    assert main(["calc", str(path), "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert {row["figure"] for row in document["comparison"]} <= {each["id"] for each in document["figures"]}
    assert document["left_out"]

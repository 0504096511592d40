"""Analyzer, sorbent trap and audit tables, with published figures laid out as the ERT lays them out."""

import json

import pytest

from stacktest.calc.engine.evaluate import evaluate
from tests.cases import value
from tests.formats.ert.filings import DAY, notes, read, rechecked, row
from tests.samples import sample

CYLINDERS = [
    row("tblCylInv", CylID=name, CertValue=amount) for name, amount in (("Z", 0), ("M", 500), ("H", 1000))
]


def published(name):
    return json.loads(sample(f"published/{name}.json").read_text())


def analyzer_run(method, number, average, **changes):
    """A perfect analyzer: the corrected result is the average."""
    columns = {
        "Location": "Stack",
        "Method": method,
        "Run": number,
        "RunDate": DAY,
        "CalSet": 1,
        "CalPreZCylID": "Z",
        "CalPreZRV": 0,
        "CalPreHCylID": "M",
        "CalPreHRV": 500,
        "CalPostZRV": 0,
        "CalPostHRV": 500,
        "Cavg": average,
        "CavgUnits": "ppmvd",
        "Cgas": average,
        "CgasUnits": "ppmvd",
        "Qsd": 0,
        "Cgasw": 0,
    }
    return row("tblRunDataITM", **columns | changes)


def calibration(method, **changes):
    gases = {"DZCylID": "Z", "DZRV": 0, "DLRV": 0, "DMCylID": "M", "DMRV": 500, "DHCylID": "H", "DHRV": 1000}
    return row("tblCals", **{"Location": "Stack", "Method": method, "Set": 1, "Span": 1000} | gases | changes)


def test_an_audit_is_recomputed_from_its_reference_runs():
    audit, method = published("rata-so2"), "PST SO2 to PS2"
    runs = [
        analyzer_run(
            method,
            each["run"],
            each["reference"],
            CEMSPPM=each["cems"],
            Exclude=0,
            StartTime=f"{DAY[:10]}T{each['run'] + 7:02}:00:00",
            EndTime=f"{DAY[:10]}T{each['run'] + 7:02}:21:00",
        )
        for each in audit["inputs"]["runs"]
    ]
    outlier = analyzer_run(method, 10, 300, CEMSPPM=100, Exclude=1)
    filing = read(*CYLINDERS, *runs, outlier, calibration(method))
    evaluation = evaluate(filing.data)

    assert [run.method for run in filing.data.runs] == ["6C"] * 10 + ["RATA"]
    assert all(each.reference is None for each in filing.data.runs[-1].sheet.runs)
    assert round(value(evaluation, "relative_accuracy"), 2) == float(audit["published"]["RELATIVE_ACCURACY"])
    assert (evaluation.outcome, notes(filing)) == ("complies", "")


@pytest.mark.parametrize(("unit", "liters"), [("Liters", 1), ("Cubic Meters", 1000)])
def test_sorbent_traps_give_the_published_concentrations_and_an_audit(unit, liters):
    traps, rows = published("mercury-traps"), []
    for each in traps["inputs"]["runs"]:
        keys, a, b = (
            {"Location": "Stack", "Method": "PST Hg to PS12B", "RunNumber": each["run"]},
            each["A"],
            each["B"],
        )
        masses = {
            f"{side}{column}": each[side][name]
            for side in "AB"
            for column, name in (("M1", "section1_ng"), ("M2", "section2_ng"), ("MS", "spike_ng"))
        }
        rows += [
            row(
                "tblRunHeader30B",
                **keys,
                YHDRA=a["meter_Y"],
                YHDRB=b["meter_Y"],
                PbHDR=each["barometric_inHg"],
                GasMeterUnits=unit,
                MercuryMassUnits="ng",
            ),
            row(
                "tblRunPoints30B",
                **keys,
                Point=1,
                BeginTime=0,
                EndTime=30,
                GasMeterA=0,
                GasMeterB=0,
                DryGasA=a["meter_F"],
                DryGasB=b["meter_F"],
            ),
            row(
                "tblRunPoints30B",
                **keys,
                BeginTime=30,
                GasMeterA=a["meter_volume_L"] / liters,
                GasMeterB=b["meter_volume_L"] / liters,
                DryGasA=0,
            ),
            row("tblRunLab30B", **keys, **masses, CEMSHg=each["plant_monitor_Hg_as_entered"]),
        ]
    filing = read(*rows)
    evaluation = evaluate(filing.data)
    *runs, audit = filing.data.runs

    assert [value(evaluation, "concentration", run=run.id) for run in runs] == pytest.approx(
        [float(each["Hg_ug_dscm"]) for each in traps["published"]["runs"]], abs=0.006
    )
    assert (audit.sheet.specification, len(audit.sheet.runs)) == ("12A", 9)
    assert value(evaluation, "relative_accuracy") > 0


def test_an_average_in_ppb_is_converted_and_not_relabeled():
    run = analyzer_run("Method 10", 1, 250, CavgUnits="ppbvd", CgasUnits="ppbvd")
    filing = read(*CYLINDERS, run, calibration("Method 10"))

    assert value(evaluate(filing.data), "bias_corrected", "ppmvd") == 0.25
    assert [(each.ours, each.agreement) for each in rechecked(filing)] == [(250, "agrees")]


def test_the_correction_rests_on_the_gas_that_the_run_names():
    other = row("tblCylInv", CylID="X", CertValue=400)
    filing = read(
        *CYLINDERS, other, analyzer_run("Method 10", 1, 250, CalPreHCylID="X"), calibration("Method 10")
    )

    assert value(evaluate(filing.data), "bias_corrected") == 200
    assert "not in its calibration set" in notes(filing)


def test_an_unknown_cylinder_leaves_the_result_unworked():
    filing = read(
        *CYLINDERS, analyzer_run("Method 10", 1, 250, CalPreHCylID="Lost"), calibration("Method 10")
    )

    assert [each.agreement for each in rechecked(filing)] == ["not recomputed"]
    assert "Cylinder “Lost” is not in the inventory" in notes(filing)


def test_a_result_with_no_raw_data_is_not_said_to_agree():
    target = row("tblMethodParams", Location="Stack", TargetPoll="Ammonia", TestMethod="CTM-027")
    filing = read(target, analyzer_run("CTM-027", 1, 4))

    assert [each.agreement for each in rechecked(filing)] == ["taken as filed"]
    assert "taken as filed" in notes(filing)

"""A meter read at each point's end, and weights in grams, give what the usual entries give."""

import re
from decimal import Decimal

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.ert import write_ert
from tests.cases import data_of, evaluated, run, statuses, value
from tests.trains import read_at_ends, refused, train_sheet

MILLIGRAMS = {
    "filter_tare": "351.2",
    "filter_final": "372.9",
    "rinse_tare": "101234.5",
    "rinse_final": "101243.1",
    "blank_residue": "0.4",
}
GRAMS = {
    "weight_unit": "g",
    "filter_tare": "0.3512",
    "filter_final": "0.3729",
    "rinse_tare": "101.2345",
    "rinse_final": "101.2431",
    "blank_tare": "99.1000",
    "blank_final": "99.1004",
}
ACETONE = {"rinse_volume": "100", "blank_volume": "200"}


def usual():
    """With 0.4 ft³ drawn in a leak check between the ports."""
    sheet = train_sheet() | ACETONE | MILLIGRAMS | {"estimated_moisture": "11"}
    for row in sheet["readings"][7:]:
        row["meter"] = str(Decimal(row["meter"]) + Decimal("0.4"))
    return sheet | {"weighings": [{"item": "filter_final", "weight": "373.6", "hours": "6"}]}


def their_way():
    sheet = usual() | {"blank_residue": None} | GRAMS
    weighings = [{"item": "filter_final", "weight": "0.3736", "hours": "6"}]
    return sheet | {"meter_read": "end", "readings": read_at_ends(sheet["readings"]), "weighings": weighings}


def test_every_result_and_check_is_the_same():
    first, second = (evaluated(run("5", **sheet)) for sheet in (usual(), their_way()))

    def results(evaluation):
        points = [
            each.value
            for each in evaluation.figures.values()
            if each.name in ("point_isokinetic", "target_orifice")
        ]
        rows = [
            (row.title, row.figures[1].value)
            for table in evaluation.tables
            for row in table.rows
            if 1 in row.figures
        ]
        return rows, points, [(check.name, check.status) for check in evaluation.checks]

    assert results(first) == results(second)
    assert value(second, "particulate_catch") == pytest.approx(21.7 + 8.6 - 0.2)
    assert value(second, "port_change_volume") == pytest.approx(0.4)
    assert statuses(second, "constant_weight").count("fail") == 1


def test_the_ert_export_is_the_same():
    tests = [data_of(run("5", **sheet)) for sheet in (usual(), their_way())]
    first, second = (
        re.findall(r"<(\w+)>([^<{]+)</", write_ert(each, evaluate(each)).decode()) for each in tests
    )

    assert first == second and ("GasMeter", "412.305") in first


def test_a_point_counts_as_soon_as_its_own_row_is_filled():
    sheet = their_way()
    evaluation = evaluated(run("5", **sheet | {"readings": sheet["readings"][:2]}))

    assert value(evaluation, "metered_volume") == pytest.approx(417.946 - 412.305)


def test_readings_taken_one_way_are_not_read_the_other():
    assert refused(run("5", **their_way() | {"meter_read": "start"})) == [
        "readings.0.meter",
        "readings.7.meter",
    ]
    assert refused(run("5", **usual() | {"meter_read": "end"})) == [
        "readings.0.meter",
        "readings.6.meter",
        "readings.13.meter",
    ]


def test_a_blank_given_twice_must_agree():
    assert refused(run("5", **their_way() | {"blank_residue": "0.0004"})) == []
    assert refused(run("5", **their_way() | {"blank_residue": "0.4"})) == ["blank_residue"]


def test_grams_typed_as_milligrams_are_queried():
    assert statuses(evaluated(run("5", **their_way() | {"weight_unit": "mg"})), "grams_as_milligrams") == [
        "warn"
    ]

"""Held to the customary forms of the two equations, whose constants are 0.03574 and 846.72."""

from math import sqrt

from pytest import approx

from stacktest.editor.feedback import row_figures
from tests.cases import TRAIN, evaluated, figure, run, value
from tests.trains import vector

AID = {
    "expected_velocity_head": "0.765625",
    "expected_stack_temperature": "325",
    "expected_meter_temperature": "82",
    "estimated_moisture": "10.92",
}
DRY, STACK, METER = 0.8908, 29.42 - 0.55 / 13.6, 29.42 + 1.84 / 13.6
WET_WEIGHT = 30.016 * DRY + 18 * 0.1092
K = 846.72 * 0.25**4 * 1.84 * 0.84**2 * DRY**2 * 30.016 / WET_WEIGHT * 542 / 785 * STACK / METER


def test_the_ideal_nozzle_is_known_before_any_reading_or_nozzle():
    evaluation = evaluated(vector(**AID, readings=[], nozzle_diameter=None, wanted_rate="0.6"))
    squared = 0.03574 * 0.6 * METER / (542 * 0.84 * DRY) * sqrt(785 * WET_WEIGHT / (STACK * 0.765625))

    assert value(evaluation, "ideal_nozzle") == approx(sqrt(squared), rel=1e-4)
    assert "Ideal nozzle diameter" in [row.title for row in evaluation.tables[0].rows]


def test_the_k_factor_gives_the_orifice_pressure_of_an_isokinetic_run():
    evaluation = evaluated(vector(**AID))

    assert value(evaluation, "k_factor") == approx(K, rel=1e-4)
    assert value(evaluation, "target_orifice") == approx(float(TRAIN["readings"][0]["orifice"]), abs=0.005)


def test_a_point_has_its_target_as_soon_as_it_has_a_velocity_head():
    target = figure(evaluated(vector(**AID, readings=[{"velocity_head": "0.5"}])), "target_orifice")

    assert float(target.value) == approx(0.5 * K, rel=1e-4)
    assert target.row.position == 0


def test_a_hotter_point_has_a_lower_target():
    evaluation = evaluated(vector(**AID, reading={"stack_temperature": "400"}))

    assert value(evaluation, "target_orifice") == approx(K * 0.765625 * 785 / 860, rel=1e-4)


def test_without_the_aid_a_target_takes_the_last_temperatures_read():
    rows = [TRAIN["readings"][0], {"meter": "173", "velocity_head": "0.5"}]
    unanalyzed = vector(estimated_moisture="10.92", readings=rows, oxygen=None, carbon_dioxide=None)
    for sheet, tolerance in ((vector(estimated_moisture="10.92", readings=rows), 1e-4), (unanalyzed, 3e-3)):
        targets = [
            float(each.value) for each in evaluated(sheet).figures.values() if each.name == "target_orifice"
        ]
        assert targets == approx([0.765625 * K, 0.5 * K], rel=tolerance)


def test_a_crew_may_use_its_own_k_factor_and_a_metric_gauge():
    evaluation = evaluated(run("5", units="metric", own_k_factor="2.5", readings=[{"velocity_head": "12"}]))

    assert value(evaluation, "target_orifice", "mm H₂O") == approx(30)
    columns = row_figures(evaluation, "run:5-Stack-normal-1")["sheet.readings"]
    assert [(column["title"], column["unit"]) for column in columns] == [("Target ΔH", "mm H₂O")]


def test_an_empty_aid_shows_nothing():
    names = {found.name for found in evaluated(vector()).figures.values()}

    assert names.isdisjoint({"ideal_nozzle", "k_factor", "target_orifice"})

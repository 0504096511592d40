import pytest

from stacktest.calc.reference.pollutants import NOX, PM
from tests.calc.methods.gas_sheets import assert_printed, found, limits, one, refused, result
from tests.cases import evaluated, figure, run, typed

PER_PPM = 1.194e-7  # lb/scf of NOx
COAL = {
    "carbon": "72",
    "hydrogen": "5",
    "sulfur": "2",
    "nitrogen": "1.5",
    "fuel_oxygen": "7.5",
    "heating_value": "13000",
}


def nitrogen_oxides(**sheet):
    return typed(1, NOX, "100", "ppmvd", **{"oxygen": "3", "carbon_dioxide": "10", **sheet})


def factor(evaluation):
    return float(evaluation.tables[0].rows[0].figures[1].value)


def per_heat(*runs):
    return float(result(evaluated(*runs), NOX, "lb/MMBtu").value)


def test_the_particulate_vector_per_heat_input():
    by_mass = 85.4 / 70.084 / 453_592.37
    evaluation = evaluated(typed(1, PM, f"{by_mass:.12f}", "lb/dscf", oxygen="7.2", fuel="bituminous"))

    assert_printed(result(evaluation, PM, "lb/MMBtu"), "0.04008")


def test_a_run_uses_its_typed_factor_then_its_fuel_then_the_method_19_run():
    beside, to_air = run("19", fuel="oil"), 100 * PER_PPM * 20.9 / 17.9

    assert per_heat(nitrogen_oxides(fuel="natural_gas", fuel_factor="8650"), beside) == pytest.approx(
        8650 * to_air, rel=3e-4
    )
    assert per_heat(nitrogen_oxides(fuel="natural_gas"), beside) == pytest.approx(8710 * to_air, rel=3e-4)
    assert per_heat(nitrogen_oxides(), beside) == pytest.approx(9190 * to_air, rel=3e-4)


def test_carbon_dioxide_may_be_the_diluent():
    beside = run("19", fuel="natural_gas", diluent="carbon_dioxide")

    assert per_heat(nitrogen_oxides(), beside) == pytest.approx(100 * PER_PPM * 1040 * 10, rel=3e-4)
    assert refused(evaluated(nitrogen_oxides(carbon_dioxide="0"), beside)) == ["carbon_dioxide"]


def test_factors_from_an_analysis():
    dry = 1e6 * (3.64 * 5 + 1.53 * 72 + 0.57 * 2 + 0.14 * 1.5 - 0.46 * 7.5) / 13000

    assert factor(one("19", **COAL)) == pytest.approx(dry)
    carbon = evaluated(run("19", diluent="carbon_dioxide", **COAL))
    assert factor(carbon) == pytest.approx(1e6 * 0.321 * 72 / 13000)
    assert refused(one("19", **COAL | {"carbon": "92"})) == ["carbon"]


def test_a_mix_is_weighted_by_heat_input_and_must_be_whole():
    def mixed(share):
        return one("19", mix=[{"fuel": "bark", "share": "75"}, {"fuel": "oil", "share": share}])

    assert factor(mixed("25")) == 0.75 * 9600 + 0.25 * 9190
    assert found(mixed("24.5")) == []
    assert found(mixed("24.4")) == [("fuel_shares", "fail")]


def test_flow_from_fuel_is_lent_and_closes_the_heat_balance():
    evaluation = evaluated(nitrogen_oxides(), run("19", fuel="natural_gas", heat_input="50"))
    rate, per_input = (float(result(evaluation, NOX, unit).value) for unit in ("lb/h", "lb/MMBtu"))

    assert figure(evaluation, "flow", run="OTHER-Stack-normal-1").origin == "borrowed"
    assert rate == pytest.approx(50 * per_input)


def test_with_no_factor_the_heat_input_serves():
    boiler = typed(1, NOX, "5", "lb/h", process={"production_rate": "50", "production_unit": "MMBtu/h"})
    evaluation = evaluated(boiler, limits=limits((NOX, None, "lb/MMBtu")))

    assert float(result(evaluation, NOX, "lb/MMBtu").value) == 0.1

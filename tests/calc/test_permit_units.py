"""Every unit that a permit limit accepts is worked out, or the page says what it needs."""

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.reference.emission_units import EMISSION_UNITS
from stacktest.calc.reference.pollutants import DIOXINS_TEQ, NOX, PM
from stacktest.calc.trace.notation import figure_text
from stacktest.formats.ert import read_ert
from stacktest.formats.ert.writer import write_ert
from tests.cases import data_of, evaluated, run, statuses, typed, value

GAS = {"oxygen": "10", "carbon_dioxide": "8", "moisture": "20", "flow": "10000"}
RATE = 0.05 / 7000 * 10_000 * 60  # lb/hr at 0.05 gr/dscf
DRY_WEIGHT = 0.44 * 8 + 0.32 * 10 + 0.28 * 82
# Of 100 volumes of dry gas: the air above 1.5 times what burned, which used 0.264 × 82 − 10 volumes of O₂.
SURPLUS = (10 - 0.5 * (0.264 * 82 - 10)) / 20.9


def parameters(*rows):
    return {
        "parameters": [dict(zip(("parameter", "value", "unit", "time"), row, strict=False)) for row in rows]
    }


def runs(process=None, **more):
    return [typed(n, PM, "0.05", "gr/dscf", process=process, **GAS | more) for n in (1, 2, 3)]


def verdict(made, unit, choices=None, **more):
    rows = [{"pollutant": PM, "value": "1", "unit": unit, **more}]
    return evaluated(*made, limits={"rows": rows}, choices=choices or {}).verdicts[0]


@pytest.mark.parametrize(
    ("unit", "more", "expected"),
    [
        ("tons/year", {}, RATE * 8760 / 2000),
        ("tpy", {"choices": {"annual_hours": "500"}}, RATE / 4),
        ("lb/yr", {}, RATE * 8760),
        ("gr/dscf", {"correction": "co2_12"}, 0.075),
        ("gr/dscf", {"correction": "excess_air_50"}, 0.05 / (1 - SURPLUS)),
        ("lb/1,000 lb dry gas", {}, 0.05 / 7 * 385.3 / DRY_WEIGHT),
        ("lb/1,000 lb of gas", {}, 0.05 * 0.8 / 7 * 385.3 / (DRY_WEIGHT * 0.8 + 18 * 0.2)),
        (
            "lb/1000 lb gas",
            {"correction": "excess_air_50"},
            0.05 / 7 * 385.3 / (DRY_WEIGHT + 4.5 - 28.84 * SURPLUS),
        ),
    ],
)
def test_a_unit_or_basis_of_a_state_permit(unit, more, expected):
    assert float(verdict(runs(), unit, **more).result.value) == pytest.approx(expected)


def test_gas_at_fifty_percent_excess_air_needs_no_correction():
    """Method 3B, Eq. 3B-1: 7.04 / (0.264 × 80 − 7.04) is 50%."""
    made = runs(oxygen="7.04", carbon_dioxide="12.96")

    assert float(verdict(made, "gr/dscf", correction="excess_air_50").result.value) == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("unit", "given", "expected"),
    [
        ("lb/1000 gal", ("5", "gpm"), RATE / 0.3),
        ("lb/MMscf", ("50000", "scf/hr"), RATE / 0.05),
        ("lb/klb", ("80000", "lb/hr"), RATE / 80),
        ("kg/Mg", ("480", "tons/day"), RATE / 20 / 2),
        ("g/bhp-hr", ("1000", "bhp"), RATE * 0.45359237),
        ("lb/MWh", ("2000", "kW"), RATE / 2),
        ("lb/casting", ("12", "castings/hr"), RATE / 12),
    ],
)
def test_a_process_parameter_divides_a_rate(unit, given, expected):
    made = runs(parameters(("Load", *given)))

    assert float(verdict(made, unit, per="load").result.value) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("process", "more", "asked"),
    [
        (None, {"unit": "g/bhp-hr"}, "Production rate in hp"),
        (None, {"unit": "lb/1000 gal", "per": "Oil"}, "Oil among the process parameters"),
        (parameters(("Oil", "5", "°F")), {"unit": "lb/1000 gal", "per": "Oil"}, "Oil in 1000 gal per hour"),
        (parameters(("Oil", "0", "gpm")), {"unit": "lb/gal", "per": "Oil"}, "a possible value"),
    ],
)
def test_what_a_unit_needs_is_asked_for(process, more, asked):
    found = verdict(runs(process), **more)

    assert found.status == "indeterminate"
    assert asked in found.reasons[0]


@pytest.mark.parametrize("unit", [unit for unit in EMISSION_UNITS if unit != "%"])
def test_each_offered_unit_is_worked_out_or_asks_for_a_production_rate(unit):
    made = [typed(n, NOX, "50", "ppmvd", fuel="oil", **GAS) for n in (1, 2, 3)]
    (found,) = evaluated(*made, limits={"rows": [{"pollutant": NOX, "value": "1", "unit": unit}]}).verdicts

    assert found.result.value or "Production rate" in found.result.missing[0]


def test_an_unknown_unit_is_marked_on_its_cell():
    evaluation = evaluated(*runs(), limits={"rows": [{"pollutant": PM, "value": "1", "unit": "lb/acre"}]})

    assert statuses(evaluation, "unknown_unit") == ["warn"]


def test_logged_readings_are_averaged_within_the_run_even_across_midnight():
    log = parameters(
        ("Steam", "99", "klb/hr", "22:50"),
        ("", "70", "", "23:30"),
        ("", "80", "", "00:20"),
        ("", "99", "", "00:40"),
    )
    evaluation = evaluated(*runs(log, date="2026-03-03", start="23:00", end="00:30"))

    (row,) = next(table.rows for table in evaluation.tables if table.title == "Process parameters")
    assert (row.title, row.unit, row.mean.value) == ("Steam", "klb/hr", 75)


def test_readings_in_two_units_are_refused():
    evaluation = evaluated(*runs(parameters(("Steam", "70", "klb/hr"), ("steam", "70000", "lb/hr"))))

    assert "error" in statuses(evaluation, "impossible")


@pytest.mark.parametrize(("cap", "standing"), [("0.10", "set"), ("0.01", "not set")])
def test_an_operating_limit_is_a_share_of_the_test_average_and_needs_a_pass(cap, standing):
    made = [
        typed(n, PM, "0.05", "gr/dscf", process=parameters(("Steam flow", load, "klb/hr")))
        for n, load in enumerate(("70", "80", "90"), 1)
    ]
    limits = {
        "rows": [{"pollutant": PM, "value": cap, "unit": "gr/dscf"}],
        "operating": [{"parameter": "steam flow", "percent": "110"}],
    }

    (limit,) = evaluated(*made, limits=limits).operating_limits

    assert (limit.parameter, limit.figure.value, limit.figure.unit, limit.standing) == (
        "steam_flow",
        88,
        "klb/hr",
        standing,
    )


def test_flow_follows_from_the_fuel_burned():
    fuel = run("19", fuel="natural_gas", fuel_rate="50000", heat_content="1020", oxygen="3")

    assert value(evaluated(fuel), "flow_by_oxygen") == pytest.approx(8710 * 51 / 60 * 20.9 / 17.9)


def shown(evaluation):
    return {row.unit_label: figure_text(row.mean) for row in evaluation.tables[0].rows if row.is_result}


def test_the_report_takes_the_chosen_units_and_figures_and_keeps_them_when_stored():
    choices = {"concentration_unit": "mg/dscm", "rate_unit": "kg/h", "significant_figures": 3}
    evaluation = load_evaluation(dump_evaluation(evaluated(*runs(), choices=choices)))

    assert shown(evaluation) == {"mg/dscm": "114", "kg/hr": "1.94"}


def test_particulate_leads_with_grains_and_a_teq_says_so():
    particulate, dioxins = ([typed(n, name, "2", "ng/dscm") for n in (1, 2)] for name in (PM, DIOXINS_TEQ))

    assert list(shown(evaluated(*particulate))) == ["gr/dscf", "ng/dscm"]
    assert list(shown(evaluated(*dioxins))) == ["ng TEQ/dscm"]


def test_an_ert_file_never_drops_a_correction():
    limits = {"rows": [{"pollutant": PM, "value": "0.08", "unit": "gr/dscf", "correction": "co2_12"}]}

    written = write_ert(data_of(*runs(), limits=limits), evaluated(*runs(), limits=limits)).decode()

    assert "<Unit>gr/dscf at 12% CO2</Unit>" in written


@pytest.mark.parametrize(
    "more", [{"unit": "lb/ton", "per": "Feed"}, {"unit": "gr/dscf", "correction": "co2_12"}]
)
def test_a_limit_that_an_ert_file_cannot_state_does_not_come_back_as_a_plain_one(more):
    made = runs(parameters(("Feed", "1", "ton/hr")) | {"production_rate": "1000"})
    limits = {"rows": [{"pollutant": PM, "value": "0.06", **more}]}
    evaluation = evaluated(*made, limits=limits)

    again = evaluate(read_ert(write_ert(data_of(*made, limits=limits), evaluation), "export.xml").data)

    assert evaluation.outcome == "exceeds"
    assert "complies" not in {each.status for each in again.verdicts}


def test_a_test_with_no_emission_limit_sets_no_operating_limit():
    limits = {"operating": [{"parameter": "Steam", "percent": "110"}]}

    (limit,) = evaluated(*runs(parameters(("Steam", "70", "klb/hr"))), limits=limits).operating_limits

    assert limit.standing == "not set"

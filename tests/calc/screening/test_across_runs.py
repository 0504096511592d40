import pytest

from stacktest.calc.engine.evaluate import evaluate_run
from tests.cases import TRAIN, data_of, evaluated, run, typed

BOTH_SIDES = [{"name": "Stack"}, {"name": "Inlet", "role": "inlet"}]


def timed(number, start, end, pollutant="SO2", date="2025-06-10", **more):
    return typed(number, pollutant, "5", "ppmvd", date=date, start=start, end=end, **more)


def found(name, *runs, **fields):
    findings = [check for check in evaluated(*runs, **fields).findings if check.name == name]
    return [(check.scope.number, check.cell and check.cell.path) for check in findings]


@pytest.mark.parametrize(
    ("second", "overlaps"),
    [
        (timed(2, "10:00", "11:00"), False),
        (timed(2, "09:59", "11:00"), True),
        (timed(2, "09:00", "10:00"), True),
        (timed(2, "23:30", "09:01", date="2025-06-09"), True),
        (timed(2, "09:30", "10:30", condition="mill_off"), True),
        (timed(2, "09:30", "10:30", series="B"), False),
        (timed(2, "09:30", "10:30", voided="Probe broke"), False),
        (timed(2, None, None), False),
    ],
)
def test_runs_of_one_train_may_touch_but_not_overlap(second, overlaps):
    assert len(found("runs_overlap", timed(1, "09:00", "10:00"), second)) == overlaps


def test_an_overlap_shows_while_the_later_run_is_typed():
    first, second = timed(1, "09:00", "10:00"), timed(2, "09:30", "10:30")

    _typed_note, finding = evaluate_run(data_of(first, second), second["id"]).findings
    assert finding.cell == (f"run:{second['id']}", "sheet.start")


@pytest.mark.parametrize(
    ("inlet", "findings"),
    [
        (timed(1, "09:12", "10:12", location="Inlet"), []),
        (timed(1, "09:13", "10:13", location="Inlet"), [(1, "sheet.start")]),
        (timed(1, None, None, date="2025-06-11", location="Inlet"), [(1, "sheet.date")]),
        (timed(1, None, None, location="Inlet"), []),
        (timed(1, "14:00", "15:00", "NOx", location="Inlet"), []),
    ],
)
def test_inlet_and_outlet_share_four_fifths_of_the_shorter_run(inlet, findings):
    assert found("simultaneous", timed(1, "09:00", "10:00"), inlet, locations=BOTH_SIDES) == findings


@pytest.mark.parametrize(
    ("results", "odd"),
    [
        (("10", "11", "33"), None),
        (("10", "11", "33.1"), 3),
        (("3", "9", "10"), None),
        (("2.9", "9", "10"), 1),
        (("1", "10", "100"), None),
        (("<1", "10", "11"), None),
        (("0", "10", "11"), None),
        (("1", "100"), None),
    ],
)
def test_a_result_more_than_threefold_from_fellows_that_agree_is_queried(results, odd):
    runs = [typed(at + 1, "Lead", result, "mg/dscm") for at, result in enumerate(results)]

    assert found("far_from_fellows", *runs) == ([(odd, "sheet.results.0.value")] if odd else [])


def test_a_run_voided_is_neither_queried_nor_a_fellow():
    runs = [typed(number, "Lead", "10", "mg/dscm") for number in (1, 2, 4)]

    assert found("far_from_fellows", *runs, typed(3, "Lead", "90", "mg/dscm", voided="Filter torn")) == []


@pytest.mark.parametrize(
    ("name", "usual", "quiet", "odd"),
    [
        ("flow", "1000", "1250", "1251"),
        ("flow", "1000", "800", "799"),
        ("moisture", "10", "15", "15.1"),
        ("oxygen", "10", "7", "6.9"),
        ("barometric", "29.00", "29.75", "29.76"),
        ("date", "2025-06-10", "2025-07-10", "2025-07-11"),
    ],
)
def test_the_state_of_the_gas_and_the_date_are_compared(name, usual, quiet, odd):
    def series(last):
        typed_in = {"flow": "1000"}
        return [
            run("5", at + 1, **TRAIN | typed_in | {name: entry})
            for at, entry in enumerate((usual, usual, last))
        ]

    assert found("far_from_fellows", *series(quiet)) == []
    assert found("far_from_fellows", *series(odd)) == [(3, f"sheet.{name}")]


@pytest.mark.parametrize(("rate", "findings"), [("125", []), ("126", [(3, "process.production_rate")])])
def test_production_rates_are_compared(rate, findings):
    rates = enumerate(("100", "100", rate), start=1)
    runs = [run("OTHER", number, process={"production_rate": entry}) for number, entry in rates]

    assert found("far_from_fellows", *runs) == findings


def test_a_mass_in_the_wrong_unit_is_traced_to_its_row():
    runs = [
        run("29", number, **TRAIN, masses=[{"pollutant": "Lead", "mass": "50", "unit": unit}])
        for number, unit in enumerate(("µg", "mg", "µg"), start=1)
    ]

    assert found("far_from_fellows", *runs) == [(2, "sheet.masses.0.mass")]


@pytest.mark.parametrize(("box", "findings"), [("M-1", [(3, "sheet.meter_factor")]), ("M-2", [])])
def test_one_meter_box_has_one_factor(box, findings):
    runs = [run("5", number, meter_box="M-1", meter_factor="0.984") for number in (1, 2)]

    assert found("equipment_differs", *runs, run("5", 3, meter_box=box, meter_factor="0.948")) == findings

import pytest

from stacktest.calc.reference.pollutants import HCL, METHANE, NMHC, THC
from tests.calc.methods.gas_sheets import found, limits, one, refused, result, sheet, three
from tests.cases import evaluated, figure, run, value

FORMALDEHYDE = "Formaldehyde"
RECOVERY = 3.5 / (0.08 * 25 + 0.92 * 1.8)  # 3.656 ppm are expected with the spike


@pytest.mark.parametrize(
    ("key", "check", "status", "cell", "inside", "outside"),
    [
        # The average of three spikes is judged; the other two read 3.4 and 3.6.
        ("320", "spike_recovery", "fail", "spikes__0__spiked", "0.6776", "0.6775"),
        ("320", "spike_recovery", "fail", "spikes__0__spiked", "7.2584", "7.2585"),
        ("321", "spike_recovery", "fail", "spikes__0__recovery", "70", "69.9"),
        ("D6348", "spike_recovery", "fail", "spikes__0__spiked", "2.5592", "2.5591"),
        ("D6348", "spike_recovery", "fail", "spikes__0__recovery", "130", "130.1"),
        ("320", "spike_dilution", "warn", "spikes__0__tracer_spiked", "0.5", "0.501"),
        ("320", "negative_result", "warn", "compounds__2__value", "0", "-0.1"),
        ("18", "spike_recovery", "fail", "spikes__1__spiked", "5.0", "4.99"),
        ("18", "spike_recovery", "fail", "spikes__1__spiked", "6.2", "6.21"),
        ("25", "sample_flow", "fail", "sample_flow", "60", "59"),
        ("25", "sample_flow", "fail", "sample_flow", "100", "101"),
        ("25", "filter_temperature", "fail", "filter_temperature", "245", "244"),
        ("25", "filter_temperature", "fail", "filter_temperature", "255", "256"),
        ("25", "train_leak", "fail", "leak_rate", "1", "1.1"),
        ("25", "carbon_dioxide_interference", "warn", "carbon_dioxide", "47.6", "47.7"),
    ],
)
def test_each_check_on_both_sides_of_its_threshold(key, check, status, cell, inside, outside):
    assert found(one(key, **{cell: inside}), check) == []
    assert found(one(key, **{cell: outside}), check) == [(check, status)]


def test_the_transfer_standard_stays_within_five_percent_of_its_mean():
    assert found(one("320", standard_before="95", standard_after="105")) == []
    assert found(one("320", standard_before="95", standard_after="105.1")) == [("transfer_standard", "fail")]


def test_injections_agree_within_five_percent():
    def injected(*values):
        return one("18", **{f"compounds__0__injection_{n}": each for n, each in enumerate(values, 1)})

    assert found(injected("9.5", "10", "10.5")) == []
    assert found(injected("9.49", "10", "10.51")) == [("injection_agreement", "warn")]
    assert found(injected("0.1", "0.2", "0.3")) == []  # below the detection limit


def test_a_direct_interface_must_recover_more():
    assert found(one("18", sampling="direct", samples=5)) == []
    assert found(one("18", sampling="direct", samples=5, spikes__1__spiked="5.39")) == [
        ("spike_recovery", "fail")
    ]


@pytest.mark.parametrize(
    ("key", "changes", "pollutant", "unit", "expected"),
    [
        ("320", {}, FORMALDEHYDE, "ppmvw", 1.84),
        ("320", {}, FORMALDEHYDE, "ppmvd", 1.84 / 0.891),
        ("321", {}, HCL, "ppmvw", 1.62),
        ("321", {"corrected": True, "spikes__0__recovery": "81"}, HCL, "ppmvw", 1.62),
        ("320", {"corrected": True}, FORMALDEHYDE, "ppmvw", 1.84),
        ("320", {"compounds__0__validation_factor": "1.25"}, FORMALDEHYDE, "ppmvw", 2.3),
        ("18", {"spikes__1__spiked": "6.4"}, "Toluene", "ppmvd", 3.6),  # 140% recovered
        ("D6348", {}, FORMALDEHYDE, "ppmvw", 1.84 / RECOVERY),
        ("D6348", {"corrected": False}, FORMALDEHYDE, "ppmvw", 1.84),
        ("18", {}, "Toluene", "ppmvd", 4),
        ("18", {"sampling": "direct"}, "Toluene", "ppmvd", 3.6),
        ("18", {}, METHANE, "ppmvd", 12.3 / (5.9 / 6)),
    ],
)
def test_results_are_divided_by_recovery_only_where_the_method_says(key, changes, pollutant, unit, expected):
    assert float(result(one(key, **changes), pollutant, unit).value) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("typed", "reported", "flag"),
    [("0.45", "0.45", "ADL"), ("0.44", "0.45", "BDL"), ("-0.2", "0.45", "BDL"), ("<0.6", "0.6", "BDL")],
)
def test_a_result_below_its_detection_limit_is_reported_at_the_limit(typed, reported, flag):
    evaluation = one("320", compounds__1__value=typed)

    assert str(result(evaluation, "Acetaldehyde", "ppmvw").value) == reported
    assert result(evaluation, "Acetaldehyde", "lb/h").flag == flag


def test_an_average_of_detected_and_undetected_runs_is_detection_level_limited():
    runs = three("320", {"compounds__0__value": "0.01"})
    (verdict,) = evaluated(*runs, limits=limits((FORMALDEHYDE, "5", "ppmvw"))).verdicts

    assert (float(verdict.result.value), verdict.result.flag) == (pytest.approx(3.8 / 3), "DLL")


def test_one_spike_serves_its_series_and_is_marked_as_borrowed():
    runs = three("D6348", {"spikes": sheet("D6348")["spikes"]}, spikes=[])
    evaluation = evaluated(*runs, limits=limits((FORMALDEHYDE, "5", "ppmvw")))

    assert float(result(evaluation, FORMALDEHYDE, "ppmvw", 3).value) == pytest.approx(1.84 / RECOVERY)
    assert figure(evaluation, "mean_recovery", number=3).origin == "borrowed"
    assert (found(evaluation), evaluation.outcome) == ([], "complies")


@pytest.mark.parametrize("key", ["320", "D6348"])
def test_no_spike_means_no_verdict(key):
    evaluation = evaluated(*three(key, spikes=[]), limits=limits((FORMALDEHYDE, "5", "ppmvw")))

    assert found(evaluation) == [("spike_recorded", "missing")] * 3
    assert evaluation.outcome == "indeterminate"


def test_a_failed_spike_bears_only_on_its_own_compound():
    compounds = [{"pollutant": name, "value": "1"} for name in (FORMALDEHYDE, HCL)]
    spikes = [{"pollutant": FORMALDEHYDE, "recovery": "60"}, {"pollutant": "HCl", "recovery": "100"}]
    asked = limits((FORMALDEHYDE, "5", "ppmvw"), (HCL, "5", "ppmvw"))
    evaluation = evaluated(*three("D6348", compounds=compounds, spikes=spikes), limits=asked)

    assert [verdict.status for verdict in evaluation.verdicts] == ["indeterminate", "complies"]


@pytest.mark.parametrize(
    ("key", "changes", "cell"),
    [
        ("320", {"compounds__1__pollutant": "50-00-0"}, "compounds.1.pollutant"),
        ("320", {"compounds__1__pollutant": None}, "compounds.1.pollutant"),
        ("320", {"spikes__0__pollutant": None}, "spikes.0.pollutant"),
        ("18", {"spikes__1__spiked": "3.6"}, "spikes.1.spiked"),
        ("25", {"pressure_after": "4"}, "pressure_after"),
    ],
)
def test_impossible_entries_are_refused_on_their_cell(key, changes, cell):
    assert refused(one(key, **changes)) == [cell]


def test_method_25_adds_the_tank_and_the_trap():
    drawn = 430 / 297 - 5 / 294
    tank, trap = 120 * (1100 / 295) / drawn, 6 * 1050 * 646 / (8 * drawn * 295)
    evaluation = evaluated(run("25", **sheet("25")), limits=limits((NMHC, None, "mg/dscm")))

    assert value(evaluation, "sample_volume", "dsL") == pytest.approx(0.3857 * 8 * drawn)
    assert float(result(evaluation, NMHC, "ppmvd as carbon").value) == pytest.approx(tank + trap)
    by_mass = result(evaluation, NMHC, "mg/dscm as carbon")
    assert float(by_mass.value) == pytest.approx(0.4993 * (tank + trap), rel=1e-4)


def test_method_25_takes_the_laboratorys_own_results():
    total = result(evaluated(run("25", tank_result="<5", trap_result="40")), NMHC, "ppmvd as carbon")

    assert (total.value, total.flag) == (45, "DLL")


def test_method_25_gives_total_organics_to_a_rule_that_names_it_for_them():
    evaluation = evaluated(
        run("25", tank_result="20", trap_result="40"),
        rule="coating",
        profile={"device": "thermal"},
        requirements=["destruction"],
    )

    assert result(evaluation, THC, "ppmvd as carbon").value == 60

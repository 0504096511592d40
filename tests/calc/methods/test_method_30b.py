import json

import pytest
from pytest import approx

from tests.cases import evaluated, figure, run, statuses, value
from tests.samples import sample
from tests.trains import outcome, refused

COLUMNS = {
    "meter_factor": "meter_Y",
    "metered": "meter_volume_L",
    "meter_temperature": "meter_F",
    "first_section": "section1_ng",
    "second_section": "section2_ng",
    "spike": "spike_ng",
}
CHECKED = {"pre_leak_rate": 0, "post_leak_rate": 0, "meter_factor": 1, "post_meter_factor": 1}
RECORDS = {
    "minutes": 60,
    "lowest_standard": 10,
    "highest_standard": 1000,
    "bias_low_loading": 10,
    "bias_high_loading": 1000,
    "standard_error": 2,
    "r_squared": 1,
    "bias_recovery": 100,
    "recovery_volume": 100,
}


def trap(first=200, second=0, **cells):
    """100 dsL, so that 100 ng is 1 µg/dscm."""
    return {"standard_volume": "100", "first_section": first, "second_section": second} | CHECKED | cells


def pair(a=None, b=None, number=1, **sheet):
    return run("30B", number, traps=[a or trap(), b or a or trap()], **RECORDS | sheet)


def spiked(recovered, number=1, spike=200):
    return pair(trap(), trap(200 + recovered, spike=spike), number)


def test_a_filed_test_is_reproduced_to_its_printed_digits():
    case = json.loads(sample("published/mercury-traps.json").read_text())
    runs = [
        run(
            "30B",
            each["run"],
            barometric=each["barometric_inHg"],
            traps=[{name: each[side][key] for name, key in COLUMNS.items()} for side in "AB"],
        )
        for each in case["inputs"]["runs"]
    ]
    evaluation = evaluated(*runs)

    found = [round(value(evaluation, "concentration", "µg/dscm", number=index + 1), 2) for index in range(9)]

    assert found == [float(each["Hg_ug_dscm"]) for each in case["published"]["runs"]]
    # Its spikes of 50 ng were about a fifth of the mercury collected.
    assert [check.name for check in evaluation.problems] == ["spike_level"] * 3


def test_the_run_is_the_average_of_its_traps_less_any_spike():
    evaluation = evaluated(pair(trap(200, 4), trap(290, 2, spike=100, standard_volume="80")))

    assert value(evaluation, "concentration", "µg/dscm") == approx((2.04 + 2.4) / 2)
    assert value(evaluation, "relative_deviation") == approx(100 * 0.36 / 4.44)
    assert value(evaluation, "spike_recovery") == approx(292 - 2.04 * 80)


def test_a_non_detect_section_counts_in_full_and_flags_the_run():
    found = figure(evaluated(pair(trap(200, "<2"))), "concentration", "µg/dscm")

    assert (float(found.value), found.flag) == (2.02, "DLL")


@pytest.mark.parametrize(
    ("a", "b", "status"),
    [
        (220, 180, "pass"),
        (221, 180, "fail"),
        (120, 80, "pass"),
        (120, 79, "fail"),
        (121, 81, "fail"),  # 20% at or below 1 µg/dscm
        (30, 10, "pass"),
        (31, 10, "fail"),  # or within 0.2 µg/dscm
    ],
)
def test_paired_agreement(a, b, status):
    assert outcome("trap_agreement", pair(trap(a), trap(b))) == status


@pytest.mark.parametrize(
    ("first", "most", "sheet"),
    [
        (200, 20, {}),
        (50, 10, {}),
        (200, 100, {"limit_equivalent": "11"}),
        (200, 20, {"limit_equivalent": "7"}),
        (200, 20, {"purpose": "audit"}),
        (50, 10, {"purpose": "audit"}),
        (20, 10, {"purpose": "audit"}),
    ],
)
def test_breakthrough(first, most, sheet):
    assert outcome("breakthrough", pair(trap(first, most), **sheet)) == "pass"
    assert outcome("breakthrough", pair(trap(first, most + 0.1), **sheet)) == (
        "fail" if 2 * most == first else "warn"
    )


def test_an_audit_has_no_breakthrough_limit_at_the_lowest_levels():
    assert outcome("breakthrough", pair(trap(5, 5), purpose="audit")) is None


@pytest.mark.parametrize(("mean", "status"), [(170, "pass"), (169, "fail"), (230, "pass"), (231, "fail")])
def test_field_recovery_is_the_average_of_the_spiked_pairs(mean, status):
    evaluation = evaluated(spiked(mean - 9, 1), spiked(mean, 2), spiked(mean + 9, 3))

    assert statuses(evaluation, "field_recovery") == [status]
    assert statuses(evaluation, "spiked_pairs") == ["pass"]


def test_a_failed_field_recovery_holds_back_the_verdict():
    limits = {"rows": [{"pollutant": "Hg", "value": "5", "unit": "µg/dscm"}]}

    def verdict(recovery):
        runs = [pair(number=1), pair(number=2, field_recovery=recovery), pair(number=3)]
        return evaluated(*runs, limits=limits).outcome

    assert (verdict("85"), verdict("84")) == ("complies", "indeterminate")


def test_too_few_spiked_pairs_fail():
    assert outcome("spiked_pairs", spiked(200, 1), spiked(200, 2)) == "fail"


@pytest.mark.parametrize(("spike", "status"), [(100, "pass"), (99, "fail"), (300, "pass"), (301, "fail")])
def test_spike_level(spike, status):
    assert outcome("spike_level", spiked(spike, spike=spike)) == status


@pytest.mark.parametrize(("liters", "status"), [(80, "pass"), (79, "fail"), (120, "pass"), (121, "fail")])
def test_volume_is_like_that_of_the_recovery_test(liters, status):
    assert outcome("recovery_volume", spiked(200), pair(trap(standard_volume=liters), number=2)) == status


@pytest.mark.parametrize(
    ("name", "within", "beyond"),
    [
        (
            "trap_leak",
            pair(trap(post_leak_rate="0.08"), minutes=50),
            pair(trap(pre_leak_rate="0.081"), minutes=50),
        ),
        ("post_test_factor", *(pair(trap(meter_factor=1, post_meter_factor=y)) for y in ("1.05", "1.051"))),
        ("calibrated_range", pair(lowest_standard=200), pair(lowest_standard=201)),
        ("calibrated_range", pair(highest_standard=200), pair(highest_standard=199)),
        ("standard_error", pair(standard_error=-10), pair(standard_error=-10.1)),
        ("r_squared", pair(r_squared="0.99"), pair(r_squared="0.989")),
        ("bias_recovery", pair(bias_recovery=90), pair(bias_recovery=89.9)),
        ("bias_recovery", pair(bias_recovery=110), pair(bias_recovery=110.1)),
    ],
)
def test_a_criterion_fails_beyond_its_threshold(name, within, beyond):
    assert (outcome(name, within), outcome(name, beyond)) == ("pass", "fail")


def test_a_lone_trap_fails():
    assert outcome("paired_traps", pair()) == "pass"
    assert outcome("paired_traps", run("30B", traps=[trap()])) == "fail"


def test_a_trap_with_less_than_its_spike_is_refused():
    assert refused(pair(trap(), trap(40, spike=50))) == ["traps.1.spike"]


def test_traps_with_no_field_recovery_test_show_no_compliance():
    limit = {"rows": [{"pollutant": "Mercury", "value": "5", "unit": "µg/dscm"}]}
    for recovery, expected in ((None, "indeterminate"), ("100", "complies")):
        runs = [pair(number=number, field_recovery=recovery) for number in (1, 2, 3)]
        assert evaluated(*runs, limits=limit).outcome == expected

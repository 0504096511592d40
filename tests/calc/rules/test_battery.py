from datetime import date

import pytest

from stacktest.calc.rules import get_rule
from stacktest.calc.trace.checks import Status
from tests.cases import STACK, evaluated, run, statuses, typed, value

RULE = get_rule("battery")
KK = {"facility": "grid_casting", "commenced": "2005-03-01", "plant_capacity": "60", "area_source": False}
KKA = KK | {"commenced": "2023-05-01"}
TWO_STACKS = [STACK, STACK | {"name": "B"}]
PIGS = {"units": "metric", "pigs": 40, "pig_mass": "30", "run_hours": "1.25"}


def lead(*results, flow=10_000, day="2025-06-10", **more):
    """One run for each result in mg/dscm; the flow is in dscm/h."""
    sheet = {
        "units": "metric",
        "date": day,
        "minutes": "60",
        "volume": "0.85",
        "flow": repr(flow / 60),
    } | more
    return [typed(number, "Lead", result, "mg/dscm", **sheet) for number, result in enumerate(results, 1)]


def battery(profile, *runs, requirements=("lead",), **fields):
    return evaluated(*runs, rule="battery", profile=profile, requirements=requirements, **fields)


def limits(profile, day=date(2025, 6, 10)):
    requirements = RULE.requirements(RULE.profile(**profile), day)
    return [limit.value for limit in requirements[0].limits] if requirements else []


def outcomes(evaluation):
    return [verdict.status for verdict in evaluation.verdicts]


@pytest.mark.parametrize(
    ("facility", "kk", "kka", "area"),
    [
        ("grid_casting", "0.40", "0.08", "0.08"),
        ("paste_mixing", "1.00", "0.10", "0.1"),
        ("three_process", "1.00", "1.00", "1.0"),
        ("lead_oxide", "5.0", "5.0", "5.0"),
        ("reclamation", "4.50", "0.45", "0.45"),
        ("other", "1.00", "1.00", "1.0"),
    ],
)
def test_limits_keep_their_printed_digits(facility, kk, kka, area):
    assert limits(KKA | {"facility": facility}) == [kka]
    assert limits(KK | {"facility": facility, "area_source": True}, date(2026, 2, 23)) == [kk, area]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"commenced": "1980-01-14"}, []),
        ({"commenced": "1980-01-15"}, ["0.40"]),
        ({"commenced": "2022-02-23"}, ["0.40"]),
        ({"commenced": "2022-02-24"}, ["0.08"]),
        ({"plant_capacity": "6.5"}, ["0.40"]),
        ({"plant_capacity": "6.49"}, []),
        ({"plant_capacity": "5.9", "units": "metric"}, ["0.40"]),
        ({"plant_capacity": "5.89", "units": "metric"}, []),
        ({"plant_capacity": "2", "area_source": True}, ["0.40"]),
        ({"plant_capacity": "2", "area_source": True, "new_plant": True}, ["0.08"]),
        ({"plant_capacity": None}, []),
    ],
)
def test_applicability_by_date_and_capacity(change, expected):
    assert limits(KK | change) == expected
    assert RULE.remarks(RULE.profile(**KK | change), date(2025, 6, 10))


@pytest.mark.parametrize(
    ("day", "expected"), [("2026-02-22", ["complies"]), ("2026-02-23", ["complies", "exceeds"])]
)
def test_passing_kk_stops_being_enough_at_an_area_source(day, expected):
    assert outcomes(battery(KK | {"area_source": True}, *lead("0.2", "0.3", "0.25", day=day))) == expected


@pytest.mark.parametrize(("result", "outcome"), [("0.08", "complies"), ("0.084", "exceeds")])
def test_a_limit_printed_with_one_figure_is_read_with_two(result, outcome):
    assert outcomes(battery(KKA, *lead(result, result, result))) == [outcome]


def test_the_metric_limit_decides_not_its_rounded_english_form():
    sheet = {"minutes": "60", "volume": "31"}
    runs = [typed(number, "Lead", "0.00197", "gr/dscf", **sheet) for number in (1, 2, 3)]
    (verdict,) = battery(KK | {"facility": "reclamation"}, *runs).verdicts
    assert (float(verdict.result.value), verdict.status) == (pytest.approx(4.508, abs=1e-3), "exceeds")


@pytest.mark.parametrize("short", [{"minutes": "59"}, {"volume": "0.849"}])
def test_a_short_run_or_small_sample_leaves_the_test_indeterminate(short):
    assert outcomes(battery(KK, *lead("0.1", "0.1", "0.1", **short))) == ["indeterminate"]


def test_an_approved_mean_of_two_runs_stands_under_part_60_but_not_part_63():
    runs = lead("0.01", "0.02", day="2026-03-03")
    for area_source, outcome in ((False, "complies"), (True, "indeterminate")):
        profile = KK | {"area_source": area_source}
        approved = {check.id: "Sample lost" for check in battery(profile, *runs).checks if check.blocks}
        assert battery(profile, *runs, accepted_checks=approved).outcome == outcome


def shared(grid_flows, paste_flows, paste_began="2005-03-01", **fields):
    stream = "paste_mixing_kka" if paste_began > "2022-02-23" else "paste_mixing"
    ducts = [
        STACK | {"name": "Grid", "role": "inlet", "stream": "grid_casting"},
        STACK | {"name": "Paste", "role": "inlet", "stream": stream},
    ]
    flows = [
        run("OTHER", number, location=name, units="metric", flow=repr(flow / 60))
        for name, each in (("Grid", grid_flows), ("Paste", paste_flows))
        for number, flow in enumerate(each, 1)
    ]
    profile = KK | {"sharing": [{"facility": "paste_mixing", "commenced": paste_began}]}
    return battery(profile, *lead("0.5", "0.6", "0.7"), *flows, locations=[STACK, *ducts], **fields).verdicts[
        0
    ]


def test_a_shared_baghouse_weights_the_limits_by_each_streams_flow():
    verdict = shared([11_000, 12_000, 13_000], [29_000, 28_000, 27_000])
    assert (float(verdict.limit.value), verdict.status) == (pytest.approx(0.82), "complies")


def test_each_sharing_facility_has_the_limit_of_its_own_date():
    verdict = shared([12_000] * 3, [28_000] * 3, paste_began="2024-01-01")
    assert (float(verdict.limit.value), verdict.status) == (pytest.approx(0.19), "exceeds")


def test_the_equivalent_standard_can_be_worked_out_run_by_run():
    flows = ([6_000, 12_000, 18_000], [6_000, 12_000, 6_000])
    assert float(shared(*flows).limit.value) == pytest.approx(0.64)
    by_run = shared(*flows, inputs={"equivalent_from": "each_run"})
    assert float(by_run.limit.value) == pytest.approx((0.7 + 0.7 + 0.55) / 3)


def test_a_stream_with_no_flow_is_not_taken_as_zero():
    assert shared([12_000] * 3, []).status == "indeterminate"


def test_lead_oxide_is_never_part_of_an_equivalent_standard():
    assert limits(KK | {"facility": "lead_oxide", "sharing": [{"facility": "other"}]}) == ["5.0"]
    with pytest.raises(ValueError, match="Choose one of"):
        RULE.profile(sharing=[{"facility": "lead_oxide"}])


def three_process(first, second):
    return battery(KK | {"facility": "three_process"}, *first, *second, locations=TWO_STACKS)


def test_a_three_process_facility_on_two_devices_weights_the_measurements():
    second = lead("1.1", "1.2", "1.3", flow=30_000, location="B")
    (verdict,) = three_process(lead("0.4", "0.5", "0.6"), second).verdicts
    assert (float(verdict.result.value), verdict.status) == (pytest.approx(1.025), "exceeds")


def test_a_run_missing_at_one_stack_is_named_and_not_left_out():
    (verdict,) = three_process(lead("0.4", "0.5", "0.6"), lead("0.1", "0.1", location="B")).verdicts
    assert verdict.status == "indeterminate"
    assert "run 3 at B" in verdict.reasons[0]


def test_a_run_voided_at_one_stack_is_left_out_at_both():
    second = lead("0.2", "0.2", "0.2", "0.2", location="B")
    second[0]["set_aside"] = "Filter torn"
    (verdict,) = three_process(lead("9", "0.4", "0.4", "0.4"), second).verdicts
    assert (float(verdict.result.value), verdict.status) == (pytest.approx(0.3), "complies")


def test_other_facilities_are_judged_stack_by_stack():
    runs = [*lead("0.1", "0.1", "0.1"), *lead("0.5", "0.5", "0.5", location="B")]
    assert outcomes(battery(KK, *runs, locations=TWO_STACKS)) == ["complies", "exceeds"]


def test_lead_oxide_sums_its_stacks_over_the_lead_fed():
    runs = [
        *lead("0.7", "0.8", "0.9", flow=5000, process=PIGS),
        *lead("0.3", "0.2", "0.4", flow=2000, location="B"),
    ]
    evaluation = battery(KK | {"facility": "lead_oxide"}, *runs, locations=TWO_STACKS)
    (verdict,) = evaluation.verdicts
    assert value(evaluation, "lead_feed_rate", number=1) == 960
    assert (float(verdict.result.value), verdict.status) == (pytest.approx(4.791667, abs=1e-6), "complies")
    assert verdict.limit.cite == "40 CFR 60.372(a)(4)"


@pytest.mark.parametrize(
    ("flow", "all_sources", "outcome"),
    [(3000, True, "complies"), (6000, True, "exceeds"), (3000, False, "exceeds")],
)
def test_paste_mixing_may_comply_by_its_total_rate(flow, all_sources, outcome):
    profile = KKA | {"facility": "paste_mixing", "all_paste_sources": all_sources}
    assert outcomes(battery(profile, *lead("0.3", "0.3", "0.3", flow=flow))) == [outcome]


def opacity(profile, *results, pollutant="Opacity", **fields):
    runs = [typed(number, pollutant, each, "%", minutes="60") for number, each in enumerate(results, 1)]
    return battery(profile, *runs, requirements=["opacity"], **fields)


@pytest.mark.parametrize(
    ("facility", "highest", "outcome"),
    [
        ("grid_casting", "0.4", "complies"),
        ("grid_casting", "0.625", "exceeds"),
        ("reclamation", "5.4", "complies"),
        ("reclamation", "5.625", "exceeds"),
    ],
)
def test_the_highest_opacity_is_rounded_to_a_whole_percent(facility, highest, outcome):
    assert opacity(KK | {"facility": facility}, "0", highest, "0").outcome == outcome


def test_only_the_initial_opacity_test_takes_three_hours():
    assert statuses(opacity(KK, "0", "0"), "observation_time") == [Status.FAIL]
    assert opacity(KK, "0", inputs={"initial_test": False}).outcome == "complies"


def test_method_22_shows_zero_opacity_under_kka_alone():
    assert opacity(KKA, "0", "0", "0", pollutant="Visible emissions").outcome == "complies"
    assert opacity(KKA, "0", "0.2", "0", pollutant="Visible emissions").outcome == "exceeds"
    assert opacity(KK, "0", "0", "0", pollutant="Visible emissions").outcome == "indeterminate"


def test_the_ten_percent_scrubber_band_belongs_to_kka():
    runs = lead("0.01", "0.01", "0.01", process={"scrubber_pressure_drop": "8", "scrubber_liquid_flow": "50"})
    band = battery(KKA | {"scrubber": True}, *runs).operating_limits
    assert [(limit.parameter, limit.direction, limit.figure.value, limit.standing) for limit in band] == [
        ("scrubber_liquid_flow", "minimum", 45, "set"),
        ("scrubber_liquid_flow", "maximum", 55, "set"),
    ]
    assert battery(KK | {"scrubber": True}, *runs).operating_limits == []


AREA = KK | {"area_source": True}


@pytest.mark.parametrize(("day", "bounds"), [("2023-08-21", []), ("2023-08-22", [45, 55])])
def test_an_area_source_has_the_scrubber_band_from_august_2023(day, bounds):
    process = {"scrubber_pressure_drop": "8", "scrubber_liquid_flow": "50"}
    found = battery(AREA | {"scrubber": True}, *lead("0.01", "0.01", "0.01", day=day, process=process))
    assert [limit.figure.value for limit in found.operating_limits] == bounds


def test_a_test_that_ends_under_stricter_limits_is_held_to_them():
    before, after = (lead("0.3", "0.3", "0.3", day=day) for day in ("2026-02-22", "2026-02-23"))
    assert outcomes(battery(AREA, before[0], *after[1:])) == ["complies", "exceeds"]


def test_a_run_voided_does_not_date_the_test():
    early, late = (lead(*["0.3"] * 4, day=day, voided="Lost")[3] for day in ("2026-02-01", "2026-03-01"))
    runs = lead("0.3", "0.3", "0.3", day="2026-02-24")
    assert battery(AREA, early, *runs).outcome == "exceeds"
    assert battery(AREA, *lead("0.3", "0.3", "0.3", day="2026-02-20"), late).outcome == "complies"


def test_an_area_source_needs_three_runs_before_2026_too():
    runs = lead("0.1", "0.1")
    accepted = {check.id: "Approved" for check in battery(AREA, *runs).findings}
    assert battery(KK, *runs, accepted_checks=accepted).outcome == "complies"
    assert battery(AREA, *runs, accepted_checks=accepted).outcome == "indeterminate"


def test_table_2_of_part_63_allows_method_22():
    profile = RULE.profile(**AREA | {"commenced": "1975-01-01"})
    assert RULE.requirements(profile, date(2026, 2, 22))[1].methods == ("9",)
    assert RULE.requirements(profile, date(2026, 2, 23))[1].methods == ("9", "22")


def test_a_stack_of_a_stream_that_the_rule_is_missing_is_not_passed_over():
    runs = [*lead("0.1", "0.1", "0.1"), *lead("9", "9", "9", location="B")]
    locations = [STACK, STACK | {"name": "B", "stream": "bypass"}]
    assert battery(KK, *runs, locations=locations).outcome == "indeterminate"


def test_stacks_summed_over_one_lead_feed_should_be_sampled_together():
    runs = lead("0.1", "0.1", "0.1", process=PIGS, start="09:00", end="10:00")
    runs += lead("0.1", "0.1", "0.1", location="B", start="11:00", end="12:00")
    evaluation = battery(KK | {"facility": "lead_oxide"}, *runs, locations=TWO_STACKS)
    assert statuses(evaluation, "simultaneous") == [Status.WARN] * 3

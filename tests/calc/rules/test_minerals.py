from datetime import date

import pytest

from stacktest.calc.rules import get_rule
from tests.cases import STACK, evaluated, typed

RULE = get_rule("minerals")
DRYER = {"facility": "dryer", "commenced": "1982-08-25"}
ALL = ["pm", "opacity", "fugitive_opacity"]


def particulate(milligrams, volume="1.70", **profile):
    runs = [
        typed(
            number,
            "PM",
            milligrams,
            "mg/dscm",
            units="metric",
            volume=volume,
            process={"scrubber_pressure_drop": drop, "scrubber_liquid_flow": flow},
        )
        for number, drop, flow in ((1, "9", "210"), (2, "10", "190"), (3, "11", "200"))
    ]
    return evaluated(*runs, rule="minerals", profile=DRYER | profile, requirements=["pm"])


@pytest.mark.parametrize(
    ("change", "keys"),
    [
        ({}, ALL),
        ({"commenced": "1982-08-24"}, []),
        ({"place": "underground"}, []),
        ({"place": "open_pit"}, []),
        ({"place": "open_pit", "facility": "crusher"}, ALL),
        ({"uranium_beneficiation": True}, []),
        ({"exhaust": "scrubber"}, ["pm", "fugitive_opacity"]),
        ({"exhaust": "none"}, ["fugitive_opacity"]),
    ],
)
def test_what_each_facility_must_test(change, keys):
    profile = RULE.profile(**DRYER | change)
    assert [requirement.key for requirement in RULE.requirements(profile, date.max)] == keys
    assert keys or RULE.remarks(profile, date.max)


@pytest.mark.parametrize(("milligrams", "outcome"), [("50", "complies"), ("51", "exceeds")])
def test_the_limit_is_in_grams(milligrams, outcome):
    assert particulate(milligrams).outcome == outcome


def test_a_sample_large_enough_for_a_battery_plant_is_too_small_here():
    assert particulate("20", volume="0.85").outcome == "indeterminate"


def test_scrubber_bands_lie_thirty_percent_either_side_of_the_average():
    limits = particulate("20", exhaust="scrubber").operating_limits
    assert {(limit.parameter, limit.direction): limit.figure.value for limit in limits} == {
        ("scrubber_pressure_drop", "minimum"): 7,
        ("scrubber_pressure_drop", "maximum"): 13,
        ("scrubber_liquid_flow", "minimum"): 140,
        ("scrubber_liquid_flow", "maximum"): 260,
    }
    assert {(limit.window, limit.standing) for limit in limits} == {("reading", "set")}


def test_a_failed_test_sets_no_band():
    assert {limit.standing for limit in particulate("80", exhaust="scrubber").operating_limits} == {"not set"}


def test_stack_and_fugitive_opacity_have_their_own_limits():
    runs = [typed(1, "Opacity", "8.75", "%", minutes="180", location=name) for name in ("Stack", "Hopper")]
    locations = [STACK, {"name": "Hopper", "stream": "fugitive"}]
    evaluation = evaluated(*runs, rule="minerals", profile=DRYER, requirements=ALL[1:], locations=locations)
    assert [verdict.status for verdict in evaluation.verdicts] == ["exceeds", "complies"]

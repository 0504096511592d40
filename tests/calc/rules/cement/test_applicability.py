from datetime import date
from itertools import product

import pytest

from stacktest.calc.rules import get_rule
from tests.calc.rules.cement.kilns import kiln, outcomes

RULE = get_rule("cement")
TODAY = date(2026, 4, 14)


def offered(day=TODAY, **profile):
    return {each.key: each for each in RULE.requirements(RULE.profile(**profile), day)}


def limits(**profile):
    return {key: [str(limit) for limit in each.limits] for key, each in offered(**profile).items()}


def test_an_existing_kiln_at_a_major_source_has_the_five_limits_of_table_1():
    assert limits() == {
        "pm": ["0.07 lb/ton"],
        "dioxins": [
            "0.2 ng/dscm at 7% O₂",
            "0.40 ng/dscm at 7% O₂ if the PM control device's inlet averages 400 °F or less",
        ],
        "mercury": ["55 lb/million tons"],
        "thc": ["24 ppmvd as propane at 7% O₂"],
        "hcl_cems": ["3 ppmvd at 7% O₂"],
    }


def test_a_new_kiln_has_lower_pm_and_mercury_limits_and_twice_the_pm_sample():
    assert limits(new_source=True) == limits() | {"pm": ["0.02 lb/ton"], "mercury": ["21 lb/million tons"]}
    assert (offered()["pm"].volume, offered(new_source=True)["pm"].volume) == (1, 2)


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        ({"source": "cooler"}, {"pm": ["0.07 lb/ton"]}),
        ({"source": "cooler", "new_source": True}, {"pm": ["0.02 lb/ton"]}),
        ({"source": "dryer"}, {"thc": ["24 ppmvd as propane"], "opacity": ["10 %"]}),
        (
            {"source": "dryer", "new_source": True, "organic_route": "organic_hap"},
            {"organic_hap": ["12 ppmvd"]},
        ),
        ({"source": "mill"}, {"opacity": ["10 %"]}),
        ({"source": "handling"}, {"opacity": ["10 %"]}),
        ({"source": "mill", "major_source": False}, {}),
        ({"hazardous_waste": True}, {}),
    ],
)
def test_other_sources(profile, expected):
    assert limits(**profile) == expected


def test_an_area_source_has_no_hcl_limit():
    assert list(offered(major_source=False)) == ["pm", "dioxins", "mercury", "thc"]


@pytest.mark.parametrize("source", ["kiln", "cooler"])
def test_mill_on_and_off_are_required_only_with_an_in_line_mill(source):
    assert offered(source=source)["pm"].conditions == ("normal",)
    assert offered(source=source, inline_mill=True)["pm"].conditions == ("mill_on", "mill_off")


def test_a_dryer_is_never_tested_by_mill_state():
    profile = {"source": "dryer", "inline_mill": True, "organic_route": "organic_hap"}
    assert offered(**profile)["organic_hap"].conditions == ("normal",)


def test_a_test_before_the_compliance_date_is_told_so():
    assert "only from September 9, 2015" in RULE.remarks(RULE.profile(), date(2015, 9, 8))[0]
    assert "only from" not in RULE.remarks(RULE.profile(new_source=True), date(2015, 9, 8))[0]


def test_the_hcl_cpms_is_for_tests_until_25_july_2017():
    assert "hcl" in offered(date(2017, 7, 25), hcl_route="cpms")
    assert "hcl" not in offered(date(2017, 7, 26), hcl_route="cpms")
    assert "ended on July 25, 2017" in RULE.remarks(RULE.profile(hcl_route="cpms"), TODAY)[0]


@pytest.mark.parametrize("route", ["scrubber", "so2"])
def test_without_a_scrubber_hcl_needs_a_cems(route):
    assert "hcl_cems" in offered(hcl_route=route)
    assert "hcl" in offered(hcl_route=route, scrubber="dry")


@pytest.mark.parametrize(
    ("route", "elaborate"), list(product(["cems", "scrubber", "so2", "cpms"], [False, True]))
)
def test_an_empty_test_is_indeterminate_and_asks_only_for_fields_that_exist(route, elaborate):
    profile = {
        "hcl_route": route,
        "scrubber": "wet",
        "organic_route": "thc" if route == "cems" else "organic_hap",
    }
    if elaborate:
        profile |= dict.fromkeys(
            ["inline_mill", "coal_mill_stack", "combined_exhaust", "carbon_injection"], True
        )
        profile["bypass"] = "shared" if route == "so2" else "separate"
    for key, requirement in offered(**profile).items():
        evaluation = kiln(key, **profile)

        assert set(requirement.input_fields) <= RULE.inputs.specs().keys()
        assert set(requirement.process_fields) <= RULE.process.specs().keys()
        assert set(outcomes(evaluation)) == {"indeterminate"}
        assert all(limit.standing == "not set" for limit in evaluation.operating_limits)

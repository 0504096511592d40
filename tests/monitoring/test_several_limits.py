"""Limits from different sources all bind, and one that cannot be applied takes no other with it."""

import pytest

from tests.monitoring.plants import Plant, csv, run_monitoring_jobs, url


@pytest.fixture
def line(world):
    """An hourly limit of 100, and three days whose noon hours read 120."""
    plant = Plant(world, "permit")
    plant.limit("other", "100", title="Load", units="kW", direction="maximum", window="hour")
    plant.load(csv({"Load": [120 if hour % 24 == 12 else 80 for hour in range(72)]}), "other_load")
    assert len(plant.events()) == 3
    return plant


def test_a_laxer_state_limit_leaves_the_federal_standard_in_force(world):
    kiln = Plant(world, new_source=True)
    kiln.limit("thc_kiln_stack", "50", source="State rule")
    log = kiln.load(csv({"THC": [30] * 744, "Kiln": [1] * 744}), "thc_kiln_stack", "operating")
    kiln.answer(log, "corrected")
    assert [(event.worst, event.limit) for event in kiln.events()] == [(30, 24)]


def test_a_stricter_limit_binds_only_until_its_last_day(line):
    line.limit("other_load", "70", "2025-01-02", "Consent order", until="2025-01-02")
    assert [(event.limit, event.count) for event in line.events()] == [(100, 1), (70, 24), (100, 1)]
    order = line.unit.typed_limits.last()
    shown = line.client.get(url("edit_limit", order)).context["form"].initial
    line.post(url("edit_limit", order), **shown | {"until": ""})
    assert [(event.limit, event.count) for event in line.events()] == [(100, 1), (70, 48)]


@pytest.mark.parametrize(
    ("more", "said"),
    [({"units": "gallons"}, "Its readings are in kW"), ({"direction": "minimum"}, "No reading can be both")],
)
def test_a_limit_that_cannot_be_applied_hides_no_exceedance_and_leaves_nothing_green(line, more, said):
    line.limit("other_load", "500", "2025-01-03", "State rule", **more)
    run_monitoring_jobs()
    assert len(line.events()) == 3
    page = line.client.get(url("unit", line.unit)).text
    assert said in page
    assert line.monitor("other_load").averages.get().latest["verdict"] == "no limit"


def test_a_negative_limit_is_refused_unless_the_quantity_has_a_sign(world):
    line = Plant(world, "coating")
    entered = {
        "parameter": "combustion_temperature",
        "value": "-5",
        "since": "2024-01-01",
        "source": "Permit",
    }
    assert "cannot be negative" in line.client.post(url("add_limit", line.unit), entered).text
    line.limit("condenser_outlet_temperature", "-5")

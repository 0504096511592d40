import pytest

from stacktest.demo.analyzers import new_day
from stacktest.demo.equipment import load_equipment


@pytest.fixture
def day(world):
    load_equipment(world.tester)
    unit = world.facility.units.create(name="Boiler", rule_key="permit")
    unit.locations.create(name="Stack")
    return new_day(unit, world.tester, "Gases")

from datetime import date
from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection

from stacktest.facilities.models import Access, Unit
from stacktest.runs.limits import limits_in_force
from tests.submitting import decided, handed_over, submitted


def on(parameter, unit, user=None):
    return [limit for limit in limits_in_force(unit, user) if limit.parameter == parameter]


def type_limit(unit, parameter, since, **more):
    usual = {"title": parameter, "direction": "maximum", "value": "8", "window": "day", "source": "Old test"}
    return unit.typed_limits.create(parameter=parameter, since=since, **usual | {"origin": "test"} | more)


def test_a_sent_test_sets_its_limits_from_the_day_after_its_last_run(world):
    test = world.test("cement-kiln")
    type_limit(test.unit, "pm_cpms", date(2025, 4, 1), window="30-operating-day")
    submission = submitted(world, test)
    old, new = on("pm_cpms", test.unit, world.certifier)
    assert (old.until, new.since, new.until) == (date(2026, 4, 15), date(2026, 4, 16), None)
    assert (new.test, new.amount) == (submission, "at most 7.2217 mA")


def test_unsent_and_rejected_tests_set_nothing(world):
    unsent, rejected = world.test("cement-kiln"), world.test("combustor-plant")
    handed_over(world, unsent)
    decided(world, rejected, "rejected", "indeterminate")
    assert on("pm_cpms", unsent.unit) == on("load", rejected.unit) == []


def test_another_firm_sees_the_limit_but_not_the_test(world):
    test = world.test("cement-kiln")
    submitted(world, test)
    Access.objects.create(facility=world.facility, firm=world.other_tester.organization)
    assert [limit.test for limit in on("pm_cpms", test.unit, world.other_tester)] == [None]


def test_a_limit_ends_only_when_both_mill_states_have_another(world):
    unit = Unit.objects.create(facility=world.facility, name="Kiln", rule_key="cement")
    type_limit(unit, "inlet_temperature", date(2024, 1, 1))
    type_limit(unit, "inlet_temperature", date(2025, 1, 1), condition="mill_on")
    type_limit(unit, "inlet_temperature", date(2025, 2, 1), direction="minimum")
    type_limit(unit, "inlet_temperature", date(2025, 3, 1), condition="mill_off")
    assert [limit.until for limit in on("inlet_temperature", unit)] == [date(2025, 2, 28), None, None, None]


def test_the_rules_own_standards_need_no_test(world):
    profile = {"profile": {"new_source": True}}
    unit = Unit.objects.create(facility=world.facility, name="Kiln", rule_key="cement", sheets=profile)
    found = {limit.parameter: limit.value for limit in limits_in_force(unit)}
    assert found == {"mercury": 21, "thc_kiln_stack": 24, "hcl_kiln_stack": 3}


def test_a_test_replaces_no_permit_and_a_permit_only_its_own_condition(world):
    test = world.test("cement-kiln")
    permit = {"origin": "permit", "window": "30-operating-day"}
    type_limit(test.unit, "pm_cpms", date(2024, 1, 1), source="Permit 12, 4.b", **permit)
    type_limit(
        test.unit, "pm_cpms", date(2024, 6, 1), source="Consent order", until=date(2024, 12, 31), **permit
    )
    type_limit(test.unit, "pm_cpms", date(2025, 1, 1), source="permit 12,  4.B", **permit)
    submitted(world, test)
    assert [limit.until for limit in on("pm_cpms", test.unit)] == [date(2024, 12, 31)] * 2 + [None] * 2


def test_an_upgrade_takes_a_limit_for_a_permits_unless_it_names_a_test_alone(world):
    unit = Unit.objects.create(facility=world.facility, name="Kiln", rule_key="cement")
    for source in ("Stack test of 2024", "Permit 12, from the test of 2024", "Latest state rule"):
        type_limit(unit, "pm_cpms", date(2024, 1, 1), source=source, origin="permit")
    migration = import_module("stacktest.runs.migrations.0003_limit_origin_and_last_day")
    migration.tell_tests_from_permits(apps, SimpleNamespace(connection=connection))
    assert [limit.origin for limit in unit.typed_limits.all()] == ["test", "permit", "permit"]

"""Protocols and notices, made through their pages."""

from datetime import timedelta

from django.urls import reverse

from stacktest.protocols.models import Notice, Protocol
from tests.world import signed_in


def in_days(world, days):
    return world.facility.today() + timedelta(days)


def unit_under(world, rule, **profile):
    return world.facility.units.create(name=f"The {rule} unit", rule_key=rule, sheets={"profile": profile})


def drafted(world, unit, *requirements, start="", **more):
    ticks = {f"covers_{key}": "on" for key in requirements}
    entries = {"title": "Protocol", "planned_start": start, **ticks, **more}
    response = signed_in(world.tester).post(reverse("protocols:add", args=[unit.pk]), entries)
    assert response.status_code == 302, response.context["form"].errors
    return Protocol.objects.latest("pk")


def noticed(world, plan, start, **more):
    entries = {"title": "Notice", "planned_start": start, **more}
    response = signed_in(world.tester).post(reverse("protocols:add_notice", args=[plan.pk]), entries)
    assert response.status_code == 302, response.context["form"].errors
    return Notice.objects.latest("pk")

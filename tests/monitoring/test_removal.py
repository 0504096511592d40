from datetime import date

from django.urls import reverse

from stacktest.monitoring.models import Monitor
from tests.world import signed_in


def test_a_monitor_is_removed_only_once_it_has_no_readings(world):
    unit = world.facility.units.create(name="Kiln", rule_key="cement")
    monitor = unit.monitors.create(parameter="thc", name="THC")
    monitor.months.create(month=date(2025, 1, 1), packed=b"", sha256="")
    client, url = signed_in(world.tester), reverse("monitoring:remove_monitor", args=[monitor.pk])
    assert "has readings" in client.post(url).text
    monitor.months.all().delete()
    assert client.post(url).url == reverse("monitoring:unit", args=[unit.pk])
    assert not Monitor.objects.exists()

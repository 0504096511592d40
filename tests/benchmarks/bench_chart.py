"""A monitor's chart page over an invented half-year of one-minute data. Target: under 500 ms."""

import logging
import os
import statistics
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

REPEATS = 7
TARGET_SECONDS = 0.5


def main():
    import django

    django.setup()
    from django.core.management import call_command
    from django.test import Client

    from stacktest.demo.kiln_log import kiln_log
    from stacktest.demo.monitoring import import_log
    from stacktest.facilities.models import Unit
    from tests.world import make_world

    logging.disable(logging.INFO)
    call_command("migrate", verbosity=0)
    world = make_world()
    unit = Unit.objects.create(facility=world.facility, name="Kiln", rule_key="cement")
    # SO2 is judged by each reading here, to give one chart a point for every minute.
    for parameter, value, units, window in (
        ("pm_cpms", "7.2", "mA", "30-operating-day"),
        ("thc", "24", "ppmvw", "30-operating-day"),
        ("inlet_temperature", "383", "°F", "180-minute"),
        ("so2", "50", "ppmv", "reading"),
    ):
        limit = {"parameter": parameter, "value": value, "units": units, "window": window}
        unit.typed_limits.create(**limit, title=parameter, direction="maximum", since=date(2026, 1, 1))
    log = kiln_log(date(2026, 4, 1), date(2026, 10, 1))
    started = time.perf_counter()
    import_log(unit, world.tester, "log.csv", log)
    print(f"{len(log):,} rows written, imported and judged in {time.perf_counter() - started:.1f} s")

    client = Client(headers={"host": "127.0.0.1"})
    client.force_login(world.tester)
    slowest = 0
    for monitor in unit.monitors.filter(averages__isnull=False):
        times = []
        for _ in range(REPEATS):
            started = time.perf_counter()
            assert "data:image/svg+xml" in client.get(monitor.get_absolute_url()).text
            times.append(time.perf_counter() - started)
        slowest = max(slowest, statistics.median(times))
        print(
            f"{monitor.name:40} {monitor.averages.get().window:18} {statistics.median(times) * 1000:5.0f} ms"
        )
    return int(slowest > TARGET_SECONDS)


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[2]))
    for name in [name for name in os.environ if name.startswith(("STACKTEST_", "DATABASE_"))]:
        del os.environ[name]  # so that it never writes to a real installation
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"DJANGO_SETTINGS_MODULE": "stacktest.settings", "STACKTEST_DATA": folder}
        sys.exit(main())

"""An invented 12-hour log, with 8 channels read each second, from upload to chart. Target: within 3 s."""

import logging
import os
import statistics
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

REPEATS = 5
TARGET_SECONDS = 3


def main():
    import django

    django.setup()
    from django.contrib.staticfiles.handlers import StaticFilesHandler
    from django.core.management import call_command
    from django.test.testcases import LiveServerThread
    from playwright.sync_api import sync_playwright

    from stacktest.demo.analyzer_logs import HEADINGS, as_csv, logger_file
    from stacktest.demo.analyzers import new_day, set_up
    from stacktest.demo.equipment import load_equipment
    from tests.chromium import launch, open_as
    from tests.world import make_world

    logging.disable(logging.WARNING)
    call_command("migrate", verbosity=0)
    world = make_world()
    load_equipment(world.tester)
    unit = world.facility.units.create(name="Boiler", rule_key="permit")
    unit.locations.create(name="Stack")
    server = LiveServerThread("127.0.0.1", StaticFilesHandler)
    server.daemon = True
    server.start()
    server.is_ready.wait()
    times = {"Upload to chart": [], "Grown file to chart, with proposals": []}
    with sync_playwright() as playwright:
        page = open_as(launch(playwright), f"http://127.0.0.1:{server.port}", world.tester)
        for repeat in range(REPEATS):
            for at, (name, taken) in enumerate(times.items()):
                # Each file has its own date, so none has been read before.
                tested = date.today() - timedelta(1 + 2 * repeat + at)
                log = logger_file(tested, list(HEADINGS), 10, 60, every=1)[: 12 * 3600]
                log["Fuel flow (scfm)"], log["Stack temperature (°F)"] = (
                    log.iloc[:, 1] * 400,
                    log.iloc[:, 2] + 300,
                )
                day = new_day(unit, world.tester, name)
                if at:
                    set_up(day, world.tester, as_csv(log[:3600]), list(HEADINGS), 60)
                page.goto(day.get_absolute_url())
                page.evaluate("document.querySelector('details.sheet').open = true")
                file = {"name": "log.csv", "mimeType": "text/csv", "buffer": as_csv(log)}
                page.locator("#logger-file").set_input_files(file)
                started = time.perf_counter()
                with page.expect_navigation():
                    page.get_by_role("button", name="Upload the logger file").click()
                page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
                taken.append(time.perf_counter() - started)
                assert len(log) == 43_200 and page.locator(".lane").count() == (6 if at else 8)
                assert page.locator(".plot > .band").count() == (9 if at else 0)
    server.terminate()
    for name, taken in times.items():
        print(f"{name:40} median {statistics.median(taken):.2f} s, slowest {max(taken):.2f} s")
    return int(max(map(statistics.median, times.values())) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[2]))
    for name in [name for name in os.environ if name.startswith(("STACKTEST_", "DATABASE_"))]:
        del os.environ[name]  # so that it never writes to a real installation
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"DJANGO_SETTINGS_MODULE": "stacktest.settings", "STACKTEST_DATA": folder}
        os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"  # Playwright keeps an event loop on this thread
        sys.exit(main())

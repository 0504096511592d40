"""Stores this release's database, backup, test file and public names, which every later release must keep.

Run `python -m tests.releases` once the migrations of a release are final, and commit the folder that it
writes. Never run it again for a release that has been published. All people and plants are invented.
"""

import json
import os
import shutil
import tempfile
from datetime import date
from pathlib import Path

import django

from stacktest import __version__
from stacktest.resources import EXAMPLES

STORED = Path(__file__).parent / __version__
TEST_FILE = EXAMPLES / "cement-worked-75-percent.json"


def fill():
    """Document 1 is an approved test, 2 a draft, and 3 has monitor data. The last was discarded."""
    from stacktest.demo.kiln_log import kiln_log
    from stacktest.demo.monitoring import import_log
    from stacktest.documents.services import attach
    from stacktest.jobs.services import run_queued
    from tests.submitting import approved
    from tests.world import make_world

    world = make_world()
    sent, _, kiln, last = map(
        world.test, [TEST_FILE.stem, "cement-worked-75-percent", "cement-kiln", "boiler-rata"]
    )
    attach(sent, world.tester, "weights.txt", "Invented weights, in µg".encode())
    approved(world, sent)
    import_log(
        kiln.unit, world.tester, "invented.csv", kiln_log(date(2026, 4, 1), date(2026, 4, 3))[:3000:15]
    )
    last.delete()
    run_queued()
    return sent.evaluated()[1]


def main():
    with tempfile.TemporaryDirectory() as name:
        os.environ.update(DJANGO_SETTINGS_MODULE="stacktest.settings", STACKTEST_DATA=name)
        os.environ.update(DATABASE_URL="", STACKTEST_STORAGE="")
        django.setup()
        from django.db import connection

        from stacktest.operations.backup import back_up
        from stacktest.operations.schema import upgrade
        from tests.releases.surface import surface_file

        upgrade()
        evaluation = fill()
        shutil.rmtree(STORED, ignore_errors=True)
        STORED.mkdir()
        back_up(STORED / "backup.zip")
        connection.close()
        Path(name, "secret-key").unlink(missing_ok=True)
        shutil.make_archive(STORED / "data", "zip", name)
    shutil.copy(TEST_FILE, STORED / "test.json")
    (STORED / "surface.json").write_text(surface_file(TEST_FILE.read_bytes()))
    results = [
        {"status": verdict.status, "value": float(verdict.result.value), "unit": verdict.result.unit}
        for verdict in evaluation.verdicts
    ]
    (STORED / "verdicts.json").write_text(json.dumps(results, indent=1) + "\n")
    print(f"Wrote {STORED}")


if __name__ == "__main__":
    main()

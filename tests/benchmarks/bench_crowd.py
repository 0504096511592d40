"""Fifty people enter data at once for a minute, on SQLite and on PostgreSQL: no error, no lost save.

Run it as `python -m tests.benchmarks.bench_crowd [--people N] [--seconds N]`. Five share each run's page,
each in a row of their own, and type again as soon as the last entry is acknowledged.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import django
import requests

from tests.installations import Installation, Visitor
from tests.postgresql import new_database, postgresql

PER_RUN = 5


def cell_of(row):
    return f"sheet.readings.{row}.velocity_head"


def seat(people):
    """In the installation's process: a session, a page and a cell for each person."""
    from stacktest.runs.models import Run
    from tests.world import make_world, person, signed_in

    world, seats = make_world(), []
    while len(seats) < people:
        for run in Run.objects.filter(test=world.test("furnace-chromium")):
            for row, reading in enumerate(run.sheets["sheet"].get("readings", [])[:PER_RUN]):
                if "velocity_head" in reading and len(seats) < people:
                    user = person("tester", f"Typist{len(seats)}", world.tester.organization)
                    session = signed_in(user).cookies["sessionid"].value
                    where = {"user": user.pk, "run": run.pk, "page": run.get_absolute_url(), "row": row}
                    seats.append(where | {"session": session, "text": reading["velocity_head"]})
    return seats


def stored(seats):
    """In the installation's process: what each person's cell holds, and their entries in the history."""
    from stacktest.history.models import Change
    from stacktest.runs.models import Run

    return [
        [
            Run.objects.get(pk=each["run"]).sheets["sheet"]["readings"][each["row"]]["velocity_head"],
            list(
                Change.objects.filter(user=each["user"], what__icontains="velocity").values_list(
                    "new", flat=True
                )
            ),
        ]
        for each in seats
    ]


def inside(installation, function, argument):
    program = [sys.executable, "-m", __spec__.name, "--inside", function.__name__]
    return json.loads(installation.run(json.dumps(argument), program=program).stdout)


def enter(visitor, place, until):
    """The acknowledged entries, the seconds that each took, and the error that ended them, if any."""
    entries, waits = [place["text"]], []
    while (start := time.monotonic()) < until:
        text = f"0.5{len(entries):04}1"
        try:
            visitor.type({cell_of(place["row"]): (entries[-1], text)})
        except (requests.RequestException, AssertionError) as error:
            return entries[1:], waits, repr(error)
        entries.append(text)
        waits.append(time.monotonic() - start)
    return entries[1:], waits, None


def crowd(name, installation, people, seconds):
    with installation.serving() as server, ThreadPoolExecutor(people) as threads:
        url = server.url
        seats = inside(installation, seat, people)
        visitors = [Visitor(url) for _ in seats]
        for visitor, place in zip(visitors, seats, strict=True):
            visitor.cookies["sessionid"] = place["session"]
            visitor.open_sheet(place["page"])
        until = time.monotonic() + seconds
        results = list(threads.map(enter, visitors, seats, [until] * people))
        errors = [error for *_, error in results if error]
        errors += [line for line in server.log.read_text().splitlines() if " ERROR " in line]
    lost = sum(
        len(set(entries) - set(history)) + (entries[-1:] != [cell])
        for (entries, *_), (cell, history) in zip(results, inside(installation, stored, seats), strict=True)
    )
    waits = [wait for _, each, _ in results for wait in each]
    print(
        f"{name}: {people} people, {seconds} s: {len(waits)} saves, {len(errors)} errors, {lost} lost; "
        f"median {statistics.median(waits):.2f} s, slowest {max(waits):.2f} s",
        *errors[:5],
        sep="\n",
    )
    return not (errors or lost)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=50)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--inside", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.inside:
        os.environ["DJANGO_SETTINGS_MODULE"] = "stacktest.settings"
        django.setup()
        print(json.dumps({"seat": seat, "stored": stored}[given.inside[0]](json.loads(given.inside[1]))))
        return
    with tempfile.TemporaryDirectory() as folder, postgresql(durable=True) as url_of:
        databases = {"SQLite": "", "PostgreSQL": new_database(url_of, "crowd")}
        passed = [
            crowd(name, Installation(Path(folder, name), DATABASE_URL=url), given.people, given.seconds)
            for name, url in databases.items()
        ]
    sys.exit(0 if all(passed) else "Missed: no error and no lost save.")


if __name__ == "__main__":
    main()

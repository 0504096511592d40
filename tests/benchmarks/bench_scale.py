"""With 100,000 tests stored, the main pages take at most twice their time with 1,000, in as many queries.

Run it as `python -m tests.benchmarks.bench_scale [TESTS]`. It uses SQLite, or the empty PostgreSQL database
that TEST_DATABASE_URL names.
"""

import logging
import os
import statistics
import sys
import time

import django

FEW, MANY, BATCH, REPEATS, MOST_RATIO = 1_000, 100_000, 5_000, 15, 2


def measure(pages):
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from tests.world import signed_in

    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")  # as the worker's housekeeping does
    found = {}
    for name, (user, address) in pages.items():
        client, times = signed_in(user), []
        for _ in range(REPEATS):
            with CaptureQueriesContext(connection) as queries:
                start = time.perf_counter()
                assert client.get(address, SERVER_NAME="localhost").status_code == 200, name
                times.append(time.perf_counter() - start)
        found[name] = 1000 * statistics.median(times), len(queries)
    return found


def main():
    many = int(sys.argv[1]) if sys.argv[1:] else MANY
    os.environ.update(DJANGO_SETTINGS_MODULE="tests.settings")
    django.setup()
    from stacktest.operations.schema import upgrade
    from tests.crowded import add_tests, pages
    from tests.submitting import submitted
    from tests.world import make_world

    logging.disable(logging.INFO)
    upgrade()
    world = make_world()
    model = submitted(world, world.test("cement-worked-75-percent"))
    add_tests(world, model, range(FEW))
    before = measure(pages(world, model))
    for first in range(FEW, many, BATCH):
        add_tests(world, model, range(first, min(first + BATCH, many)))
    missed = []
    print(f"{'Tests stored':28}{FEW:>10,}{many:>10,}   ratio  queries")
    for name, (late, queries) in measure(pages(world, model)).items():
        early, early_queries = before[name]
        print(f"{name:28}{early:7.0f} ms{late:7.0f} ms{late / early:8.1f}{early_queries:5}{queries:4}")
        if late > MOST_RATIO * early or queries != early_queries:
            missed.append(name)
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()

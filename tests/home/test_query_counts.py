from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.crowded import add_tests, pages
from tests.submitting import submitted
from tests.world import signed_in


def counts(asked):
    found = {}
    for name, (user, address) in asked.items():
        client = signed_in(user)
        client.get(address)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        found[name] = len(queries)
    return found


def test_the_main_pages_make_no_more_queries_as_tests_are_added(world):
    model = submitted(world, world.test("cement-worked-75-percent"))
    add_tests(world, model, range(777, 782))
    few = counts(pages(world, model))
    add_tests(world, model, range(120))

    assert counts(pages(world, model)) == few

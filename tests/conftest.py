import pytest
from django.db import connection

from tests.world import make_world


@pytest.fixture
def world(db):
    return make_world()


def pytest_collection_modifyitems(items):
    """The second pass, on PostgreSQL, repeats only what uses the database."""
    if connection.vendor == "postgresql":
        items[:] = [
            item
            for item in items
            if item.get_closest_marker("django_db") or {"db", "transactional_db"} & set(item.fixturenames)
        ]

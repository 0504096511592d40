import pytest

from stacktest.garbage import fewer_collections


@pytest.fixture(scope="module", autouse=True)
def _fewer_collections():
    with fewer_collections():
        yield

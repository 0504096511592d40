import os

import pytest
from playwright.sync_api import sync_playwright

from tests.chromium import launch, open_as
from tests.world import make_world

# Playwright keeps an event loop on this thread, which Django would take for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def world(transactional_db):
    return make_world()


@pytest.fixture
def visit(browser, live_server):
    """`visit(user, path)` gives a page; the test fails on any script error or server error in it."""
    pages = []

    def open_page(user, path="/", **options):
        pages.append(page := open_as(browser, live_server.url, user, **options))
        page.goto(path)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    assert [fault for page in pages for fault in page.faults] == []

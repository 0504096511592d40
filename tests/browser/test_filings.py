from playwright.sync_api import expect

from stacktest.jobs.services import run_queued
from tests.formats.ert.filings import TRAIN, xml


def test_dropped_files_are_sent_one_by_one_and_the_list_follows_their_progress(world, visit):
    files = {"a.xml": xml(*TRAIN), "again.xml": xml(*TRAIN), "notes.txt": b"not a test"}
    page = visit(world.reviewer, "/filings/")
    page.locator("input[type=file]").set_input_files(
        [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in files.items()]
    )
    page.get_by_role("button", name="Import").click()

    expect(page.get_by_text("2 of 3 taken in.")).to_be_visible()
    expect(page.get_by_text("again.xml: This file is already here")).to_be_visible()
    expect(page.get_by_text("2 still to be read")).to_be_visible()
    run_queued()
    expect(page.get_by_role("row", name="notes.txt")).to_contain_text("Refused", timeout=15_000)
    page.get_by_role("link", name="a.xml").click()
    expect(page.get_by_role("link", name="Open the test")).to_be_visible()

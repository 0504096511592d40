"""Steps through the pages that several tests take."""

from playwright.sync_api import expect

from tests.world import PASSWORD


def hand_over_and_sign(tester, certifier):
    tester.get_by_role("link", name="Submit", exact=True).click()
    expect(tester.get_by_role("button", name="Hand to the certifier")).to_be_visible()
    for box in tester.get_by_label("It goes without").all():
        box.check()
    tester.get_by_role("button", name="Hand to the certifier").click()
    expect(tester.get_by_text("It waits for Carl")).to_be_visible()
    certifier.goto("/")
    certifier.get_by_role("link", name="Read and sign").click()
    certifier.get_by_label("I have read").check()
    certifier.get_by_label("Your password").fill(PASSWORD)
    certifier.get_by_role("button", name="Sign and submit").click()
    expect(certifier.get_by_text("Signed, and sent to")).to_be_visible()


def decide(reviewer, decision, reasons=""):
    reviewer.get_by_role("link", name="Decide").first.click()
    reviewer.get_by_label(decision).check()
    reviewer.get_by_label("Reasons").fill(reasons)
    reviewer.get_by_role("button", name="Record the decision").click()
    expect(reviewer.get_by_text("The decision is recorded")).to_be_visible()


def point_to_the_records(page):
    """Typed results are not green until the tester says where the records behind them are."""
    expect(page.locator(".brief")).to_contain_text("QA record")
    page.get_by_role("link", name="Attachments", exact=True).click()
    page.get_by_label("File").set_input_files(
        {"name": "Field data.txt", "mimeType": "text/plain", "buffer": b"Invented"}
    )
    page.get_by_role("button", name="Attach", exact=True).click()
    page.get_by_role("link", name="Checks", exact=True).click()
    page.get_by_role("link", name="Point to an attachment").click()
    page.get_by_label("Page or pages").fill("1-40")
    for box in page.locator('[name="covers"]').all():
        box.check()
    page.locator("main form button").last.click()
    expect(page.locator("#statements")).to_contain_text("Field data.txt")

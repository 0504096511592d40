from playwright.sync_api import expect

from tests.chromium import cell, saved
from tests.world import PASSWORD


def hand_over_and_sign(tester, certifier):
    tester.get_by_role("link", name="Submit", exact=True).click()
    tester.get_by_label("It goes without").check()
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


def test_three_people_take_a_report_through_a_deficiency_to_approval(world, visit):
    test = world.test("battery-lead-oxide")
    tester, certifier = visit(world.tester, test.get_absolute_url()), visit(world.certifier)
    hand_over_and_sign(tester, certifier)

    reviewer = visit(world.reviewer)
    reviewer.get_by_role("link", name=test.title).click()
    reviewer.locator(".verdicts .runs a").first.click()
    reviewer.get_by_role("link", name="Comment on this figure").click()
    reviewer.get_by_role("textbox", name="Comment").fill("Check the barometer.")
    reviewer.get_by_role("button", name="Add the comment").click()
    decide(reviewer, "Notice of deficiency", "See the comment.")

    tester.goto(test.get_absolute_url())
    tester.get_by_role("link", name="See what to correct").click()
    tester.get_by_role("link", name="Go to where it is mended").click()
    cell(tester, "sheet.barometric").fill("29.05")
    saved(tester)
    tester.goto(test.get_absolute_url())
    hand_over_and_sign(tester, certifier)

    reviewer.get_by_role("link", name="Review queue").first.click()
    reviewer.get_by_role("link", name=test.title).click()
    reviewer.get_by_role("link", name="What changed").click()
    expect(reviewer.get_by_role("row", name="Barometric pressure")).to_contain_text("29.05 in. Hg")
    decide(reviewer, "Approve")
    with reviewer.expect_download() as memo:
        reviewer.get_by_role("link", name="Review memo").click()
    assert memo.value.path().read_bytes().startswith(b"%PDF")

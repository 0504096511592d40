from playwright.sync_api import expect

from tests.browser.steps import decide, hand_over_and_sign
from tests.chromium import cell, saved


def test_three_people_take_a_report_through_a_deficiency_to_approval(world, visit):
    test = world.test("battery-lead-oxide")
    tester, certifier = visit(world.tester, test.get_absolute_url()), visit(world.certifier)
    hand_over_and_sign(tester, certifier)

    reviewer = visit(world.reviewer)
    reviewer.get_by_role("link", name=test.title).click()
    reviewer.get_by_role("row", name="Isokinetic rate").locator("a").first.click()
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

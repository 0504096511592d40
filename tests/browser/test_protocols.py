from playwright.sync_api import expect

from tests.protocols.drafts import in_days, unit_under


def test_from_picking_a_date_to_a_notice_and_its_deadline(world, visit):
    page = visit(world.tester, unit_under(world, "sludge").get_absolute_url())
    page.get_by_role("link", name="Draft a protocol").click()
    page.get_by_label("First day of testing").fill(str(in_days(world, 29)))
    expect(page.locator("#last-day")).to_contain_text("which has passed")
    page.get_by_label("First day of testing").fill(str(in_days(world, 40)))
    expect(page.locator("#last-day")).to_contain_text("The last day to give notice is")
    page.get_by_role("button", name="Draft the protocol").click()
    page.get_by_role("link", name="Deadlines").click()
    expect(page.get_by_text("In 10 days")).to_be_visible()
    page.get_by_role("link", name="Notice of the test on").click()
    page.get_by_role("button", name="Draft the letter").click()
    expect(page.get_by_text("The test protocol is enclosed.")).to_be_visible()
    page.get_by_role("link", name="Enclosed:").click()
    page.get_by_role("button", name="Create the test").click()
    expect(page.get_by_text("None so far.")).to_be_visible()

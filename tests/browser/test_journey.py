"""A sludge incinerator from its protocol to its approved test and its limits, as three people."""

from playwright.sync_api import expect

from tests.browser.steps import decide, hand_over_and_sign, point_to_the_records
from tests.cases import example
from tests.chromium import cell, fill_sheet, saved

WORKED = example("sludge-worked-limits")


def click(page, *names):
    for name in names:
        page.get_by_role("link", name=name).or_(page.get_by_role("button", name=name)).first.click()


def open_from_queue(reviewer, title):
    click(reviewer, "Review queue", title)


def back_to_the_unit(tester):
    tester.get_by_role("link", name="Hearth 1", exact=True).click()


def plan(tester, certifier, reviewer):
    click(tester, "Add an emission unit")
    tester.get_by_label("Name").fill("Hearth 1")
    tester.get_by_role("radio", name="Sewage sludge").check()
    click(tester, "Add the unit")
    fill_sheet(tester, "profile", {"furnace": "other", "scrubber": "wet", "design_capacity": "14"})
    click(tester, "Draft a protocol")
    tester.get_by_label("First day of testing").fill("2026-03-24")
    expect(tester.locator("#last-day")).to_contain_text("February 22, 2026, which has passed")
    for box in tester.locator('[name^="covers_"]').all():
        box.set_checked(box.get_attribute("name") == "covers_metals")
    click(tester, "Draft the protocol")
    hand_over_and_sign(tester, certifier)
    open_from_queue(reviewer, "test protocol")
    decide(reviewer, "Approve")


def give_notice(tester, certifier, reviewer):
    tester.get_by_role("link", name="Protocol", exact=True).click()
    click(tester, "Give notice", "Draft the letter")
    hand_over_and_sign(tester, certifier)
    open_from_queue(reviewer, "Notice of performance test")
    expect(reviewer.get_by_text("Late by")).to_be_visible()
    click(reviewer, "Say whether you will observe")
    reviewer.get_by_label("Yes").check()
    click(reviewer, "Save")
    expect(reviewer.get_by_text("The agency will observe the test: Rae")).to_be_visible()


def model(tester, certifier, reviewer):
    back_to_the_unit(tester)
    click(tester, "Submit dispersion modeling")
    tester.get_by_label("Model and version").fill("AERMOD 24142")
    tester.get_by_label("Modeling completed on").fill("2026-03-03")
    click(tester, "Begin", "or type it")
    fill_sheet(tester, "typed", {"dispersion_factor": "3.4", "modelled_height": "30"})
    fill_sheet(tester, "heights", {"actual_height": "30"})
    hand_over_and_sign(tester, certifier)
    open_from_queue(reviewer, "dispersion modeling")
    decide(reviewer, "Approve")


def enter_the_test(tester):
    """With two digits of run 2's lead swapped."""
    back_to_the_unit(tester)
    click(tester, "test protocol", "Create the test")
    expect(tester.get_by_text("The agency will observe the test: Rae")).to_be_visible()
    cards = tester.locator(".matrix td a", has_text="Method 29")
    for address, run in zip(cards.evaluate_all("all => all.map(a => a.href)"), WORKED["runs"], strict=True):
        tester.goto(address)
        fill_sheet(tester, "sheet", run["sheet"])
        fill_sheet(tester, "process", run["process"] | ({"lead": "207"} if run["number"] == 2 else {}))
    click(tester, "All runs", "Limits and inputs", "dispersion modeling")
    expect(cell(tester, "inputs.dispersion_factor")).to_have_value("3.4")
    asked = ("site_feed_rate", "site_feed_basis", "highest_feed_rate", "chromium_by", "hexavalent_fraction")
    fill_sheet(tester, "inputs", {name: WORKED["inputs"][name] for name in (*asked, "analyses")})
    point_to_the_records(tester)


def find_fault(reviewer):
    open_from_queue(reviewer, "performance test, 2026")
    reviewer.get_by_role("row", name="Fed with the sludge").first.locator("a").nth(1).click()
    click(reviewer, "Comment on this figure")
    reviewer.get_by_role("textbox", name="Comment").fill("The laboratory reports 270 mg/kg.")
    click(reviewer, "Add the comment")
    decide(reviewer, "Notice of deficiency", "See the comment.")


def correct(tester):
    click(tester, "Home", "performance test, 2026", "See what to correct", "Go to where it is fixed")
    expect(cell(tester, "process.lead")).to_have_value("207")
    cell(tester, "process.lead").fill("270")
    saved(tester)
    click(tester, "All runs")


def approve(reviewer):
    open_from_queue(reviewer, "performance test, 2026")
    click(reviewer, "What changed")
    expect(reviewer.get_by_role("row", name="207 mg/kg")).to_contain_text("270 mg/kg")
    decide(reviewer, "Approve")
    with reviewer.expect_download() as memo:
        click(reviewer, "Review memo")
    assert memo.value.path().read_bytes().startswith(b"%PDF")


def test_three_people_take_an_incinerator_from_protocol_through_a_deficiency_to_approval(world, visit):
    tester = visit(world.tester, world.facility.get_absolute_url())
    certifier, reviewer = visit(world.certifier), visit(world.reviewer)
    for step in (plan, give_notice, model):
        step(tester, certifier, reviewer)
    enter_the_test(tester)
    hand_over_and_sign(tester, certifier)
    find_fault(reviewer)
    correct(tester)
    hand_over_and_sign(tester, certifier)
    approve(reviewer)

    # Fed 120, 135 and 110 g/h of lead; 0.1 × 0.15 × 86,400 / (3.4 × 0.08 × 12.86) = 370.5 mg/kg.
    back_to_the_unit(tester)
    click(tester, "Submit the sludge limits", "Calculate the limits")
    expect(tester.get_by_role("row", name="Lead limit").first).to_contain_text("370.506")
    hand_over_and_sign(tester, certifier)
    back_to_the_unit(tester)
    expect(tester.get_by_role("row", name="Lead limit").first).to_contain_text("370.51")

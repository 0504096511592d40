import pytest
from playwright.sync_api import expect

from tests.cases import data_of, run
from tests.trains import read_at_ends, train_sheet


@pytest.mark.parametrize("screen", [(1440, 900, False), (1024, 768, True)])
def test_a_crew_sees_traverse_target_and_isokinetic_rate_on_one_screen(world, visit, screen):
    sheet, (width, height, is_tablet) = train_sheet(), screen
    rows = read_at_ends(sheet["readings"])
    rows[-1] = {"point": "B6", "minutes": "8"}
    stored = world.test(data_of(run("5", **sheet | {"meter_read": "end", "readings": rows}))).runs.get()
    page = visit(world.tester, stored.get_absolute_url(), size=(width, height))
    page.context.new_cdp_session(page).send("Emulation.setTouchEmulationEnabled", {"enabled": is_tablet})
    page.get_by_label("Velocity head, row 14").fill("0.71")
    expect(page.locator("#headline")).to_contain_text("A target ΔH needs: Estimated moisture.")
    page.get_by_label("Estimated moisture").fill("11")
    page.get_by_role("button", name="Traverse only").click()
    # 846.72 × 0.25⁴ × 1.84 × 0.84² × 0.89² × 30.016/28.694 × 542.5/786 × 29.380/29.555 × 0.71 = 1.733
    target = page.locator('[data-table="sheet.readings"] tbody tr').nth(13).get_by_role("link", name="1.73")
    expect(target).to_be_visible()
    page.reload()
    rate = page.locator("#headline").get_by_text("Isokinetic rate")
    for part in (
        target,
        rate,
        page.get_by_label("Point, row 1", exact=True),
        page.get_by_label("Vacuum, row 14"),
    ):
        expect(part).to_be_in_viewport(ratio=0.9)
    assert page.locator('[data-table="sheet.readings"] .grid-frame').evaluate(
        "e => e.scrollWidth <= e.clientWidth"
    )
    page.get_by_label("Go to a section").select_option("Laboratory")
    expect(page.get_by_label("Weights are in")).to_be_in_viewport()

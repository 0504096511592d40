from playwright.sync_api import expect

from tests.cases import data_of, run
from tests.imports.habits import METALS, firm_workbook


def drop_in(page, link, name, content):
    page.get_by_role("link", name=link).click()
    page.set_input_files(
        "[type=file]", {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )
    page.get_by_role("button", name="Preview").click()


def test_a_laboratory_file_fills_a_test_once_its_stray_sample_is_placed(world, visit):
    test = world.test(
        data_of(run("29", 1, sample_id="K-M29-R1", blank_id="K-RB"), run("29", 2, sample_id="K-M29-R10"))
    )
    page = visit(world.tester, test.get_absolute_url())
    drop_in(page, "Import a laboratory file", "lab.csv", METALS.replace("R10 BH", "R1O BH").encode())
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_hidden()
    page.get_by_label("“K-M29-R1O BH” matches no").select_option(label="Method 29 run 2, Stack: Back half")
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_visible()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("lab.csv is imported")).to_be_visible()
    page.goto(test.runs.last().get_absolute_url())
    expect(page.locator('[name="sheet.metals.0.back"]')).to_have_value("1.9")
    expect(page.locator('[name="sheet.metals.0.front_blank"]')).to_have_value("0.3")


def test_a_workbook_is_mapped_by_clicking_and_the_next_one_only_dropped_in(world, visit):
    first, second = (world.test(data_of(run("5", 1), run("5", 2))) for _ in range(2))
    page = visit(world.tester, first.get_absolute_url())
    drop_in(page, "Import your own workbook", "field.xlsx", firm_workbook())
    page.get_by_label("Nozzle diameter", exact=True).click()
    page.locator('[data-address="E5"]').click()
    page.get_by_label("The meter is read").select_option("end")
    page.get_by_role("button", name="Save the map").click()
    expect(page.get_by_text("The tab “Summary” is left out")).to_be_visible()
    page.goto(second.get_absolute_url())
    drop_in(page, "Import your own workbook", "field.xlsx", firm_workbook())
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("field.xlsx is imported")).to_be_visible()
    page.goto(second.runs.last().get_absolute_url())
    expect(page.locator('[name="sheet.nozzle_diameter"]')).to_have_value("0.25")
    expect(page.get_by_label("Time at point, row 13")).to_have_value("9")
    expect(page.get_by_text("29.42 in. Hg, from run 2")).to_be_visible()

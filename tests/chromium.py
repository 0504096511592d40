"""Starts Chromium, and does on a page what several tests do."""

import shutil

from playwright.sync_api import expect

from tests.world import signed_in

_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # lightest first
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 30_000  # ms; the tests share a small machine


def launch(playwright):
    path = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    assert path, "Chromium is not on the PATH; `make test` installs it."
    expect.set_options(timeout=PATIENCE)
    return playwright.chromium.launch(executable_path=path, args=_FLAGS)


def open_as(browser, base_url, user=None, size=(1440, 900)):
    """A page in a browser profile of its own. `page.faults` gathers script errors and server errors."""
    context = browser.new_context(base_url=base_url, viewport={"width": size[0], "height": size[1]})
    context.set_default_timeout(PATIENCE)
    if user:
        session = signed_in(user).cookies["sessionid"].value
        context.add_cookies([{"name": "sessionid", "value": session, "url": base_url}])
    page = context.new_page()
    page.faults = []
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on("response", lambda answer: answer.status >= 500 and page.faults.append(answer.url))
    page.on("console", lambda line: "Content Security Policy" in line.text and page.faults.append(line.text))
    page.on("dialog", lambda dialog: dialog.accept())
    return page


def cell(page, path):
    return page.locator(f'[data-cell][name="{path}"]')


def saved(page):
    expect(page.locator("#save-state")).to_have_text("✓ All saved")


def paste(page, path, rows):
    """As Excel puts a block on the clipboard."""
    cell(page, path).focus()
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "".join("\t".join(row) + "\r\n" for row in rows),
    )


def as_typed(value):
    return {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)


def fill_sheet(page, root, entries):
    """Enter a sheet given as in the test file: fields are typed, tables are pasted."""
    page.evaluate("document.querySelectorAll('#sections details').forEach(section => section.open = true)")
    for name, value in sorted(entries.items(), key=lambda item: isinstance(item[1], list)):
        path = f"{root}.{name}"
        if isinstance(value, list):
            saved(page)
            first_row = page.locator(f'[data-table="{path}"] tbody tr').first.locator("[data-cell]")
            columns = [each.split(".")[-1] for each in first_row.evaluate_all("all => all.map(c => c.name)")]
            assert {key for row in value for key in row} <= set(columns), path
            rows = [[as_typed(row.get(column, "")) for column in columns] for row in value]
            expect(cell(page, f"{path}.0.{columns[0]}")).to_be_visible()
            paste(page, f"{path}.0.{columns[0]}", rows)
        elif name == "units" and value == "english":
            continue
        elif cell(page, path).evaluate("field => field.tagName") == "SELECT":
            cell(page, path).select_option(as_typed(value))
            saved(page)  # a choice can show other fields, or draw the sheet afresh
        else:
            cell(page, path).fill(as_typed(value))
    saved(page)

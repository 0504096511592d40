"""Two people edit one run at random, from a seed. The model knows what each typed value was meant for.

Every value is typed once. It may vanish only if someone who could see it overwrote or deleted it; otherwise
it ends in the row and column that it was meant for, or in its author's list of unsaved entries.
"""

import itertools
import os
import random
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.cases import data_of, run
from tests.chromium import cell, paste
from tests.world import signed_in

METALS = ["Lead", "Cadmium", "Nickel", "Zinc", "Arsenic", "Chromium", "Copper", "Silver"]
# Each table's naming column, the names to choose from, and two columns of numbers.
TABLES = {
    "metals": ("pollutant", METALS, ("front", "back")),
    "readings": ("point", [f"A{number}" for number in range(1, 9)], ("minutes", "meter")),
}
# Seed 4 holds two entries for one cell. EDITOR_SEEDS=50 makes a longer search.
SEEDS = range(int(os.environ.get("EDITOR_SEEDS", 0))) or (0, 4)
STEPS = 60

_SHOWN = """table => [...document.querySelectorAll(`[data-table="sheet.${table}"] tbody tr`)].map(row =>
    Object.fromEntries([...row.querySelectorAll("[data-cell]")].filter(cell => cell.value)
        .map(cell => [cell.name.split(".").pop(), cell.value])))"""
_AS_TEXT = "rows => JSON.stringify(rows.map(row => Object.entries(row).sort()))"


class Model:
    def __init__(self, seed, stored):
        self.random, self.stored = random.Random(seed), stored
        self.numbers = map(str, itertools.count(1001))
        self.meant = {}  # by value: its table, row name and column
        self.owed = {}  # by value: its author, until someone knowingly replaces it

    def new_value(self, author, *place):
        value = next(self.numbers)
        self.meant[value], self.owed[value] = place, author
        return value

    def release(self, values):
        for value in values:
            self.owed.pop(value, None)

    def rows(self, table):
        self.stored.refresh_from_db()
        return self.stored.sheets.get("sheet", {}).get(table, [])

    def check_places(self):
        """Gives the stored values."""
        found = [
            (row[column], (table, row.get(naming), column))
            for table, (naming, _, columns) in TABLES.items()
            for row in self.rows(table)
            for column in columns
            if column in row
        ]
        assert [(value, self.meant[value]) for value, _ in found] == found
        return {value for value, _ in found}


class Editor:
    def __init__(self, model, user, page):
        self.model, self.user, self.page, self.online = model, user, page, True
        self.pick = model.random.choice

    def shown(self, table):
        return self.page.evaluate(_SHOWN, table)

    def settle(self):
        self.page.evaluate("document.activeElement.blur()")
        if self.online:
            self.page.wait_for_function(
                "() => /All saved|not saved/.test(document.getElementById('save-state').textContent)",
                polling=15,
            )

    def look(self):
        """The page's next look for other people's entries, without the wait."""
        if self.online:
            with self.page.expect_request_finished(lambda request: request.method == "POST"):
                self.page.evaluate("dispatchEvent(new Event('online'))")

    def edit(self, table):
        naming, _, columns = TABLES[table]
        if named := [(at, row) for at, row in enumerate(self.shown(table)) if naming in row]:
            (at, row), column = self.pick(named), self.pick(columns)
            place = (table, row[naming], column)
            own = [value for value, author in self.model.owed.items() if author is self]
            self.model.release([row.get(column), *(each for each in own if self.model.meant[each] == place)])
            cell(self.page, f"sheet.{table}.{at}.{column}").fill(self.model.new_value(self, *place))

    def add(self, table):
        """In the last row, or in one that was inserted."""
        (naming, names, columns), rows = TABLES[table], self.shown(table)
        unused = [name for name in names if name not in (row.get(naming) for row in rows)]
        if unused:
            at, name = self.pick([at for at, row in enumerate(rows) if not row]), self.pick(unused[:2])
            filled = self.pick([columns[:1], columns[1:], columns])
            texts = [
                self.model.new_value(self, table, name, each) if each in filled else "" for each in columns
            ]
            paste(self.page, f"sheet.{table}.{at}.{naming}", [[name, *texts]])

    def insert(self, table):
        self._row_action(table, "insert")

    def delete(self, table):
        self._row_action(table, "delete")

    def _row_action(self, table, kind):
        if self.online and (rows := self.shown(table)[:-1]):
            at = self.pick(range(len(rows)))
            if kind == "delete":
                self.model.release(rows[at].values())
            cell(self.page, f"sheet.{table}.{at}.{TABLES[table][0]}").focus()
            with self.page.expect_request_finished(lambda request: '"action"' in (request.post_data or "")):
                self.page.locator(f'[data-table="sheet.{table}"] [data-row-action="{kind}"]').click()

    def import_file(self, _):
        """The preview shows what the file replaces."""
        names, present = self.model.random.sample(METALS[:4], 2), self.pick(["keep", "replace"])
        for row in self.model.rows("metals"):
            if present == "replace":
                self.model.release(row.values())
            elif row.get("pollutant") in names:
                self.model.release([row.get("front")])
        lines = [f"{name},{self.model.new_value(self, 'metals', name, 'front')}\n" for name in names]
        file = SimpleUploadedFile("lab.csv", "".join(["Analyte,Front half (µg)\n", *lines]).encode())
        client, start = signed_in(self.user), reverse("imports:start", args=["run", self.model.stored.pk])
        preview = client.post(f"{start}?table=sheet.metals", {"file": file}).url
        proposal = client.post(preview, {"present": present}).context["proposal"]
        seen = {"present": present, "outcome": proposal.outcome, "basis": proposal.basis}
        assert client.post(preview, seen | {"import": "yes"}).status_code == 302

    def go_offline_or_return(self, _=None):
        self.online = not self.online
        self.page.context.set_offline(not self.online)
        self.look()

    def lose_an_answer(self, table):
        """The server saves it, the page never hears, and then the page is opened again."""
        if self.online:
            self.page.route("**/runs/*/", lambda route: (route.fetch(), route.abort()))
            with self.page.expect_event("requestfailed"):
                self.pick([self.edit, self.add])(table)
                self.page.evaluate("dispatchEvent(new Event('online'))")
            self.page.unroute_all(behavior="wait")
            self.page.reload()

    def add_as_new_row(self, _):
        offers = self.page.locator("#unsaved p", has_text=re.compile("removed|You typed it with"))
        if offers.count():
            offers.first.get_by_role("button", name="Add as a new row").click()

    def use_mine(self, _):
        offers = self.page.locator("#unsaved p", has_text="Someone else", has_not_text="You typed it with")
        offers = offers.filter(has_text=re.compile(r"you typed “\d+”"))
        if offers.count():
            self.model.release(re.findall(r"has entered “(\d+)”", offers.first.inner_text()))
            offers.first.get_by_role("button", name="Use mine").click()

    def step(self):
        acts = [self.edit] * 5 + [self.add] * 4 + [self.go_offline_or_return] * 3
        acts += [self.insert, self.delete, self.import_file, self.lose_an_answer]
        acts += [self.add_as_new_row, self.use_mine, lambda _: self.look()]
        self.pick(acts)(self.pick(list(TABLES)))
        self.settle()


@pytest.mark.parametrize("seed", SEEDS)
def test_every_value_lands_where_it_was_meant_or_is_shown_to_its_author(world, visit, seed):
    model = Model(seed, world.test(data_of(run("29"))).runs.get())
    url = model.stored.get_absolute_url()
    editors = [Editor(model, user, visit(user, url)) for user in (world.tester, world.certifier)]
    for _ in range(STEPS):
        model.random.choice(editors).step()
        model.check_places()
    for editor in (editor for editor in editors if not editor.online):
        editor.go_offline_or_return()
        editor.settle()
    stored = model.check_places()
    for editor in editors:
        unsaved = re.findall(r"you typed “(\d+)”", editor.page.locator("#unsaved").text_content())
        assert {value for value, author in model.owed.items() if author is editor} <= stored | set(unsaved)
        editor.look()
        for table in TABLES:
            shows_stored = f"([table, rows]) => ({_AS_TEXT})(({_SHOWN})(table)) === ({_AS_TEXT})(rows)"
            editor.page.wait_for_function(shows_stored, arg=[table, [*model.rows(table), {}]])
    assert len(stored) > 3

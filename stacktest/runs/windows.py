"""A run's own entries, which every train and analyzer that sampled in it shares."""

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.editor.services import SheetUpdate, editing
from stacktest.errors import Refusal
from stacktest.runs.inheritance import Entries, WindowSheet, filled
from stacktest.runs.models import Run, RunWindow, Test


def window_for(test: Test, condition: str, number: int) -> RunWindow:
    return test.windows.get_or_create(condition=condition, number=number)[0]


def shareable(run: Run) -> Entries:
    """By sheet, what this one holds that belongs to the run as a whole."""
    sheet = {
        name: entry for name, entry in run.sheets.get("sheet", {}).items() if name in WindowSheet.specs()
    }
    if "barometric" not in sheet:
        sheet.pop("units", None)
    found = {"sheet": sheet, "process": filled(run.sheets.get("process", {}))}
    return {root: entries for root, entries in found.items() if entries} if run.has_window else {}


@transaction.atomic
def share(run: Run, user: User) -> None:
    """Moves a sheet's times and process data up to its run, so that they have one home."""
    window = window_for(run.test, run.condition, run.number)
    with editing(window, user) as shared, editing(run, user) as own:
        if window.has_entries:
            raise Refusal(f"{window} has entries of its own by now. Look at them first.")
        entries = shareable(run)
        write(shared, entries, f"taken from {run.series_title}")
        entries.get("sheet", {}).pop("units", None)
        cleared = {
            root: {name: [] if isinstance(entry, list) else "" for name, entry in fields.items()}
            for root, fields in entries.items()
        }
        write(own, cleared, f"moved to run {run.number} as a whole")


def write(sheets: SheetUpdate, entries: Entries, reason: str) -> None:
    for root, fields in entries.items():
        for name, entry in fields.items():
            if isinstance(entry, list):
                sheets.replace_table(f"{root}.{name}", entry, reason)
            else:
                sheets.set(f"{root}.{name}", entry)

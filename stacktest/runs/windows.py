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
    run.lock_for_editing()
    window = window_for(run.test, run.condition, run.number)
    with editing(window, user) as shared:
        if window.has_entries:
            raise Refusal(f"{window} has entries of its own by now. Look at them first.")
        run.refresh_from_db()
        if not shareable(run):
            raise Refusal(f"{run} has no times or process data to move.")
        write(shared, shareable(run), f"taken from {run.series_title}")
    for each in window.runs:
        with editing(each, user) as own:
            write(own, _repeats(each, window), f"moved to run {run.number} as a whole")


def _repeats(run: Run, window: RunWindow) -> Entries:
    """Blanks for the entries that say what the run says."""
    own, shared = shareable(run), window.sheets.get("sheet", {})
    times = {name for name, entry in own.get("sheet", {}).items() if entry == shared.get(name)} - {"units"}
    if run.sheet("sheet").units != window.sheet("sheet").units:
        times.discard("barometric")
    process = own.get("process", {}) if run.sheet("process") == window.sheet("process") else {}
    return {
        "sheet": dict.fromkeys(times, ""),
        "process": {name: [] if isinstance(entry, list) else "" for name, entry in process.items()},
    }


def earlier_window(window: RunWindow) -> RunWindow | None:
    """The run before it under its condition, or else the last of another condition."""
    begun = [other for other in window.test.windows.order_by("number") if other.has_entries]
    earlier = [
        other for other in begun if other.condition == window.condition and other.number < window.number
    ]
    return next(reversed(earlier or [other for other in begun if other.condition != window.condition]), None)


def continue_from_earlier(window: RunWindow, user: User) -> None:
    """Takes the day, the units and the parameters' names, where this run has none. Never a reading."""
    with editing(window, user) as sheets:
        source = earlier_window(window)
        if source is None:
            raise Refusal("There is no earlier run to copy from.")
        if window.has_entries:
            raise Refusal(f"{window} has entries of its own by now. Look at them first.")
        copied = {
            root: {
                name: entry
                for name, entry in entries.items()
                if source.sheet_classes()[root].specs()[name].kind in ("day", "choice")
            }
            for root, entries in source.sheets.items()
        }
        named: dict[str, Entries] = {}
        for row in (row for row in source.sheet("process").parameters if row.parameter):
            named.setdefault(row.parameter, {"parameter": row.parameter, "unit": row.unit or ""})
        if named:
            copied["process"]["parameters"] = list(named.values())
        write(sheets, copied, f"names copied from run {source.number}")


def write(sheets: SheetUpdate, entries: Entries, reason: str) -> None:
    for root, fields in entries.items():
        for name, entry in fields.items():
            if isinstance(entry, list):
                sheets.replace_table(f"{root}.{name}", entry, reason)
            else:
                sheets.set(f"{root}.{name}", entry)

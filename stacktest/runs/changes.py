"""What can be done to a run besides typing in it."""

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.run_sheets import RunSheet
from stacktest.editor.edits import editing
from stacktest.errors import Refusal
from stacktest.history.recording import record
from stacktest.runs.models import Run


@transaction.atomic
def set_aside(run: Run, user: User, reason: str) -> None:
    """An empty reason takes the run back into the results."""
    run.lock_for_editing()
    record(user, run, "Set aside" if reason else "Taken back into the results", run.set_aside, reason)
    run.set_aside = reason
    run.save(update_fields=["set_aside"])


@transaction.atomic
def remove(run: Run, user: User) -> None:
    run.lock_for_editing()
    run.refresh_from_db()
    if run.is_started:
        raise Refusal("A run with entries stays on the record. Set it aside, with the reason.")
    record(user, run, "Removed while empty")
    run.delete()


@transaction.atomic
def remove_series(run: Run, user: User) -> None:
    """For supporting runs that the plan laid out and the crew did not need. All go, or none."""
    for each in run.test.runs.filter(**run.series_fields):
        remove(each, user)


def lay_out_rows(run: Run, user: User, ports: int, points: int, repeats: int, minutes: str) -> None:
    tables = run.sheet("sheet").laid_out(ports, points, repeats, minutes)
    with editing(run, user) as sheets:
        for name, rows in tables.items():
            if any(set(row) - {"point", "minutes"} for row in sheets.rows(f"sheet.{name}")):
                raise Refusal("This table already holds readings. Insert or delete single rows instead.")
            sheets.replace_table(f"sheet.{name}", rows, "rows laid out")


def earlier_run(run: Run) -> Run | None:
    """The run of the same method at this location that was last worked on before this one."""
    earlier = run.test.runs.filter(location=run.location_id, method=run.method, series=run.series)
    return next((other for other in earlier.filter(pk__lt=run.pk).order_by("-pk") if other.is_started), None)


def copy_set_up(run: Run, user: User) -> None:
    """Fill in the equipment and set-up, never a reading, where this run has none of its own."""
    source = earlier_run(run)
    if source is None:
        raise Refusal("There is no earlier run to copy from.")
    entries = source.sheets.get("sheet", {})
    with editing(run, user) as sheets:
        own = run.sheets.get("sheet", {})
        if own and own.get("units", "english") != entries.get("units", "english"):
            raise Refusal(f"Run {source.number} is entered in other units than this run.")
        sheet_class = run.sheet_classes()["sheet"]
        assert issubclass(sheet_class, RunSheet)
        same_day = own.get("date") and own["date"] == entries.get("date")
        names = sheet_class.carried_over + (sheet_class.carried_within_a_day if same_day else ())
        for name in (name for name in names if entries.get(name) and not own.get(name)):
            if isinstance(entries[name], list):
                sheets.replace_table(f"sheet.{name}", entries[name], f"copied from run {source.number}")
            else:
                sheets.set(f"sheet.{name}", entries[name])

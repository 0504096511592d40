"""One file into many of a test's sheets: a laboratory's report, or a firm's own workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.methods import get_method
from stacktest.calc.sheets.values import as_text
from stacktest.errors import Refusal
from stacktest.formats.sheet_tables import (
    BatchResult,
    ImportResult,
    NamedSheet,
    WorkbookLayout,
    read_firm_workbook,
    read_lab_report,
    read_tabs,
)
from stacktest.history.services import record
from stacktest.imports.destinations import Destination
from stacktest.imports.models import Upload, WorkbookMap
from stacktest.imports.services import ImportPreview, digest, keep_original, refuse_unless_seen, store
from stacktest.runs.inheritance import WindowSheet
from stacktest.runs.models import Run, RunWindow, Test
from stacktest.runs.windows import window_for


@dataclass
class BatchPreview:
    upload: Upload
    place: Destination
    reading: BatchResult
    parts: list[ImportPreview] = field(default_factory=list)
    workbook_map: WorkbookMap | None = None

    @classmethod
    def of(cls, upload: Upload, place: Destination, answers: Mapping[str, str]) -> "BatchPreview":
        assert place.test
        runs = [run for run in place.test.runs.select_related("location") if run.has_window]
        windows = {(run.condition, run.number): _window(run) for run in runs}
        named = [_named(run, windows[run.condition, run.number]) for run in runs]
        if upload.table == Upload.LABORATORY:
            proposal = cls(upload, place, read_lab_report(upload.file.read(), upload.name, named, answers))
        else:
            proposal = cls(upload, place, BatchResult(answers))
            with proposal.reading.all_or_nothing():
                proposal._read_workbook(place.test, named)
        shared: dict[tuple[str, int], ImportResult] = {}
        with proposal.reading.all_or_nothing():
            for run in (run for run in runs if run.key in proposal.reading.sheets):
                at = (run.condition, run.number)
                proposal._move_up(run, windows[at], shared.setdefault(at, ImportResult({})))
        if proposal.reading.is_ready:
            for at, found in shared.items():
                proposal._add("window", windows[at], found)
            for run in (run for run in runs if run.key in proposal.reading.sheets):
                proposal._add("run", run, proposal.reading.sheets[run.key])
        return proposal

    def _read_workbook(self, test: Test, runs: list[NamedSheet]) -> None:
        tabs = read_tabs(self.upload.file.read(), self.upload.name)
        maps = {str(each.pk): each for each in maps_for(self.upload.uploaded_by, test)}
        if not maps:
            raise Refusal("Your firm has no map of a workbook for this test's methods yet.")
        layouts = {key: WorkbookLayout.model_validate(each.layout) for key, each in maps.items()}
        best = min(maps, key=lambda key: sorted(len(layouts[key].misfits(tab)) for tab in tabs))
        key = self.reading.choose("map", "Workbook map", {key: str(each) for key, each in maps.items()}, best)
        self.workbook_map = maps[key]
        self.reading.answers = maps[key].answers | dict(self.reading.answers)
        own = [run for run in runs if run.method == get_method(maps[key].method).title]
        read_firm_workbook(self.reading, tabs, self.upload.name, layouts[key], own)

    def _move_up(self, run: Run, window: RunWindow, shared: ImportResult) -> None:
        """Process data go to the run as a whole; so do its times and pressure, unless it has others."""
        fields, times = self.reading.sheets[run.key].fields, window.sheet("sheet")
        for path, text in list(fields.items()):
            root, name = path.split(".")
            has_own = name in run.sheets.get(root, {}) or path in run.rejected
            if root == "process":
                if shared.fields.setdefault(path, fields.pop(path)) != text:
                    label = window.sheet(root).specs()[name].label
                    raise Refusal(
                        f"Two tabs of {window} differ in “{label}”: {shared.fields[path]} and {text}."
                    )
                if has_own:
                    self.reading.note(f"{run} has process data of its own, which stay in effect for it.")
            elif name in WindowSheet.specs() and not has_own and path not in window.rejected:
                spec = WindowSheet.specs()[name]
                if times.unit_of(spec) != run.sheet(root).unit_of(spec):
                    continue
                if (as_text(getattr(times, name)) or shared.fields.setdefault(path, text)) == text:
                    del fields[path]
                else:
                    self.reading.note(
                        f"{run}: “{spec.label}” differs from the run's, so it goes on this sheet alone."
                    )

    def _add(self, kind: str, holder: Run | RunWindow, found: ImportResult) -> None:
        part = ImportPreview(
            self.upload, Destination(kind, holder, self.place.unit, self.place.test, ""), found
        )
        for path, text in list(found.fields.items()):
            root, name = path.split(".")
            if path not in holder.rejected and as_text(getattr(holder.sheet(root), name)) == text:
                del found.fields[path]
        for target in map(part.place.target, list(found.tables)):
            if target.analyte or self.upload.table == Upload.LABORATORY:
                part.join_present_rows(target, "keep")
        if found.fields or found.tables:
            self.parts.append(part)

    @property
    def outcome(self) -> str:
        return digest([(str(part.place.holder), part.outcome) for part in self.parts])

    @property
    def basis(self) -> str:
        return digest([part.basis for part in self.parts])


def maps_for(user: User, test: Test) -> list[WorkbookMap]:
    return list(
        WorkbookMap.objects.filter(organization=user.organization_id, method__in=test.runs.values("method"))
    )


@transaction.atomic
def apply_batch(proposal: BatchPreview, user: User, outcome: str, basis: str) -> None:
    """Every sheet or none, and only if they and what they replace are what the user saw."""
    refuse_unless_seen(proposal.reading.is_ready and proposal.outcome == outcome, proposal.basis == basis)
    for part, seen in [(part, part.basis) for part in proposal.parts]:
        if isinstance(window := part.place.holder, RunWindow):
            part.place.holder = window_for(window.test, window.condition, window.number)
        store(part, user, seen)
    keep_original(proposal.upload, proposal.place, user, "the test's runs")
    if proposal.workbook_map and (asked := proposal.reading.settings.get("elapsed")):
        WorkbookMap.objects.filter(pk=proposal.workbook_map.pk).update(answers={asked.key: asked.value})


@transaction.atomic
def save_map(workbook_map: WorkbookMap, user: User) -> None:
    others = WorkbookMap.objects.filter(organization=workbook_map.organization_id).exclude(pk=workbook_map.pk)
    if others.filter(name__iexact=workbook_map.name).exists():
        raise Refusal(f"Your firm has a map named “{workbook_map}” already. Choose another name.")
    workbook_map.answers = {}
    workbook_map.save()
    record(user, workbook_map, "Workbook map saved")


@transaction.atomic
def delete_map(workbook_map: WorkbookMap, user: User) -> None:
    record(user, workbook_map, "Workbook map deleted")
    workbook_map.delete()


def _window(run: Run) -> RunWindow:
    return run.window or RunWindow(test=run.test, condition=run.condition, number=run.number)


def _named(run: Run, window: RunWindow) -> NamedSheet:
    method, place = get_method(run.method).title, (run.location.name, run.condition)
    return NamedSheet(
        run.key, str(run), method, run.number, place, run.sheet("sheet"), window.sheet("process")
    )

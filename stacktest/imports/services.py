"""What an import would change, and making that change."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.calc.sheets.values import as_text
from stacktest.documents.services import attach
from stacktest.editor.services import editing
from stacktest.errors import Refusal
from stacktest.formats.sheet_tables import ImportResult, Rows, Target, read_rows, read_workbook
from stacktest.history.services import record
from stacktest.imports.destinations import Destination
from stacktest.imports.models import ColumnMapping, Upload
from stacktest.imports.rows import added_below, filled_in, present_rows

_SHOWN_ROWS = 60


class FieldChange(NamedTuple):
    label: str
    old: str
    new: str
    unit: str


class PreviewCell(NamedTuple):
    text: str
    replaces: str = ""
    is_unreadable: bool = False


class TableChange(NamedTuple):
    label: str
    headings: list[str]
    rows: list[list[PreviewCell]]  # the first of them, and any other in which a value is replaced
    total: int
    replaced: int  # how many rows go
    replaced_values: int  # in rows that stay
    lost: list[str]  # columns that hold entries now, and will hold none


@dataclass
class ImportPreview:
    upload: Upload
    place: Destination
    reading: ImportResult
    kept: dict[str, list[int | None]] = field(default_factory=dict)  # by table, as `replace_table` takes it

    @classmethod
    def of(cls, upload: Upload, place: Destination, answers: Mapping[str, str]) -> "ImportPreview":
        content = upload.file.read()
        if upload.table:
            target = place.target(upload.table)
            known = ColumnMapping.objects.filter(
                organization=upload.uploaded_by.organization_id, purpose=place.purpose(target)
            )
            remembered = dict(known.values_list("layout", "columns"))
            reading = read_rows(content, upload.name, target, answers, remembered)
        else:
            reading = read_workbook(content, upload.name, place.sheets(), answers, place.zone, place.made_for)
        proposal = cls(upload, place, reading)
        for path in [upload.table] if upload.table else list(reading.tables):
            proposal._ask_about_present_rows(target := place.target(path))
            if target.is_log:
                proposal._offer_to_clear_average(target)
        return proposal

    def _ask_about_present_rows(self, target: Target) -> None:
        present, _ = present_rows(self.place.holder, target)
        if not present:
            return
        key, label = "present", "The rows there now"
        if not self.upload.table:
            key, label = f"present:{target.path}", f"{target.spec.label}: the rows there now"
        choices = {"replace": "Replace them", "keep": "Keep them, and fill in the rows that match"}
        if not target.analyte:
            choices["add"] = "Keep them, and add below"
        choice = self.reading.choose(key, label, choices, self._usual_choice(target))
        if choice != "replace" and self.reading.is_ready:
            self.join_present_rows(target, choice)

    def join_present_rows(self, target: Target, how: str) -> None:
        present, new = present_rows(self.place.holder, target)[0], self.reading.tables[target.path]
        joined = filled_in(target, present, new) if how == "keep" else added_below(present, new)
        self.reading.tables[target.path] = [row.texts for row in joined]
        self.kept[target.path] = [row.source for row in joined]

    def _offer_to_clear_average(self, target: Target) -> None:
        """A typed average is used in place of the log's."""
        typed, path = getattr(target.sheet, "average", None), "sheet.average"
        if typed is None or path in self.reading.fields:
            return
        label = f"A run average of {as_text(typed)} is typed on the sheet"
        choices = {
            "clear": "Clear it, and average this log",
            "keep": "Keep it, in place of this log's average",
        }
        if self.reading.choose("average", label, choices, "clear") == "clear" and self.reading.is_ready:
            self.reading.fields[path] = ""

    def _usual_choice(self, target: Target) -> str:
        if self.place.kind == "unit":
            return "keep" if target.analyte or not self.upload.table else "add"
        return "replace" if self.upload.table or target.is_log else "keep"

    @property
    def outcome(self) -> str:
        """Stands for what would be stored."""
        return digest(self.reading.fields, self.reading.tables, self.kept)

    @property
    def basis(self) -> str:
        """Stands for what would be replaced, and for the units in which the new entries would be read."""
        holder, found = self.place.holder, []
        for path in (*self.reading.fields, *self.reading.tables):
            root, name = path.split(".")
            entries = holder.sheets.get(root, {})
            settings = {key: value for key, value in entries.items() if key.endswith(("unit", "units"))}
            rejected = {
                cell: why for cell, why in holder.rejected.items() if f"{cell}.".startswith(f"{path}.")
            }
            found.append((entries.get(name) or None, settings, rejected))
        return digest(found)

    def field_changes(self) -> list[FieldChange]:
        sheets, changes = self.place.sheets(), []
        for path, text in self.reading.fields.items():
            root, name = path.split(".")
            sheet, spec = sheets[root], sheets[root].specs()[name]
            old, labels = as_text(getattr(sheet, name)), spec.choices or {}
            old = self.place.holder.rejected.get(path, {}).get("text", old)
            unit = self.reading.fields.get(f"{root}.{spec.unit_field}") or sheet.unit_of(spec)
            changes.append(FieldChange(spec.label, labels.get(old, old), labels.get(text, text), unit))
        return changes

    def table_changes(self) -> list[TableChange]:
        changes = []
        for path, rows in self.reading.tables.items():
            target = self.place.target(path)
            root = path.partition(".")[0]
            units = {name: text for name in ("unit",) if (text := self.reading.fields.get(f"{root}.{name}"))}
            target = Target(path, target.sheet.model_copy(update=units))
            changes.append(self._table_change(target, rows))
        return changes

    def _table_change(self, target: Target, rows: Rows) -> TableChange:
        present, unreadable = present_rows(self.place.holder, target)
        sources = self.kept.get(target.path, [None] * len(rows))
        cells = [
            _cells(row, {}, {}) if source is None else _cells(row, present[source], unreadable[source])
            for row, source in zip(rows, sources, strict=True)
        ]
        names = [name for name in target.columns if any(name in row for row in cells)]
        table = [[row.get(name, PreviewCell("")) for name in names] for row in cells]
        held = {name for row in (*present, *unreadable) for name in row}
        return TableChange(
            target.spec.label,
            [target.heading(name) for name in names],
            [row for at, row in enumerate(table) if at < _SHOWN_ROWS or any(cell.replaces for cell in row)],
            len(rows),
            0 if target.path in self.kept else len(present),
            sum(bool(cell.replaces) for row in table for cell in row),
            [spec.label for name, spec in target.columns.items() if name in held and name not in names],
        )


@transaction.atomic
def apply_import(proposal: ImportPreview, user: User, outcome: str, basis: str) -> None:
    """Store all of it or none, and only if it and what it replaces are what the user saw."""
    upload, place, reading = proposal.upload, proposal.place, proposal.reading
    refuse_unless_seen(is_same_outcome=reading.is_ready and proposal.outcome == outcome)
    store(proposal, user, basis)
    keep_original(upload, place, user, place.crumbs[-1].text)
    if upload.table:
        ColumnMapping.objects.update_or_create(
            organization=user.organization,
            purpose=place.purpose(place.target(upload.table)),
            layout=reading.layout,
            defaults={"columns": reading.mapping},
        )


def refuse_unless_seen(is_same_outcome: bool = True, is_same_basis: bool = True) -> None:
    if not is_same_outcome:
        raise Refusal("Nothing is imported yet: the preview has changed. Look it over, then import.")
    if not is_same_basis:
        raise Refusal(
            "Nothing is imported yet: someone changed these entries after your preview. "
            "Look at the sheet before you replace them."
        )


def store(proposal: ImportPreview, user: User, basis: str) -> None:
    reason = f"imported from {proposal.upload.name[:80]}"
    with editing(proposal.place.holder, user) as sheets:
        refuse_unless_seen(is_same_basis=proposal.basis == basis)
        for path, text in proposal.reading.fields.items():
            sheets.set(path, text)
        for path, rows in proposal.reading.tables.items():
            sheets.replace_table(path, rows, reason, proposal.kept.get(path))


def keep_original(upload: Upload, place: Destination, user: User, into: str) -> None:
    if not Upload.objects.filter(pk=upload.pk, imported_at=None).update(imported_at=timezone.now()):
        raise Refusal("This file has been imported already.")
    if place.test:
        attach(
            place.test,
            user,
            upload.name,
            upload.file.read(),
            topic="original",
            description=f"Imported into {into}"[:300],
            confidential=upload.confidential,
        )
    else:
        record(user, place.holder, "Imported a file", new=f"{upload.name} (SHA-256 {upload.file_id})")


def _cells(
    row: dict[str, str], present: dict[str, str], unreadable: dict[str, str]
) -> dict[str, PreviewCell]:
    before = present | unreadable
    cells = {name: PreviewCell(text, is_unreadable=True) for name, text in unreadable.items()}
    for name, text in row.items():
        cells[name] = PreviewCell(text, "" if before.get(name) == text else before.get(name, ""))
    return cells


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

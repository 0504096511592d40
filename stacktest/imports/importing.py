"""What an import would change, and making that change."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils import timezone

from stacktest.accounts.models import User
from stacktest.calc.sheets.values import as_text
from stacktest.documents.attaching import attach
from stacktest.editor.edits import editing
from stacktest.errors import Refusal
from stacktest.formats.sheet_tables import Reading, Rows, Target, read_rows, read_workbook
from stacktest.history.recording import record
from stacktest.imports.models import ColumnMapping, Upload
from stacktest.imports.places import Place

_SHOWN_ROWS = 60


class FieldChange(NamedTuple):
    label: str
    old: str
    new: str
    unit: str


class TableChange(NamedTuple):
    label: str
    headings: list[str]
    rows: list[list[str]]  # the first of them
    total: int
    replaced: int  # how many rows go
    lost: list[str]  # columns that hold entries now, and will hold none


@dataclass
class Proposal:
    upload: Upload
    place: Place
    reading: Reading
    keeps_rows: bool = False

    @classmethod
    def of(cls, upload: Upload, place: Place, answers: Mapping[str, str]) -> "Proposal":
        content = upload.file.read()
        if not upload.table:
            return cls(
                upload, place, read_workbook(content, upload.name, place.sheets(), answers, place.zone)
            )
        target = place.target(upload.table)
        known = ColumnMapping.objects.filter(
            organisation=upload.uploaded_by.organisation_id, purpose=place.purpose(target)
        )
        reading = read_rows(
            content, upload.name, target, answers, dict(known.values_list("layout", "columns"))
        )
        proposal = cls(upload, place, reading)
        if present := _present_rows(target):
            keep = "Keep them, and fill in by analyte" if target.analyte else "Keep them, and add below"
            default = "keep" if place.kind == "unit" else "replace"
            choices = {"replace": "Replace them", "keep": keep}
            proposal.keeps_rows = reading.choose("present", "The rows there now", choices, default) == "keep"
            if proposal.keeps_rows and reading.is_ready:
                reading.tables[target.path] = _joined(target, present, reading.tables[target.path])
        return proposal

    @property
    def outcome(self) -> str:
        """Stands for what would be stored."""
        return _digest(self.reading.fields, self.reading.tables)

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
        return _digest(found)

    def field_changes(self) -> list[FieldChange]:
        sheets, changes = self.place.sheets(), []
        for path, text in self.reading.fields.items():
            root, name = path.split(".")
            sheet, spec = sheets[root], sheets[root].specs()[name]
            old, labels = as_text(getattr(sheet, name)), spec.choices or {}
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
            present = [] if self.keeps_rows else _present_rows(target)
            names = [name for name in target.columns if any(name in row for row in rows)]
            lost = [
                name for name in target.columns if name not in names and any(name in row for row in present)
            ]
            changes.append(
                TableChange(
                    target.spec.label,
                    [target.heading(name) for name in names],
                    [[row.get(name, "") for name in names] for row in rows[:_SHOWN_ROWS]],
                    len(rows),
                    len(present),
                    [target.columns[name].label for name in lost],
                )
            )
        return changes


def carry_out(proposal: Proposal, user: User, outcome: str, basis: str) -> None:
    """Store all of it or none, and only if it and what it replaces are what the user saw."""
    upload, place, reading = proposal.upload, proposal.place, proposal.reading
    if not reading.is_ready or proposal.outcome != outcome:
        raise Refusal("Nothing is imported yet: the preview has changed. Look it over, then import.")
    with editing(place.holder, user) as sheets:
        if proposal.basis != basis:
            raise Refusal(
                "Nothing is imported yet: someone changed these entries after your preview. "
                "Look at the sheet before you replace them."
            )
        if not Upload.objects.filter(pk=upload.pk, imported_at=None).update(imported_at=timezone.now()):
            raise Refusal("This file has been imported already.")
        for path, text in reading.fields.items():
            sheets.set(path, text)
        for path, rows in reading.tables.items():
            sheets.replace_table(path, rows, f"imported from {upload.name[:80]}")
        if place.test:
            attach(
                place.test, user, upload.name, upload.file.read(), topic="original",
                description=f"Imported into {place.crumbs[-1].text}"[:300], confidential=upload.confidential,
            )  # fmt: skip
        else:
            record(user, place.holder, "Imported a file", new=f"{upload.name} (SHA-256 {upload.file_id})")
        if upload.table:
            ColumnMapping.objects.update_or_create(
                organisation=user.organisation,
                purpose=place.purpose(place.target(upload.table)),
                layout=reading.layout,
                defaults={"columns": reading.mapping},
            )


def _present_rows(target: Target) -> Rows:
    rows = [
        {name: as_text(value) for name, value in row if value is not None and name in row.model_fields_set}
        for row in getattr(target.sheet, target.name)
    ]
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _joined(target: Target, present: Rows, new: Rows) -> Rows:
    def identity(row: dict[str, str]) -> tuple[str | None, ...]:
        return row.get(target.analyte), row.get("unit")

    by_analyte = {identity(row): row for row in present} if target.analyte else {}
    for row in new:
        if identity(row) in by_analyte:
            by_analyte[identity(row)].update(row)
        else:
            present.append(row)
    return present


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

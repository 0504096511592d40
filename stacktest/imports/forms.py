import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django import forms

from stacktest.calc.methods.shared.metering import METER_READ
from stacktest.calc.sheets import Sheet, Spec
from stacktest.calc.trace.unit_text import unit_text
from stacktest.formats.sheet_tables.workbook_layout import (
    METER_CELL,
    MappedCell,
    MappedTable,
    Position,
    WorkbookLayout,
    mappable_fields,
    mappable_tables,
    units_for,
)
from stacktest.web.forms import UploadField


class UploadForm(forms.Form):
    file = UploadField(max_length=255)
    confidential = forms.BooleanField(
        label="The file holds confidential business information",
        required=False,
        help_text="It is then left out of the public package. Emission data cannot be confidential.",
    )


@dataclass
class MapSection:
    title: str
    lines: list[list[forms.BoundField]] = field(default_factory=list)  # a cell or column, and its unit

    @property
    def is_used(self) -> bool:
        return any(line[0].value() or line[0].errors for line in self.lines)


class WorkbookMapForm(forms.Form):
    """A cell for each field of a method's sheet; rows and column letters for each of its tables."""

    name = forms.CharField(label="Name of this map", max_length=100)

    def __init__(self, data: Any, sheets: Mapping[str, Sheet], name: str, layout: WorkbookLayout) -> None:
        super().__init__(data, initial={"name": name})
        self._sections: dict[str, MapSection] = {}
        self._cells, self._targets = list(mappable_fields(sheets)), mappable_tables(sheets["sheet"])
        for path, spec in mappable_fields(sheets).items():
            root = path.partition(".")[0]
            title = spec.section or ("Run" if root == "sheet" else "Process data")
            self._add(title, path, spec.label, layout.cells.get(path), spec, sheets[root].specs())
        for target in self._targets:
            title, table = f"Table: {target.spec.label}", layout.tables.get(target.path)
            rows = MappedCell(at=f"{table.first_row}-{table.last_row}") if table else None
            self._add(title, target.path, "Rows, such as 15-39", rows)
            mapped = table.columns if table else {}
            for column, spec in target.columns.items():
                self._add(
                    title,
                    f"{target.path}.{column}",
                    f"Column: {spec.label}",
                    mapped.get(column),
                    spec,
                    target.sheet.specs() | target.columns,
                )
            if target.is_traverse:
                self._add(title, f"{target.path}.port", "Column: Port, if apart", mapped.get("port"))
            if target.is_traverse and "meter_read" in target.sheet.specs():
                self.fields["meter_read"] = _select("The meter is read", METER_READ)
                self.initial["meter_read"] = layout.meter_read
                self._sections[title].lines.append([self["meter_read"]])
                label = "Cell of the first or last meter reading, if outside the rows"
                self._add(title, METER_CELL, label, layout.cells.get(METER_CELL), target.columns["meter"])
                self._cells.append(METER_CELL)

    @property
    def sections(self) -> list[MapSection]:
        return sorted(self._sections.values(), key=lambda section: not section.is_used)

    def _add(
        self,
        title: str,
        path: str,
        label: str,
        mapped: MappedCell | None,
        spec: Spec | None = None,
        beside: Mapping[str, Spec] | None = None,
    ) -> None:
        widget = forms.TextInput({"class": "form-control form-control-sm", "autocomplete": "off"})
        self.fields[path] = forms.CharField(label=label, max_length=20, required=False, widget=widget)
        self.initial[path] = mapped.at if mapped else ""
        line = [self[path]]
        if spec and (units := units_for(spec, beside or {})):
            self.fields[f"{path}:unit"] = _select(
                f"Unit of {label}", {unit: unit_text(unit) for unit in units}
            )
            # Weights, and whatever a label gives in a unit that is not known, are for a person to settle.
            usual = "" if spec.unit_field or spec.kind == "lab" else spec.unit
            given = mapped.unit if mapped else ""
            self.initial[f"{path}:unit"] = given if given in units else "" if given else usual
            line.append(self[f"{path}:unit"])
        self._sections.setdefault(title, MapSection(title)).lines.append(line)

    def clean(self) -> None:
        cells = {path: cell for path in self._cells if (cell := self._cell(path))}
        tables = {}
        for target in self._targets:
            has_units = bool(self.cleaned_data.get(f"{target.path}.unit"))
            paths = {name: f"{target.path}.{name}" for name in (*target.columns, "port")}
            columns = {
                name: cell
                for name, path in paths.items()
                if (cell := self._cell(path, is_column=True, has_units=has_units))
            }
            rows = re.fullmatch(
                r"([1-9]\d{0,4}) *[-–:] *(\d{1,5})", self.cleaned_data.get(target.path, ""), re.ASCII
            )
            if columns and rows and int(rows[1]) <= int(rows[2]):
                tables[target.path] = MappedTable(
                    first_row=int(rows[1]), last_row=int(rows[2]), columns=columns
                )
            elif columns or self.cleaned_data.get(target.path):
                self.add_error(
                    target.path, "Give the first and last row of the readings, and at least one column."
                )
            letters = [cell.at for cell in columns.values()]
            for name in (name for name, cell in columns.items() if letters.count(cell.at) > 1):
                self.add_error(paths[name], "This column is mapped twice.")
            if "meter" in columns and "meter_read" in self.fields and not self.cleaned_data.get("meter_read"):
                self.add_error("meter_read", "Say when the meter is read.")
        if not (cells or tables or self.errors):
            self.add_error(None, "Map at least one cell or table.")
        self.layout = WorkbookLayout(
            cells=cells, tables=tables, meter_read=self.cleaned_data.get("meter_read", "")
        )

    def _cell(self, path: str, is_column: bool = False, has_units: bool = False) -> MappedCell | None:
        if not (text := self.cleaned_data.get(path, "").upper().replace("$", "")):
            return None
        try:
            Position.of(f"{text}1" if is_column and text.isalpha() else "" if is_column else text)
        except ValueError as error:
            self.add_error(path, "Name a column, such as C." if is_column else str(error))
            return None
        unit = self.cleaned_data.get(f"{path}:unit", "")
        if f"{path}:unit" in self.fields and not (unit or has_units):
            self.add_error(path, "Choose the unit that the workbook has it in.")
        return MappedCell(at=text, unit=unit)


def _select(label: str, choices: Mapping[str, str]) -> forms.ChoiceField:
    widget = forms.Select({"class": "form-select form-select-sm", "aria-label": label})
    return forms.ChoiceField(
        label=label, choices=[("", "Choose…"), *choices.items()], required=False, widget=widget
    )

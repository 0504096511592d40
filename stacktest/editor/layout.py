"""Lays a record's sheets out as sections of crispy fields and grids."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from crispy_forms.bootstrap import AppendedText
from crispy_forms.layout import Div, Field
from django import forms
from django.utils.html import format_html

from stacktest.calc.sheets import Sheet, Spec
from stacktest.editor.addresses import Address
from stacktest.editor.models import SheetHolder
from stacktest.editor.rows import RowIds
from stacktest.web.forms import laid_out

Choices = Sequence[tuple[str, str]]
NUMERIC = ("number", "whole", "lab")


class Column(NamedTuple):
    name: str
    spec: Spec
    unit: str
    choices: Choices
    depends_on: str

    @property
    def keypad(self) -> bool:
        return _suits_keypad(self.spec)


class Cell(NamedTuple):
    path: str
    text: str
    column: Column

    @property
    def choices(self) -> Choices:
        return _with(self.text, self.column.choices)


@dataclass
class Grid:
    path: str
    spec: Spec
    columns: list[Column]
    rows: list[list[Cell]]


@dataclass
class Section:
    title: str
    form: forms.Form | None = None
    grids: list[Grid] = field(default_factory=list)
    folded: bool = False


class Sheets:
    """What a page shows of a record's sheets. `shows(sheet name, field name)` picks the fields."""

    def __init__(
        self, holder: SheetHolder, sheets: Mapping[str, Sheet], shows: Callable[[str, str], bool]
    ) -> None:
        self.holder, self.sheets, self._shows = holder, sheets, shows

    def shown(self, root: str) -> dict[str, dict[str, Spec]]:
        """Fields by section. One that is not at its default is always shown: it may bear on the results."""
        sheet = self.sheets[root]
        stored, fields = self.holder.sheets.get(root, {}), type(sheet).model_fields
        given = {name for name in fields if stored.get(name) and getattr(sheet, name) != fields[name].default}
        sections = {
            title: {
                name: spec
                for name, spec in specs.items()
                if self._shows(root, name) or name in given or f"{root}.{name}" in self.holder.rejected
            }
            for title, specs in sheet.sections().items()
        }
        if not any(name != "units" for specs in sections.values() for name in specs):
            return {}
        return {title: specs for title, specs in sections.items() if specs}

    def specs(self) -> list[tuple[str, Sheet, str, Spec]]:
        return [
            (f"{root}.{name}", sheet, name, spec)
            for root, sheet in self.sheets.items()
            for specs in self.shown(root).values()
            for name, spec in specs.items()
        ]

    def texts(self) -> dict[str, str]:
        """Every cell that is not empty."""
        found = {}
        for path, sheet, name, spec in self.specs():
            if spec.kind != "table":
                found[path] = spec.cell_text(getattr(sheet, name))
                continue
            columns = sheet.row_class(name).specs()
            for index, row in enumerate(getattr(sheet, name)):
                found |= {
                    f"{path}.{index}.{key}": columns[key].cell_text(value, in_table=True)
                    for key, value in row
                }
        found |= {path: problem["text"] for path, problem in self.holder.rejected.items()}
        return {path: text for path, text in found.items() if text}

    def row_ids(self) -> dict[str, list[str]]:
        tables = (path for path, _, _, spec in self.specs() if spec.kind == "table")
        return {table: RowIds(self.holder, table).order for table in tables}

    def inapplicable(self) -> list[str]:
        return [
            path
            for path, sheet, _, spec in self.specs()
            if not sheet.applies(spec) and path not in self.holder.rejected
        ]

    def shape(self) -> str:
        """Changes whenever the page must be drawn afresh: its fields, columns or units changed."""
        parts = []
        for path, sheet, name, spec in self.specs():
            columns = _columns(path, sheet, name, ()) if spec.kind == "table" else []
            parts += [name, sheet.unit_label(spec), *(f"{column.name}{column.unit}" for column in columns)]
        return f"{zlib.crc32('|'.join(parts).encode()):x}"

    def sections(self, titles: Mapping[str, str], runs: Choices, folds: Sequence[str]) -> list[Section]:
        """`titles` names each sheet's untitled section; those in `folds` stay closed while empty."""
        texts, sections = self.texts(), []
        for root, sheet in self.sheets.items():
            for title, specs in self.shown(root).items():
                section = Section(title or titles.get(root, ""))
                plain = {name: spec for name, spec in specs.items() if spec.kind != "table"}
                section.form = _form(root, sheet, plain, texts, runs) if plain else None
                for name in (name for name in specs if name not in plain):
                    section.grids.append(_grid(f"{root}.{name}", sheet, name, texts, runs))
                stored = self.holder.sheets.get(root, {})
                section.folded = section.title in folds and not any(stored.get(name) for name in specs)
                sections.append(section)
        return sections


def _choices(spec: Spec, runs: Choices) -> Choices:
    if spec.kind == "yes_no":
        return [("", ""), ("yes", "Yes"), ("no", "No")]
    if spec.kind == "run":
        return [("", "Automatic"), *runs]
    return [("", ""), *spec.choices.items()] if spec.choices else ()


def _with(text: str, choices: Choices) -> Choices:
    """A pasted text that is none of the choices must still show."""
    return choices if text in dict(choices) else [*choices, (text, text)]


def _depends_on(address: Address) -> str:
    """For the page's script: the paths of fields, and the names of columns in the same row."""
    return " ".join(cell.column or cell.path for cell in address.depends_on())


def _columns(path: str, sheet: Sheet, name: str, runs: Choices) -> list[Column]:
    specs, table = sheet.row_class(name).specs(), Address(type(sheet), path.partition(".")[0], name)
    return [
        Column(
            column,
            spec,
            "" if spec.unit_field in specs else sheet.unit_label(spec),
            _choices(spec, runs),
            _depends_on(table.at(0, column)),
        )
        for column, spec in specs.items()
        if sheet.applies(spec)
    ]


def _grid(path: str, sheet: Sheet, name: str, texts: Mapping[str, str], runs: Choices) -> Grid:
    spec, columns = sheet.specs()[name], _columns(path, sheet, name, runs)
    rows = [
        [Cell(cell := f"{path}.{row}.{column.name}", texts.get(cell, ""), column) for column in columns]
        for row in range(min(len(getattr(sheet, name)) + 1, spec.most_rows))
    ]
    return Grid(path, spec, columns, rows)


def _form(
    root: str, sheet: Sheet, specs: Mapping[str, Spec], texts: Mapping[str, str], runs: Choices
) -> forms.Form:
    form, layout = forms.Form(initial=dict(texts)), []
    # The choice of units comes last: it is seldom touched.
    for name, spec in sorted(specs.items(), key=lambda item: item[0] == "units"):
        path, unit = f"{root}.{name}", sheet.unit_label(spec)
        label = format_html('{}<span class="visually-hidden">, {}</span>', spec.label, unit)
        widget = _widget(spec, path, texts.get(path, ""), runs)
        widget.attrs["data-depends-on"] = _depends_on(Address(type(sheet), root, name))
        form.fields[path] = forms.CharField(
            label=label if unit else spec.label, help_text=spec.help, required=False, widget=widget
        )
        wide = spec.long or len(spec.label) > 45 or any(len(text) > 22 for _, text in _choices(spec, runs))
        options = {"wrapper_class": "whole" if spec.long else "wide" if wide else ""}
        layout.append(AppendedText(path, unit, **options) if unit else Field(path, **options))
    form.helper = laid_out(Div(*layout, css_class="fields"))  # type: ignore[attr-defined]
    return form


def _widget(spec: Spec, path: str, text: str, runs: Choices) -> forms.Widget:
    attributes: dict[str, Any] = {"data-cell": True, "autocomplete": "off"}
    if choices := _choices(spec, runs):
        return forms.Select(attributes, _with(text, choices))
    if spec.long:
        return forms.Textarea(attributes | {"rows": 3})
    if spec.kind == "day":
        attributes["type"] = "date"
    elif spec.kind == "clock":
        attributes["placeholder"] = "HH:MM"
    elif spec.kind in NUMERIC:
        attributes["class"] = "numeric"
    if _suits_keypad(spec):
        attributes["inputmode"] = "decimal"
    if spec.suggestions:
        attributes["data-suggestions"] = "\n".join(spec.suggestions)
    return forms.TextInput(attributes)


def _suits_keypad(spec: Spec) -> bool:
    """A tablet's number pad has no minus and no "<", so it suits only plain positive numbers."""
    floor = spec.at_least if spec.above is None else spec.above
    return spec.kind in ("number", "whole") and floor is not None and floor >= 0

"""What a sheet says about each of its fields: label, unit, bounds and the names it goes by."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

from stacktest.calc.reference.pollutants import SUBSTANCES
from stacktest.calc.sheets.values import LabValue, as_text, us_dates
from stacktest.calc.trace.terms import exact
from stacktest.calc.trace.unit_text import unit_text

FieldKind = Literal[
    "number", "whole", "lab", "text", "pollutant", "choice", "yes_no", "day", "clock", "run", "table"
]


@dataclass(frozen=True)
class Spec:
    kind: FieldKind
    label: str
    symbol: str = ""
    unit: str = ""  # the unit that equations receive; a metric sheet is typed in its counterpart
    unit_field: str = ""  # or: the field beside it, or on its sheet, that holds the unit
    section: str = ""
    help: str = ""
    at_least: float | None = None  # impossible values are refused; bounds apply to the number as typed
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    usual: tuple[float, float] | None = None  # in `unit`; a value outside draws a warning
    choices: Mapping[str, str] | None = None
    suggestions: Sequence[str] = ()  # offered for a text, which may still be anything
    aliases: Sequence[str] = ()  # column headings that an import recognizes
    when: Callable[[Any], bool] | None = None  # given the sheet: does the field apply?
    overrides: bool = False  # stands in for a value that a method could work out
    public: bool = False  # emission data or a standard on a rule's sheet: it cannot be claimed confidential
    names_unit: bool = False  # its text is a unit
    long: bool = False
    template: str = ""  # a table's own layout, in place of the plain grid
    most_rows: int = 2000

    do_not_call_in_templates = True

    def __call__(self, schema: dict[str, Any]) -> None:
        """Pydantic's hook for the JSON Schema; it also lets the field carry this spec."""
        if self.unit:
            schema["x-unit"] = self.unit
        if self.choices is not None:
            schema["enum"] = [*dict.fromkeys([*self.choices, *map(unit_text, self.choices)]), None]

    def cell_text(self, value: Any, in_table: bool = False) -> str:
        """A value as its cell shows it. Outside a table, a date goes to the browser's own date field."""
        if in_table and self.kind == "day":
            return us_dates(as_text(value))
        return unit_text(as_text(value)) if self.names_unit else as_text(value)

    def shown(self, value: Any) -> str:
        """A value as a document prints it."""
        if self.kind == "day" and value:
            return f"{value:%m/%d/%Y}"
        return (self.choices or {}).get(value) or self.cell_text(value)

    def admit(self, value: Any) -> None:
        """Raise ValueError, in the user's words, for a value that the field cannot hold."""
        if self.choices is not None and value not in self.choices:
            raise ValueError(f"Choose one of: {', '.join(map(unit_text, self.choices))}.")
        if self.kind == "table" and len(value) > self.most_rows:
            raise ValueError(f"A table holds at most {self.most_rows:,} rows.")
        amount = value.value if isinstance(value, LabValue) else value
        if self.at_least is not None and amount < exact(self.at_least):
            raise ValueError(
                "Cannot be negative." if self.at_least == 0 else f"Must be at least {self.at_least}."
            )
        if self.above is not None and amount <= exact(self.above):
            raise ValueError(f"Must be more than {self.above}.")
        if self.at_most is not None and amount > exact(self.at_most):
            raise ValueError(f"Cannot be more than {self.at_most}.")
        if self.below is not None and amount >= exact(self.below):
            raise ValueError(f"Must be less than {self.below}.")


def _field(spec: Spec, default: Any) -> Any:
    return Field(default, title=spec.label, description=spec.help or None, json_schema_extra=spec)


def number(label: str, symbol: str, unit: str = "", *, default: str | None = None, **more: Any) -> Any:
    return _field(Spec("number", label, symbol, unit, **more), None if default is None else exact(default))


def whole(label: str, symbol: str = "n", *, default: int | None = None, **more: Any) -> Any:
    return _field(Spec("whole", label, symbol, **more), default)


def lab(label: str, symbol: str, unit: str = "", *, at_least: float | None = 0, **more: Any) -> Any:
    return _field(Spec("lab", label, symbol, unit, at_least=at_least, **more), None)


def unit_name(label: str, suggestions: Sequence[str], **more: Any) -> Any:
    return text(label, names_unit=True, suggestions=[unit_text(each) for each in suggestions], **more)


def text(label: str, **more: Any) -> Any:
    return _field(Spec("text", label, **more), None)


def pollutant(label: str = "Pollutant", **more: Any) -> Any:
    more.setdefault("suggestions", [substance.name for substance in SUBSTANCES])
    more.setdefault("aliases", ("analyte", "compound", "parameter", "element", "CAS"))
    return _field(Spec("pollutant", label, **more), None)


def choice(
    label: str, choices: Mapping[str, str] | Sequence[str], *, default: str | None = None, **more: Any
) -> Any:
    labels = choices if isinstance(choices, Mapping) else {key: unit_text(key) for key in choices}
    return _field(Spec("choice", label, choices=labels, **more), default)


def yes_no(label: str, *, default: bool | None = None, **more: Any) -> Any:
    return _field(Spec("yes_no", label, **more), default)


def day(label: str, **more: Any) -> Any:
    return _field(Spec("day", label, **more), None)


def clock(label: str, **more: Any) -> Any:
    return _field(Spec("clock", label, **more), None)


def run_reference(label: str, **more: Any) -> Any:
    return _field(Spec("run", label, **more), None)


def table(label: str, **more: Any) -> Any:
    return _field(Spec("table", label, **more), ())

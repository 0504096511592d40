"""The test as it is put together from an ERT file's rows."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product
from typing import Any

from pydantic import ValidationError

from stacktest.calc.inputs.testdata import MOST_RUNS
from stacktest.calc.methods import get_method
from stacktest.calc.sheets import Sheet
from stacktest.errors import Refusal
from stacktest.formats.ert.filing import FiledResult
from stacktest.formats.ert.names import read_pollutant, read_run
from stacktest.formats.ert.reader.document import Document, Row
from stacktest.formats.ert.units import read_unit
from stacktest.formats.testfile import plain_message

MOST_LOCATIONS = 200
MOST_ROWS_OF_A_RUN = 2000
Key = tuple[str, str, str]  # location, method and run number, as filed but in lower case


@dataclass(eq=False)
class DraftRun:
    id: str
    method: str
    location: str
    condition: str
    series: str
    number: int
    key: Key
    where: str
    sheet: dict[str, Any]
    process_run: str = ""
    void_reason: str = ""
    pollutant: str | None = None  # of a method that measures just one
    process: dict[str, Any] = field(default_factory=dict)

    @property
    def place(self) -> tuple[str, str, int]:
        """Runs of one place were made together."""
        return self.location, self.condition, self.number

    def takes(self, name: str) -> bool:
        return name in get_method(self.method).sheet_class.specs()

    def fill(self, **values: Any) -> None:
        self.sheet.update({name: value for name, value in values.items() if value not in (None, "")})


class Draft:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.locations: dict[str, dict[str, Any]] = {}  # by lower-case name
        self.runs: list[DraftRun] = []
        self.limits: list[dict[str, Any]] = []
        self.other_materials: set[str] = set()  # process parameters that are not the production rate
        self.results: list[FiledResult] = []
        self.targets: dict[tuple[str, str], list[str]] = defaultdict(list)  # pollutants, by place and method
        # Runs by their keys, and by each pattern of those in which None stands for any.
        self._index: dict[tuple[str | None, ...], list[DraftRun]] = defaultdict(list)
        self._taken: set[tuple[str, str, str, str, int]] = set()

    def add_location(self, name: str, **details: Any) -> None:
        if len(self.locations) == MOST_LOCATIONS:
            raise Refusal(f"This file has more than {MOST_LOCATIONS} locations.")
        self.locations[name.lower()] = {"name": name[:100], "role": "outlet", "sheet": {}, **details}
        if len({place["name"] for place in self.locations.values()}) < len(self.locations):
            raise Refusal(
                f"Two locations have names that begin with the same 100 characters: “{name[:40]}…”."
            )

    def add_run(self, row: Row, method: str, *, series: str = "") -> DraftRun:
        """The run that a header row describes. One that repeats another's key is kept, in its own series."""
        location, label = self._location(row), _run_label(row)
        number, condition, own_series = read_run(label)
        series = " ".join(dict.fromkeys(filter(None, [series, own_series])))[:40].strip()
        if number is None:
            free = (n for n in range(1, 1000) if (location, condition, method, series, n) not in self._taken)
            number = next(free, 1)
            row.note(f"Its run number, “{label}”, is not one from 1 to 999. It became run {number}.")
        key, name = (location, row.text("Method").lower(), label.lower()), self.locations[location]["name"]
        run = DraftRun(
            f"r{len(self.runs) + 1}",
            method,
            name,
            condition,
            series,
            number,
            key,
            f"{row.text('Method') or 'Unnamed method'} run {label or number}, {name}",
            {},
            process_run=row.text("ProcRunID"),
        )
        run.series = self._free_series(run, location)
        if self._index[key] and label:
            row.note(f"Run {label} stands twice. Both count, this as “{run.series}”. Void one if need be.")
        run.fill(date=row.day("RunDate"))
        if row.text("RunStatus").lower() == "rejected":
            run.void_reason = "Marked as rejected in the ERT file."
        self.runs.append(run)
        for pattern in product(*((part, None) for part in key)):
            self._index[pattern].append(run)
        return run

    def add_companion(self, run: DraftRun, method: str) -> DraftRun:
        """A second run, for what the ERT keeps in one and our sheets in two. No row's keys lead to it."""
        companion = replace(run, id=f"{run.id}-{method}", method=method, sheet={})
        companion.series = self._free_series(companion, run.key[0])
        self.runs.append(companion)
        return companion

    def add_audit(self, row: Row, reference: DraftRun | None, series: str) -> DraftRun:
        """The one sheet for all the runs of an audit, of which `row` is the first."""
        location = reference.key[0] if reference else self._location(row)
        name, condition = self.locations[location]["name"], read_run(_run_label(row)).condition
        audit = DraftRun(
            f"r{len(self.runs) + 1}",
            "RATA",
            name,
            condition,
            series[:40].strip(),
            1,
            (location, "", ""),
            f"{row.text('Method')}, {name}",
            {},
        )
        audit.series = self._free_series(audit, location)
        audit.fill(date=row.day("RunDate"))
        self.runs.append(audit)
        return audit

    def candidates(self, row: Row, among: Container[DraftRun] | None = None) -> list[DraftRun]:
        """The runs that a row's keys fit. A blank key fits any, and the date tells repeats apart."""
        key = (row.text("Location").lower(), row.text("Method").lower(), _run_label(row).lower())
        found = self._index.get(key) or [
            run
            for pattern in product(*((part, "") if part else (None,) for part in key))
            for run in self._index.get(pattern, ())
        ]
        found = [run for run in found if among is None or run in among]
        day = row.day("RunDate")
        return [run for run in found if run.sheet.get("date") == day] or found

    def run_of(self, row: Row, among: Container[DraftRun] | None = None) -> DraftRun | None:
        """The one run that the row belongs to. Failing that, the row is listed."""
        found = self.candidates(row, among)
        if len(found) != 1:
            fit = "several runs fit" if found else "no run fits"
            row.leave_out(f"{fit} its location, method and run number.")
            return None
        if not (row.text("Location") and row.text("Method") and _run_label(row)):
            self.document.note(
                row.table, f"Rows with a blank key were given to {found[0].where}, which alone fits."
            )
        return found[0]

    def rows_by_run(self, table: str, runs: list[DraftRun]) -> dict[DraftRun, list[Row]]:
        grouped: dict[DraftRun, list[Row]] = {run: [] for run in runs}
        for row in self.document.rows(table):
            if run := self.run_of(row, grouped):
                grouped[run].append(row)
                if len(grouped[run]) > MOST_ROWS_OF_A_RUN:
                    raise Refusal(f"{run.where} has more than {MOST_ROWS_OF_A_RUN:,} rows in {table}.")
        return grouped

    def file(
        self, run: DraftRun, row: Row, column: str, value: Decimal | None, unit: str, **more: Any
    ) -> None:
        """Keep a result that the ERT worked out, to set beside ours."""
        if value is not None:
            place = f"{row.table}.{column}"
            self.results.append(FiledResult(run=run.id, value=value, unit=unit, column=place, **more))

    def unit(self, written: str, pollutant: str) -> tuple[str, Decimal | None]:
        """A mass per ton of another material than the one produced stays as written, and unworked."""
        if written.partition(" of ")[2].strip().lower() in self.other_materials:
            return written, None
        return read_unit(written, pollutant)

    def target(self, row: Row) -> tuple[str | None, str | None]:
        """The pollutant that the test plan names first for a row's method, and what it is stated as."""
        named = self.targets.get((row.text("Location").lower(), row.text("Method").lower()))
        return read_pollutant(named[0]) if named else (None, None)

    def fitted(self, sheet_class: type[Sheet], values: dict[str, Any], where: str) -> dict[str, Any]:
        """The values that the sheet accepts. Each of the others is left blank, and listed."""
        try:
            sheet_class.model_validate(values)
        except ValidationError as error:
            for problem in error.errors():
                self._blank(sheet_class, values, problem, where)
            return self.fitted(sheet_class, values, where)
        return values

    def _blank(self, sheet_class: type[Sheet], values: dict[str, Any], problem: Any, where: str) -> None:
        name, *within = problem["loc"]
        holder, specs, place = values, sheet_class.specs(), ""
        if within:
            holder, place = values[name][within[0]], f" in row {within[0] + 1} of {specs[name].label}"
            specs, name = sheet_class.row_class(name).specs(), within[1]
        given = holder.pop(name)
        shown = "" if isinstance(given, list) else f" “{str(given)[:40]}”"
        label = specs[name].label if name in specs else name
        self.document.note(where, f"{label}{shown}{place} was left blank. {plain_message(problem)}")

    def _free_series(self, run: DraftRun, location: str) -> str:
        if len(self.runs) == MOST_RUNS:
            raise Refusal(f"This file has more than {MOST_RUNS:,} runs.")
        series, copy = run.series, 1
        while (place := (location, run.condition, run.method, series, run.number)) in self._taken:
            copy += 1
            series = f"{run.series[:30]} set {copy}".strip()
        self._taken.add(place)
        return series

    def _location(self, row: Row) -> str:
        name = row.text("Location")
        if not name and len(self.locations) == 1:
            row.note("It names no location, so the file's only one was taken.")
            return next(iter(self.locations))
        name = name or "Unnamed location"
        if name.lower() not in self.locations:
            row.note(f"“{name}” is not among the file's locations. It was added, as an outlet with no size.")
            self.add_location(name)
        return name.lower()


def _run_label(row: Row) -> str:
    return row.text("RunNumber") or row.text("Run")

"""Keeps the runs' sheets in step with a day. What a person typed on one stays, and is reported."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from stacktest.accounts.models import User
from stacktest.analyzers import cells, values
from stacktest.analyzers.cells import Cell, Value
from stacktest.analyzers.models import Filled
from stacktest.analyzers.selectors import Day
from stacktest.calc.analyzer_day.gases import GASES, Gas
from stacktest.calc.analyzer_day.windows import RUN, Window, of_kind
from stacktest.calc.inputs.testdata import MOST_RUNS
from stacktest.calc.reference.pollutants import canonical_name
from stacktest.editor.services import SheetUpdate, editing
from stacktest.errors import Refusal
from stacktest.history.services import record
from stacktest.runs.models import Run, RunWindow
from stacktest.runs.services import remove
from stacktest.runs.windows import window_for

AUDIT = "RATA"
_TIMES = {"sheet.date", "sheet.start", "sheet.end"}
# Under another entry in one of these, the day's numbers would mean something else.
_MEANINGS = {f"sheet.{name}" for name in ("unit", "gas", "compound", "upscale", "pollutant", "corrected_to")}


class Difference(NamedTuple):
    label: str
    typed: str
    from_log: str
    blocks: bool  # while it stands, the day gives the sheet nothing


def fill(day: Day, user: User, replacing: Iterable[int] = ()) -> None:
    """Within the caller's transaction. On the `replacing` records' sheets, typed entries give way."""
    Filler(day, user, set(replacing)).fill()


def differences(filled: Filled) -> list[Difference]:
    """Where the sheet does not hold what the day gives."""
    sheets = SheetUpdate(filled.holder, None)
    return [
        Difference(
            cells.label(sheets, each.cell),
            cells.shown(sheets, each.cell, now),
            cells.shown(sheets, each.cell, each.text),
            _blocks(filled, each),
        )
        for each in map(Value.load, filled.values)
        if (now := cells.read(sheets, each.cell)) != each.text and (now or not _is_blocked(filled, sheets))
    ]


def _blocks(filled: Filled, value: Value) -> bool:
    timed = filled.run is not None and filled.run.has_window
    return value.cell.path in _MEANINGS or (timed and value.cell.path in _TIMES)


def _is_blocked(filled: Filled, sheets: SheetUpdate) -> bool:
    wanted = (each for each in map(Value.load, filled.values) if _blocks(filled, each))
    return any(cells.read(sheets, each.cell) not in ("", each.text) for each in wanted)


class Filler:
    def __init__(self, day: Day, user: User, replacing: set[int]) -> None:
        self.day, self.user, self.replacing = day, user, replacing
        self.runs = list(day.test.runs.filter(location=day.record.location_id))
        self.unvisited = {each.holder: each for each in day.record.filled.select_related("run", "window")}
        self.added: list[Run] = []

    def fill(self) -> None:
        day, runs = self.day, of_kind(self.day.confirmed, RUN)
        for run in runs:
            window = window_for(day.test, run.condition, run.number)
            self._write(window, [*values.times_of(run), *values.process_data(day, run)])
            for gas in day.cylinders:
                sheet = self._sheet(GASES[gas].method, self._series(GASES[gas]), run.condition, run.number)
                self._write(
                    sheet, [*self._own_times(sheet, window, run), *values.analyzer_entries(day, gas, run)]
                )
        for condition in dict.fromkeys(run.condition for run in runs):
            for heading in day.audited:
                own = [run for run in runs if run.condition == condition]
                self._write(self._audit(heading, condition), values.audit_entries(day, heading, own))
        for holder, filled in list(self.unvisited.items()):
            self._write(holder, [])
            filled.delete()
            if filled.added and isinstance(holder, Run) and not holder.is_started:
                remove(holder, self.user)

    def _own_times(self, sheet: Run, window: RunWindow, run: Window) -> Iterator[values.Entry]:
        """Only where the run as a whole has other times, as it may for a longer train."""
        shared, own = SheetUpdate(window, None), SheetUpdate(sheet, None)
        wanted = [cells.value(own, *entry) for entry in values.times_of(run)]
        inherits = all(cells.read(shared, each.cell) == each.text for each in wanted)
        for each in wanted:
            agrees = cells.read(own, each.cell) == each.text
            yield each.cell, None if inherits and not agrees else each.text, None

    def _series(self, gas: Gas) -> str:
        """The series that the test already has for this gas here, if any."""
        for run in (run for run in self.runs if run.method == gas.method):
            named = canonical_name(run.series)
            is_named = named in (each.pollutant for each in GASES.values())
            if gas.pollutant == (named if is_named and gas.choice else run.analyzed_gas):
                return run.series
        return gas.symbol if gas.choice else ""

    def _audit(self, heading: str, condition: str) -> Run:
        """Each day's audit is its own sheet."""
        series = heading[:40].strip()
        alike = [
            run for run in self.runs if (run.method, run.series, run.condition) == (AUDIT, series, condition)
        ]
        own = next((run for run in alike if run in self.unvisited), None)
        number = own.number if own else max((run.number for run in alike), default=0) + 1
        return self._sheet(AUDIT, series, condition, number)

    def _sheet(self, method: str, series: str, condition: str, number: int) -> Run:
        fields = {"method": method, "series": series, "condition": condition, "number": number}
        for run in self.runs:
            if all(getattr(run, name) == wanted for name, wanted in fields.items()):
                return run
        if self.day.test.runs.count() >= MOST_RUNS:
            raise Refusal(f"A test holds at most {MOST_RUNS:,} runs.")
        run = self.day.test.runs.create(location=self.day.record.location, **fields)
        record(self.user, run, "Added")
        self.runs.append(run)
        self.added.append(run)
        return run

    def _write(self, holder: Run | RunWindow, entries: Iterable[values.Entry]) -> None:
        where = {"run" if isinstance(holder, Run) else "window": holder}
        filled = self.unvisited.pop(holder, None) or Filled(
            day=self.day.record, added=holder in self.added, **where
        )
        with editing(holder, self.user) as sheets:
            wanted = [cells.value(sheets, *entry) for entry in entries]
            ours = {Cell(*cell): text for cell, text in filled.written}
            now = {cell: cells.read(sheets, cell) for cell in (*ours, *(each.cell for each in wanted))}
            typed = {cell for cell, text in now.items() if text and text != ours.get(cell)}
            if filled.pk in self.replacing:
                typed -= {each.cell for each in wanted}
            clashing = [each for each in wanted if each.cell in typed and each.text != now[each.cell]]
            texts: dict[Cell, Any] = {each.cell: each.text for each in wanted}
            if any(_blocks(filled, each) for each in clashing):
                texts = {}
            elif filled.window and any(each.cell.path in _TIMES for each in clashing):
                texts = {cell: text for cell, text in texts.items() if cell.path not in _TIMES}
                typed |= {cell for cell in now if cell.path in _TIMES}
            for cell in (cell for cell in dict.fromkeys([*texts, *ours]) if cell not in typed):
                if now[cell] != texts.get(cell, ""):
                    self._put(sheets, cell, texts.get(cell, ""))
        filled.values = wanted
        filled.written = [(cell, text) for cell, text in texts.items() if text and cell not in typed]
        filled.save()

    def _put(self, sheets: SheetUpdate, cell: Cell, text: Any) -> None:
        try:
            cells.write(sheets, cell, text)
        except Refusal as refusal:
            raise Refusal(f"{sheets.holder}: {refusal}") from None

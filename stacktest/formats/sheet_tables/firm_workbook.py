"""A firm's own workbook, with a tab for each run, read by its map."""

import re
from collections.abc import Mapping, Sequence

from stacktest.calc.methods.shared.metering import PORT_END, PORT_START
from stacktest.calc.sheets import Row, Sheet
from stacktest.errors import Refusal
from stacktest.formats.tables import Column, Table, normalize_name
from stacktest.formats.tables.reader import range_on
from stacktest.formats.tables.workbooks import Sheet as Tab
from stacktest.formats.tables.workbooks import is_workbook, read_sheets

from .entries import read_column, stored_text
from .reader import rows_of
from .results import BatchResult, Rows, UnansweredQuestion
from .target import NamedSheet, Target
from .workbook_layout import METER_CELL, MappedCell, MappedTable, Position, WorkbookLayout

_LEFT_OUT = "-"
_RUN_NUMBER = re.compile(r"(?:(?<![a-z])(?:run|r)[ _#-]*|^)(\d{1,3})(?![\da-z])", re.I)


def read_tabs(content: bytes, filename: str) -> list[Tab]:
    if not is_workbook(content):
        raise Refusal(f"{filename} is not a workbook. Choose an .xlsx or .xls file with a tab for each run.")
    if not (tabs := read_sheets(content)):
        raise Refusal(f"{filename} is empty.")
    return tabs


def run_number(tab: Tab) -> int | None:
    found = _RUN_NUMBER.findall(tab.name)
    return int(found[0]) if len(found) == 1 else None


def read_firm_workbook(
    reading: BatchResult,
    tabs: Sequence[Tab],
    filename: str,
    layout: WorkbookLayout,
    runs: Sequence[NamedSheet],
) -> None:
    """`runs` are those of the map's method. Call it within `reading.all_or_nothing()`."""
    chosen = [(tab, run) for tab in tabs if (run := _choose_run(reading, tab, layout, runs))]
    for at, (tab, run) in enumerate(chosen):
        if misfits := layout.misfits(tab):
            more = f"; and {len(misfits) - 3} more cells differ" if len(misfits) > 3 else ""
            raise Refusal(
                f"The tab “{tab.name}” no longer fits the map: {'; '.join(misfits[:3])}{more}. "
                "Put the tab right, leave it out, or change the map."
            )
        for other in (other for other, its_run in chosen[:at] if its_run is run):
            raise Refusal(f"The tabs “{other.name}” and “{tab.name}” are both put to {run.title}.")
    if not reading.is_ready:
        raise UnansweredQuestion
    if not chosen:
        raise Refusal("No tab is put to a run. Say which tab is which run, or change the map.")
    for tab, run in chosen:
        _read_tab(reading, tab, filename, layout, run)


def _choose_run(
    reading: BatchResult, tab: Tab, layout: WorkbookLayout, runs: Sequence[NamedSheet]
) -> NamedSheet | None:
    number, misfits = run_number(tab), layout.misfits(tab)
    named = [run for run in runs if run.number == number]
    for part in (0, 1):
        narrowed = [run for run in named if normalize_name(run.place[part]) in normalize_name(tab.name)]
        named = narrowed or named
    is_a_run = tab.visible and (number is not None or len(misfits) <= len(layout.labels) / 2)
    default = _LEFT_OUT if not is_a_run else named[0].key if len(named) == 1 else ""
    choices = {_LEFT_OUT: "Leave it out"} | {run.key: run.title for run in runs}
    label = f"Tab “{tab.name}”" if default else f"Which run is the tab “{tab.name}”?"
    key = reading.choose(f"tab:{tab.name}", label, choices, default, "sample" if default else "question")
    if key == _LEFT_OUT:
        reading.note(f"The tab “{tab.name}” is left out" + (f": {misfits[0]}." if misfits else "."))
    return next((run for run in runs if run.key == key), None)


def _read_tab(reading: BatchResult, tab: Tab, filename: str, layout: WorkbookLayout, run: NamedSheet) -> None:
    sheets: Mapping[str, Sheet] = {"sheet": run.sheet, "process": run.process}
    found, empty = reading.of(run), []
    reading.given = {}
    for path, cell in layout.cells.items():
        root, _, name = path.partition(".")
        if path == METER_CELL:
            continue
        if name not in sheets[root].specs():
            reading.note(
                f"Cell {cell.at} is mapped to an entry that this test's rule does not have, and is left out."
            )
        elif text := _read_cell(reading, tab, filename, cell, sheets[root], type(sheets[root]), name):
            found.fields[path] = text
        else:
            empty.append(f"{cell.at} ({sheets[root].specs()[name].label})")
    if empty:
        reading.note(
            f"On the tab “{tab.name}” these cells are empty, and change nothing: {', '.join(empty)}."
        )
    for path, table in layout.tables.items():
        target = Target(path, run.sheet)
        if not (rows := _read_table(reading, tab, filename, table, target)):
            reading.note(f"On the tab “{tab.name}”, “{target.spec.label}” is empty, and changes nothing.")
            continue
        if target.is_traverse and layout.meter_read:
            found.fields["sheet.meter_read"] = layout.meter_read
            apart = layout.cells.get(METER_CELL)
            if apart and (
                meter := _read_cell(reading, tab, filename, apart, run.sheet, target.row_class, "meter")
            ):
                at_end = layout.meter_read == "end"
                rows.insert(
                    0 if at_end else len(rows), {"point": PORT_START if at_end else PORT_END, "meter": meter}
                )
        found.tables[path] = rows


def _range(reading: BatchResult, tab: Tab, filename: str, rows: range, columns: list[Column]) -> Table:
    table = range_on(tab, filename, rows, columns)
    table.answers = reading.given
    return table


def _read_cell(
    reading: BatchResult, tab: Tab, filename: str, cell: MappedCell, sheet: Sheet, model: type[Row], name: str
) -> str:
    at, spec = Position.of(cell.at), model.specs()[name]
    if not at.text_on(tab):
        return ""
    column = Column(at.column, spec.label, spec.label, cell.unit)
    [entry] = read_column(
        reading, _range(reading, tab, filename, range(at.row, at.row + 1), [column]), column, spec
    )
    return stored_text(reading, model, name, entry, sheet.unit_of(spec)) if entry else ""


def _read_table(reading: BatchResult, tab: Tab, filename: str, mapped: MappedTable, target: Target) -> Rows:
    columns = {
        name: Column(Position.of(f"{cell.at}1").column, label, label, cell.unit)
        for name, cell in mapped.columns.items()
        for label in [target.columns[name].label if name in target.columns else "Port"]
    }
    table = _range(
        reading,
        tab,
        filename,
        range(mapped.first_row, mapped.last_row + 1),
        sorted(columns.values(), key=lambda each: each.index),
    )
    rows = rows_of(reading, table, target, columns) if len(table) else []
    spare: list[str] = []
    while (
        rows
        and rows[-1].keys() == {next(iter(target.columns))}
        and target.columns[next(iter(rows[-1]))].kind == "text"
    ):
        spare += rows.pop().values()
    if spare and rows:
        reading.note(f"On the tab “{tab.name}” rows with only a name are left out: {', '.join(spare[::-1])}.")
    return rows

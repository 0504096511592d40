"""Which column of the file holds what."""

import zlib
from collections.abc import Mapping
from itertools import permutations

from stacktest.calc.reference.congeners import congener_name
from stacktest.calc.reference.pollutants import identify
from stacktest.formats.tables import Column, Table, marks_non_detects, match_columns, normalize_name

from .results import ImportResult
from .target import Target

Mapped = dict[str, Column]
Remembered = Mapping[str, Mapping[str, str]]  # by layout: the column's letter for each field

# Columns that a file may have besides the table's own: a label, and the usual headings.
ROLES = {
    "sample": (
        "Sample or run",
        (
            "client sample id",
            "client id",
            "field id",
            "field sample id",
            "sample name",
            "sample id",
            "sample",
            "sample description",
            "sample no",
            "run",
            "run no",
            "run number",
            "run id",
            "lab id",
            "lab sample id",
            "sys sample code",
            "sample code",
        ),
    ),
    "fraction": ("Fraction", ("fraction", "sample fraction", "container", "component")),
    "result": (
        "Result, one to a row",
        (
            "result",
            "results",
            "final result",
            "result value",
            "amount",
            "value",
            "mass",
            "concentration",
            "conc",
        ),
    ),
    "qualifier": (
        "Qualifier",
        (
            "qualifier",
            "qualifiers",
            "qual",
            "q",
            "flag",
            "flags",
            "lab qualifier",
            "lab qualifiers",
            "interpreted qualifiers",
            "result qualifier",
            "data qualifier",
            "lab flag",
        ),
    ),
    "detected": (
        "Detected or not, if in its own column",
        (
            "detect flag",
            "detected",
            "detect",
            "detection flag",
            "is detected",
            "hit",
            "non detect",
            "non detect flag",
            "nd flag",
            "not detected",
            "censored",
        ),
    ),
    "empc": ("EMPC, if in its own column", ("empc",)),
    "detection_limit": (
        "Detection limit",
        (
            "edl",
            "mdl",
            "detection limit",
            "method detection limit",
            "dl",
            "lod",
            "rl",
            "reporting limit",
            "reporting detection limit",
            "rdl",
            "mrl",
            "loq",
            "pql",
            "quantitation limit",
            "limit",
        ),
    ),
    "unit": ("Unit of the results", ("unit", "units", "result units", "result unit", "uom")),
    "opacity": ("or opacity, one reading to a row", ("opacity", "reading", "% opacity", "value")),
    "time": ("and the time of each", ("time", "clock time", "timestamp", "date/time")),
    "port": ("Port, if in its own column", ("port", "port no", "port id")),
    "date": ("Date, if in its own column", ("date", "day")),
}
_COMPANIONS = ("qualifier", "detected", "detection_limit", "unit", "empc")
_ANALYTE = (
    "analyte",
    "analyte name",
    "chemical name",
    "compound",
    "parameter",
    "element",
    "cas",
    "cas no",
    "cas number",
    "cas rn",
)


def _roles(target: Target) -> list[str]:
    if target.analyte:
        beside = (role for role in _COMPANIONS if role != "empc" or target.analyte == "congener")
        return ["sample", "fraction", "result", *beside]
    if target.is_log:
        return ["date", "unit"]
    roles = ["sample"] if target.path.startswith("sheet.") and "run" not in target.columns else []
    if target.is_traverse:
        roles.append("port")
    if target.is_opacity:
        roles += ["opacity", "time"]
    if target.results or any(spec.unit_field for spec in target.columns.values()):
        roles.append("unit")
    return roles


def field_aliases(target: Target) -> dict[str, list[str]]:
    aliases = {
        name: [target.heading(name), spec.label, *spec.aliases] for name, spec in target.columns.items()
    }
    if target.analyte:
        aliases[target.analyte] = [target.heading(target.analyte), *_ANALYTE, *aliases[target.analyte]]
        for role in set(_COMPANIONS) & set(aliases):
            aliases[role] += ROLES[role][1]
    if target.is_traverse:
        # Field sheets give a name and its symbol together: "Velocity head Δp", "Gas meter reading".
        for name, spec in target.columns.items():
            aliases[name] += map(" ".join, permutations((*spec.aliases, "reading"), 2))
        if "minutes" in aliases:
            aliases["minutes"] += ["sampling time", "elapsed time"]
    if target.is_log:
        aliases["time"] += ["datetime", "date and time", "time ending", "period ending", "epoch", "unix time"]
        if substance := identify(target.pollutant):
            aliases["value"][:0] = filter(None, (substance.name, substance.symbol, *substance.aliases))
    return aliases


def expected_headings(target: Target) -> list[str]:
    own = [alias for aliases in field_aliases(target).values() for alias in aliases]
    return own + [alias for role in _roles(target) for alias in ROLES[role][1]]


def analyte_columns(table: Table, target: Target) -> list[Column]:
    """Those headed by an analyte, in a report with one row for each sample."""
    known = congener_name if target.analyte == "congener" else identify
    return [column for column in table.columns if known(column.name) or column.name.casefold() == "co"]


def is_analyte(text: str) -> bool:
    return bool(congener_name(text) or identify(text))


def _column_of_analytes(table: Table) -> Column | None:
    """By what it holds, where no heading says so."""
    counts = [
        sum(is_analyte(text) for text in cells if len(text) > 1)
        for cells in zip(*table.preview(100), strict=True)
    ]
    most = max(counts)
    return table.columns[counts.index(most)] if most >= min(len(table), 100) / 3 else None


def recognized(table: Table, target: Target) -> Mapped:
    found = match_columns(table.columns, field_aliases(target))
    spare = [column for column in table.columns if column not in found.values()]
    found |= match_columns(spare, {role: ROLES[role][1] for role in _roles(target) if role not in found})
    if target.is_log and "time" not in found and "date" in found:
        found["time"] = found.pop("date")
    if target.analyte:
        is_open = target.analyte not in found and not analyte_columns(table, target)
        if is_open and (named := _column_of_analytes(table)):
            found = {role: column for role, column in found.items() if column != named}
            found[target.analyte] = named
        results = [name for name in target.results if name in found]
        if len(results) > 1 or (results and "result" in found):
            found.pop("result", None)
        elif results == target.results[:1] and found.keys() & {"sample", "fraction"}:
            found["result"] = found.pop(results[0])
        if "result" in found or (results and len(target.results) == 1):
            marking = [column for column in spare if _marks(table, column)]
            if len(marking) == 1:
                found["qualifier"] = marking[0]
        across = analyte_columns(table, target)
        if target.analyte not in found and across and table.columns[0] not in across:
            found = {"sample": table.columns[0]} | {
                role: found[role] for role in ("sample", "fraction", "unit") if role in found
            }
    return found


def choose_columns(
    reading: ImportResult,
    table: Table,
    target: Target,
    remembered: Remembered,
    described: Mapping[Column, str],
) -> Mapped:
    """As the user says, else as the firm last had a file with these headings, else by their names."""
    headings = "|".join(f"{column.letter}{normalize_name(column.name)}" for column in table.columns)
    reading.layout = f"{zlib.crc32(headings.encode()):08x}"
    usual = {name: column.letter for name, column in recognized(table, target).items()}
    # That the last file had no qualifiers says nothing of this one.
    known = {
        name: at
        for name, at in remembered.get(reading.layout, {}).items()
        if at or name not in ("qualifier", "detected")
    }
    if any(usual.get(name, "") != letter for name, letter in known.items()):
        reading.note("The columns start out matched as in your organization's last file with these headings.")
    by_letter = {column.letter: column for column in table.columns}
    choices = {"": "Not in the file"} | {
        letter: " · ".join(filter(None, [f"{letter}: {column.heading[:60]}", described.get(column, "")[:60]]))
        for letter, column in by_letter.items()
    }
    labels = {name: target.heading(name) for name in target.columns}
    labels |= {role: ROLES[role][0] for role in _roles(target) if role not in labels}
    letters = {}
    for name, label in labels.items():
        default = known.get(name, usual.get(name, ""))
        letters[name] = reading.choose(f"{reading.layout}:{name}", label, choices, default, "column")
    if letters.get("result"):
        # The samples, not the columns, then say which result is which.
        for name in target.results:
            del letters[name], reading.settings[f"{reading.layout}:{name}"]
    # Where each sample has a column, this run's column is not the next run's.
    own = {*target.results, *(() if letters.get("sample") else ("result", *_COMPANIONS))}
    reading.mapping = {name: letter for name, letter in letters.items() if name not in own}
    return {name: by_letter[letter] for name, letter in letters.items() if letter}


def companions(table: Table, column: Column, mapped: Mapped, alone: bool) -> Mapped:
    """A result's qualifier, limit, unit and EMPC: the mapped columns, or else those that directly follow it.

    A qualifier belongs to one result, so among several only the one that it follows takes it. A column of
    “<” signs belongs to the result after it.
    """
    others = {each for name, each in mapped.items() if name not in _COMPANIONS}

    def marks(each: Column) -> set[str]:
        return set() if each in others or _role_of(each) else _marks(table, each)

    at, beside = table.columns.index(column), {}
    if at and marks(table.columns[at - 1]) == {"<"}:
        beside["qualifier"] = table.columns[at - 1]
    for each in table.columns[at + 1 :]:
        if not (role := "qualifier" if marks(each) - {"<"} else _role_of(each)):
            break
        beside.setdefault(role, each)
    shared = [
        role
        for role in _COMPANIONS
        if role in mapped and (alone or role not in ("qualifier", "detected", "empc"))
    ]
    return beside | {role: mapped[role] for role in shared}


def _marks(table: Table, column: Column) -> set[str]:
    """The column's texts, if they mark non-detects and are not themselves results, such as a run's “ND”."""
    texts = set(table.categories(column).categories)
    names_results = column.unit or identify(column.name) or any(map(str.isdigit, column.heading))
    is_plain = not column.heading or any(text[0] in "Uu" or text == "<" for text in texts)
    return texts if is_plain and not names_results and marks_non_detects(texts) else set()


def _role_of(column: Column) -> str:
    """Also of a heading such as “Run 1 MDL”."""
    for name in map(
        normalize_name, (column.name, " ".join(column.name.split()[-2:]), column.name.rpartition(" ")[2])
    ):
        for role in _COMPANIONS:
            if name in map(normalize_name, ROLES[role][1]):
                return role
    return ""

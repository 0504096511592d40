"""The samples in a laboratory's file, whichever way it is laid out."""

import zlib
from dataclasses import dataclass, field

from stacktest.errors import Refusal
from stacktest.formats.tables import Column, Table, match_columns, normalize_name

from .lab_layout import ask_about_spare_columns, below_sample_descriptions, with_unit_rows
from .laboratory import MOST_SAMPLES
from .mapping import ROLES, Mapped, analyte_columns, companions, expected_headings, is_analyte, recognized
from .reader import find_table
from .results import ImportResult
from .target import Target

_WEIGHINGS = {
    "tare": ("Tare weight", ("tare", "tare weight", "tare wt", "initial weight", "initial", "pre weight")),
    "final": ("Final weight", ("final", "final weight", "final wt", "gross weight", "gross", "post weight")),
    "volume": ("Acetone volume", ("acetone volume", "volume", "rinse volume", "sample volume", "vol")),
}
_BESIDE = ("qualifier", "detected", "detection_limit", "unit", "empc")


@dataclass
class Sample:
    id: str
    fraction: str
    rows: Table
    columns: Mapped  # by role: its result or weights, and what goes with them
    heading: Column | None = None  # where the file has a column for each sample
    analytes_across: bool = field(default=False, kw_only=True)

    @property
    def name(self) -> str:
        named = " · ".join(filter(None, [self.id, self.fraction]))[:120]
        return f"{named} (column {self.heading.letter})" if self.heading else named

    @property
    def key(self) -> str:
        return f"sample:{zlib.crc32(self.name.encode()):08x}"

    @property
    def is_weighed(self) -> bool:
        return any(
            any(self.rows.texts(self.columns[role])) for role in ("tare", "final") if role in self.columns
        )

    @property
    def names_analytes(self) -> bool:
        return self.analytes_across or ("pollutant" in self.columns and "result" in self.columns)


def read_samples(reading: ImportResult, content: bytes, filename: str, totals: Target) -> list[Sample]:
    """`totals` is any table of analytes and their masses: such a report is what the file should resemble."""
    expected = [*expected_headings(totals), *(name for _, names in _WEIGHINGS.values() for name in names)]
    table, _ = below_sample_descriptions(find_table(reading, content, filename, expected))
    mapped = _choose_columns(reading, table, totals)
    is_weighed = bool(mapped.keys() & {"tare", "final"})
    if not is_weighed:
        table = with_unit_rows(reading, table, totals, mapped)
        ask_about_spare_columns(reading, table, totals, mapped)
    by_id = _by_id(reading, table, mapped)
    shared = {role: column for role, column in mapped.items() if role not in ("sample", "fraction")}
    across = (
        "pollutant" not in mapped
        and "result" not in mapped
        and any(is_analyte(each.name) for each in table.columns)
    )
    if across or is_weighed or "result" in mapped:
        if "sample" not in mapped:
            raise Refusal(f"{table.source}: say which column holds the sample ID.")
        return [Sample(*names, rows, shared, analytes_across=across) for names, rows in by_id.items()]
    if not (results := _result_columns(table, mapped)):
        raise Refusal(f"{table.source}: say which column holds the results, or the tare and final weights.")
    return [
        Sample(
            sample or column.name,
            column.name if sample else fraction,
            rows,
            shared | {"result": column} | _own(table, column, mapped),
            column,
        )
        for (sample, fraction), rows in by_id.items()
        for column in results
        if any(rows.texts(column))
    ]


def _choose_columns(reading: ImportResult, table: Table, totals: Target) -> Mapped:
    usual = recognized(table, totals)
    if "mass" in usual:
        usual["result"] = usual.pop("mass")
    if analyte_columns(table, totals) and "pollutant" not in usual:
        usual.pop("result", None)
    named = {role: ROLES[role][1] for role in ("sample", "fraction", "empc")}
    named["sample"] += ("trap id", "trap", "id")
    spare = [column for column in table.columns if column not in usual.values()]
    usual = match_columns(spare, named | {role: names for role, (_, names) in _WEIGHINGS.items()}) | usual
    if "result" not in usual:  # Each column of results then has its own, beside it.
        usual = {
            role: column for role, column in usual.items() if role not in ("qualifier", "detected", "empc")
        }
    labels = {"sample": "Sample ID", "fraction": "Fraction", "pollutant": "Analyte"}
    labels |= {
        role: label
        for role, (label, _) in (ROLES | _WEIGHINGS).items()
        if role in ("result", *_BESIDE, *_WEIGHINGS)
    }
    by_letter = {column.letter: column for column in table.columns}
    choices = {"": "Not in the file"} | {
        letter: f"{letter}: {each.heading[:60]}" for letter, each in by_letter.items()
    }
    layout = zlib.crc32("|".join(normalize_name(column.name) for column in table.columns).encode())
    letters = {
        role: reading.choose(
            f"{layout:08x}:{role}", label, choices, usual[role].letter if role in usual else "", "column"
        )
        for role, label in labels.items()
    }
    return {role: by_letter[letter] for role, letter in letters.items() if letter}


def _by_id(reading: ImportResult, table: Table, mapped: Mapped) -> dict[tuple[str, str], Table]:
    ids, fractions = (
        table.texts(mapped[role]) if role in mapped else [""] * len(table) for role in ("sample", "fraction")
    )
    positions: dict[tuple[str, str], list[int]] = {}
    above = ""
    for position, (sample, fraction) in enumerate(zip(ids, fractions, strict=True)):
        if "sample" in mapped and not sample:
            if not above:
                raise Refusal(f"{table.where(position, mapped['sample'])}: this row has no sample ID.")
            reading.note("A row that names no sample is taken to be of the sample above it.")
        above = " ".join((sample or above).split())
        positions.setdefault((above, fraction or ""), []).append(position)
    if len(positions) > MOST_SAMPLES:
        raise Refusal(
            f"{table.source}: there are over {MOST_SAMPLES} samples. Check which column names them."
        )
    return {names: table.only(rows) for names, rows in positions.items()}


def _own(table: Table, column: Column, mapped: Mapped) -> Mapped:
    return companions(table, column, mapped, alone=False)


def _result_columns(table: Table, mapped: Mapped) -> list[Column]:
    """Where each sample or fraction has its own: those with anything like a result in them."""
    spare = [column for column in table.columns if column not in mapped.values()]
    beside = {each for column in spare for each in _own(table, column, mapped).values()}
    return [
        column
        for column in spare
        if column not in beside
        and not normalize_name(column.name).startswith("cas")
        and any(
            text[0] in "<.-0123456789" or text.upper().startswith(("ND", "BDL"))
            for text in table.texts(column)
            if text
        )
    ]

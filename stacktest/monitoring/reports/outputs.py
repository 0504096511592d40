"""A frozen report as a page, a PDF and workbooks."""

import contextlib
import hashlib
from datetime import date, datetime
from typing import Any

from stacktest.calc.periodic.tables import Json
from stacktest.calc.sheets import Sheet
from stacktest.documents.models import Content, Listing
from stacktest.formats.tables.writer import write_xlsx
from stacktest.monitoring.reports.tables import NUMERIC, in_words
from stacktest.rendering.blocks import Drawing, Prose
from stacktest.rendering.extras import Extras
from stacktest.rendering.grids import Column, Grid
from stacktest.rendering.pdf import render_pdf
from stacktest.rendering.pictures import svg_uri
from stacktest.rendering.wording import counted, day, joined, moment

WORKBOOK = "report-tables.xlsx"
_STYLES = {"day": "text-nowrap", "time": "text-nowrap", "text": "lines"}
_LABELS = ("Item", "Point")  # head the tables whose rows are a label and its text
_FOLDED_FROM = 25  # rows


def page_context(content: Content) -> dict[str, Any]:
    def shown(stored: Json) -> Json:
        styles = ["numeric" if kind in NUMERIC else _STYLES.get(kind, "") for _, kind in stored["columns"]]
        return stored | {
            "headings": [(heading, kind in NUMERIC) for heading, kind in stored["columns"]],
            "rows": [list(zip(row, styles, strict=True)) for row in in_words(stored)],
            "folded": len(stored["rows"]) >= _FOLDED_FROM,
        }

    sections = [
        part
        | {
            "tables": [shown(stored) for stored in part["tables"] if stored["printed"]],
            "charts": [(chart["caption"], svg_uri(chart["svg"])) for chart in part["charts"]],
        }
        for part in content["sections"]
    ]
    return {"content": content, "sections": sections}


def report_parts(content: Content) -> dict[str, Listing | Sheet]:
    """The long tables of the workbooks are compared as wholes."""
    parts: dict[str, Listing | Sheet] = {"Outcome": Listing([("In brief", content["headline"])])}
    unprinted = []
    for stored in (stored for part in content["sections"] for stored in part["tables"]):
        headings = [heading for heading, _ in stored["columns"]]
        if stored["printed"]:
            parts[stored["sheet"]] = Listing(in_words(stored), headings if headings[0] not in _LABELS else ())
        else:
            digest = hashlib.sha256(repr(stored["rows"]).encode()).hexdigest()
            unprinted.append(
                (stored["sheet"], f"{counted(len(stored['rows']), 'row')}; SHA-256 {digest[:12]}…")
            )
    return parts | {"Only in the workbooks": Listing(unprinted)}


def report_pdf(content: Content, extras: Extras) -> bytes:
    sections = []
    for part in content["sections"]:
        blocks = [
            Prose(part["text"], "lead"),
            *(_printed(stored) for stored in part["tables"] if stored["printed"]),
        ]
        blocks += [Drawing([chart["svg"]], chart["caption"]) for chart in part["charts"]]
        sections.append((part["heading"], [block for block in blocks if block]))
    return render_pdf("pdf/periodic_report.html", content | {"sections": sections, "extras": extras})


def _printed(stored: Json) -> Any:
    columns = [Column(heading, numeric=kind in NUMERIC) for heading, kind in stored["columns"]]
    rows: list[Any] = in_words(stored)
    if not rows:
        return (
            Grid(stored["caption"], [Column("")], [[stored["empty"]]])
            if stored["caption"]
            else Prose(stored["empty"])
        )
    return Grid(stored["caption"], columns, rows, footnote=stored["note"])


def report_files(content: Content, extras: Extras) -> dict[str, bytes]:
    """A sheet for each table, with one row of headings, so that it pastes into an agency's template."""
    signed, status = extras.certification, "Draft, not certified"
    if signed and signed.name:
        status = (
            f"Signed by {joined(signed.name, signed.title)}, {moment(signed.time) or day(signed.outside_on)}"
        )
    about = [
        ("Report", content["title"]),
        ("Source", content["subject"]),
        ("Period", content["period_words"]),
        ("Revision", extras.revision),
        ("Certification", status),
    ]
    books: dict[str, dict[str, list]] = {WORKBOOK: {"About": about}}
    for stored in (stored for part in content["sections"] for stored in part["tables"]):
        headings, kinds = zip(*stored["columns"], strict=True)
        rows = [list(map(_typed, row, kinds)) for row in stored["rows"]]
        books.setdefault(stored["file"] or WORKBOOK, {})[stored["sheet"]] = [headings, *rows]
    return {name: write_xlsx(sheets | {"About": about}) for name, sheets in books.items()}


def _typed(cell: Any, kind: str) -> Any:
    if kind in ("day", "time") and cell:
        with contextlib.suppress(ValueError):  # a month, or words in place of a date
            return (date if kind == "day" else datetime).fromisoformat(cell)
    return None if cell == "" else cell

"""The test report: a cover, a certification, contents, chapters, appendices and attachments."""

from dataclasses import dataclass
from itertools import count
from string import ascii_uppercase

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.rules import get_rule
from stacktest.rendering.appendices import Appendices
from stacktest.rendering.attachments import ReportAttachment, enclose, merge
from stacktest.rendering.blocks import Block, Drawing, Heading
from stacktest.rendering.chapters import Chapters
from stacktest.rendering.confidential import holds_confidential
from stacktest.rendering.extras import Extras
from stacktest.rendering.grids import Cell, Column, Grid, Row
from stacktest.rendering.narratives import methods_used
from stacktest.rendering.pdf import html_to_pdf, render_html
from stacktest.rendering.wording import counted, day_span, joined


@dataclass
class Chapter:
    number: str
    title: str
    blocks: list[Block]

    @property
    def is_appendix(self) -> bool:
        return self.number.isalpha()

    @property
    def starts_page(self) -> bool:
        return self.is_appendix or self.number == "1"

    @property
    def headings(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading)]


def render_report(data: TestData, evaluation: Evaluation, extras: Extras | None = None) -> bytes:
    extras = extras or Extras()
    enclosures = enclose(extras.attachments)
    return merge(html_to_pdf(_html(data, evaluation, extras, enclosures)), enclosures)


def render_short_report(title: str, subject: str, firm: str, blocks: list[Block], extras: Extras) -> bytes:
    """A document with no cover or contents: its blocks, the signature, then the attachments."""
    enclosures = enclose(extras.attachments)
    context = {"title": title, "subject": subject, "firm": firm, "extras": extras} | {
        "blocks": list(filter(None, [*blocks, _attachment_grid(enclosures)])),
        "enclosures": [enclosure for enclosure in enclosures if enclosure.shown],
    }
    return merge(html_to_pdf(render_html("pdf/short_report.html", context)), enclosures)


def report_html(data: TestData, evaluation: Evaluation, extras: Extras | None = None) -> str:
    """What WeasyPrint is given. It has a blank page for each page of an attached PDF."""
    extras = extras or Extras()
    return _html(data, evaluation, extras, enclose(extras.attachments))


def _html(data: TestData, evaluation: Evaluation, extras: Extras, enclosures: list[ReportAttachment]) -> str:
    rule, facility = get_rule(data.rule), data.facility
    particulars = {
        "Unit": data.unit.name,
        "Test dates": day_span(data.days),
        "Rule": joined(rule.title, rule.cite) if rule.part else "",
        "Methods": methods_used(data),
        "Permit": facility.permit,
        "Prepared for": facility.owner,
        "Agency": facility.agency,
    }
    context = {
        "title": data.title or "Emission test report",
        "subject": joined(facility.name, data.unit.name),
        "firm": data.tester.name,
        "extras": extras,
        "data": data,
        "particulars": [(label, text) for label, text in particulars.items() if text],
        "confidential": holds_confidential(data, extras),
        "chapters": _chapters(Chapters(data, evaluation, extras), Appendices(data, evaluation), enclosures),
        "enclosures": [enclosure for enclosure in enclosures if enclosure.shown],
    }
    return render_html("pdf/report.html", context)


def _chapters(source: Chapters, back: Appendices, enclosures: list[ReportAttachment]) -> list[Chapter]:
    body = {
        "Summary": source.summary(),
        "Source and process": source.source(),
        "Sampling locations": source.locations(),
        "Methods and deviations": source.methods(),
        "Results": source.results(),
        "Operating limits": source.operating_limits(),
        "Quality assurance": source.quality(),
    }
    appendices = {
        "Sample calculations": back.calculations(),
        "Raw data": back.raw_data(),
        "Equipment and calibrations": back.calibrations(),
        "Attachments": iter([_attachment_grid(enclosures)]),
    }
    chapters = []
    for titled, numbers in ((body, map(str, count(1))), (appendices, iter(ascii_uppercase))):
        for title, blocks in titled.items():
            if filled := list(filter(None, blocks)):
                chapters.append(_numbered(Chapter(next(numbers), title, filled)))
    return chapters


def _numbered(chapter: Chapter) -> Chapter:
    headings, tables, figures = count(1), count(1), count(1)
    for block in chapter.blocks:
        if isinstance(block, Heading):
            block.number = f"{chapter.number}.{next(headings)}"
            block.anchor = f"section-{block.number}"
        elif isinstance(block, Grid) and block.caption:
            block.caption = f"Table {chapter.number}-{next(tables)}. {block.caption}"
        elif isinstance(block, Drawing):
            block.caption = f"Figure {chapter.number}-{next(figures)}. {block.caption}"
    return chapter


def _attachment_grid(enclosures: list[ReportAttachment]) -> Grid:
    rows: list[Row] = []
    for enclosure in enclosures:
        attachment = enclosure.attachment
        unpaged = "Picture" if enclosure.picture else "Not shown"
        shown = counted(len(enclosure.pages), "page") if enclosure.pages else unpaged
        rows.append(
            (
                str(enclosure.number),
                Cell(attachment.name, note=f"SHA-256 {enclosure.sha256}"),
                attachment.description,
                Cell(shown, note="Confidential" if attachment.confidential else ""),
            )
        )
    columns = [Column(name) for name in ("No.", "File", "Description", "In this report")]
    return Grid(
        "Attachments", columns, rows, footnote="The report package holds each file as it was supplied."
    )

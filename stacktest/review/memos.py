"""The review memo: the decision, its grounds and the reviewer's work."""

import json

from django.db import transaction

from stacktest import __version__
from stacktest.calc.engine.evaluation_json import dump_evaluation
from stacktest.documents.models import Submission
from stacktest.files.models import StoredFile
from stacktest.rendering.blocks import Block, Heading, Prose
from stacktest.rendering.grids import Cell, Column, Grid, facts
from stacktest.rendering.pdf import html_to_pdf, render_html
from stacktest.rendering.result_grids import operating_limit_grid, verdict_grid, verdict_remarks
from stacktest.rendering.wording import joined
from stacktest.review.checklist import checklist
from stacktest.review.effects import effects
from stacktest.review.models import Memo
from stacktest.review.results import SubmissionResults
from stacktest.review.summaries import milestones, sections_of


def write_memo(results: SubmissionResults) -> Memo:
    """In the decision's transaction."""
    submission = results.submission
    context = {
        "title": "Review memo",
        "subject": f"{submission.facility_name}, {submission.unit_name}",
        "firm": submission.agency_name,
        "extras": {"software_version": __version__},
        "submission": submission,
        "blocks": [block for block in (*_decision(submission), *_grounds(results)) if block],
    }
    page = StoredFile.of(render_html("review/memo_pdf.html", context).encode())
    reviewed = json.dumps(dump_evaluation(results.reviewed)).encode() if results.is_adjusted else None
    return Memo.objects.create(
        submission=submission, page=page, evaluation=StoredFile.of(reviewed) if reviewed else None
    )


def memo_pdf(memo: Memo) -> bytes:
    return memo.pdf.read() if memo.pdf else html_to_pdf(memo.page.read().decode())


def store_pdf(memo: Memo) -> None:
    printed = StoredFile.of(memo_pdf(memo))
    with transaction.atomic():
        memo.pdf = printed
        memo.save()


def _decision(submission: Submission) -> list[Block]:
    about = [
        ("Decision", submission.get_status_display()),
        ("Finding", submission.get_finding_display()),
        (submission.kind_title.capitalize(), str(submission)),
        *(step for step in milestones(submission) if step[0] != "Decided"),
    ]
    blocks: list[Block] = [facts("", about)]
    if submission.reasons:
        blocks += [Heading("Reasons"), Prose(submission.reasons)]
    rows = [[title, "Sent back" if why else "No objection", why] for title, why in sections_of(submission)]
    return [*blocks, _grid("Sections", ("Section", "Answer", "Why"), rows)]


def _grounds(results: SubmissionResults) -> list[Block]:
    reviewed, blocks = results.final, list[Block]()
    if reviewed.verdicts:
        blocks += [Heading("Results as reviewed"), verdict_grid(reviewed.verdicts)]
        blocks += [Prose("\n\n".join(verdict_remarks(reviewed.verdicts)), "note")]
    if reviewed.operating_limits:
        blocks += [operating_limit_grid(reviewed.operating_limits)]
    if results.is_adjusted:
        blocks += [_effects(results)]
    rulings = [*results.rulings("run").values(), *results.rulings("check").values()]
    ruled = [[each.label, each.answer.capitalize(), each.text] for each in rulings]
    comments = [[str(each), each.text] for each in results.submission.comments.all()]
    blocks += [_grid("Rulings on runs and checks", ("On", "Ruling", "Reason"), ruled)]
    blocks += [_grid("Comments", ("On", "Comment"), comments)]
    return [*blocks, _checklist(results)] if results.is_test else blocks


def _effects(results: SubmissionResults) -> Grid:
    grid = _grid("What the rulings changed", ("Result", "As submitted", "As reviewed"), [])
    for effect in effects(results.submitted, results.final):
        if effect.changed:
            sides = [
                Cell(joined(text, side.figure.unit_label, by=" "), note=side.status) if side else Cell("none")
                for text, side in zip(effect.texts, (effect.before, effect.after), strict=True)
            ]
            grid.rows.append([Cell(effect.title, note=effect.place), *sides])
    return grid


def _checklist(results: SubmissionResults) -> Grid:
    grid, group = _grid("Checklist", ("Topic", "Answer", "Evidence and notes"), []), ""
    for item in checklist(results):
        if item.topic.group != group:
            grid.rows.append(item.topic.group)
        group = item.topic.group
        source = "reviewer" if item.by_reviewer else "data" if item.by_data else ""
        answer = joined(item.answer_title, source and f"({source})", by=" ")
        grid.rows.append([item.topic.question, answer, joined(item.note, item.evidence, by="\n")])
    return grid


def _grid(caption: str, headings: tuple[str, ...], rows: list[list[str]]) -> Grid:
    return Grid(caption, [Column(heading) for heading in headings], list(rows))

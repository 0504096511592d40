"""What a periodic report repeats of its unit's tests that they claim confidential, and its public copy."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from stacktest.calc.periodic.tables import Json
from stacktest.documents.models import Content, Submission
from stacktest.facilities.models import Unit
from stacktest.rendering.confidential.mentions import WITHHELD, Mentions
from stacktest.rendering.extras import Extras
from stacktest.runs.confidential import claimed_of_unit
from stacktest.runs.limits import UnitLimit

_NOTE = "What the unit's tests claim confidential is left out, with the operating limits that would show it."


class Claims(NamedTuple):
    phrases: list[str]
    numbers: list[str]
    parameters: list[str]  # whose limit a test's public copy leaves out


def claims_on(unit: Unit, limits: Sequence[UnitLimit]) -> Claims:
    phrases, numbers = claimed_of_unit(unit)
    withheld = {test: _withheld_by(test) for test in {limit.test for limit in limits} if test}
    hidden = [limit for limit in limits if limit.test and limit.parameter in withheld[limit.test]]
    numbers = [limit.value for limit in hidden] + numbers
    return Claims(phrases, list(map(str, numbers)), sorted({limit.parameter for limit in hidden}))


def _withheld_by(submission: Submission) -> set[str]:
    if submission.kind != "test" or not submission.content["test"].get("confidential"):
        return set()
    from stacktest.rendering.confidential import public_copy

    _, public, _ = public_copy(*submission.document.test.read(submission.content), Extras())
    return {limit.parameter for limit in public.operating_limits if limit.figure.value is None}


def without_claimed(content: Content, extras: Extras) -> tuple[Content, Extras]:
    mentions = Mentions(content["claimed"]["phrases"], map(Decimal, content["claimed"]["numbers"]))

    def public(stored: Json) -> Json:
        worded = [kind in ("text", "mixed") for _, kind in stored["columns"]]
        rows = [
            [
                mentions.without_any(cell) if text and isinstance(cell, str) else cell
                for cell, text in zip(row, worded, strict=True)
            ]
            for row in stored["rows"]
        ]
        for row, column in stored["claimed"]:
            rows[row][column] = WITHHELD
        return stored | {"rows": rows}

    sections = [
        part
        | {
            "tables": list(map(public, part["tables"])),
            "charts": [chart for chart in part["charts"] if not chart["claimed"]],
        }
        for part in content["sections"]
    ]
    attachments = tuple(
        replace(each, description=mentions.without_any(each.description)) for each in extras.attachments
    )
    note = f"{_NOTE} {extras.public_note}".strip()
    return content | {"sections": sections, "claimed": None}, replace(
        extras, attachments=attachments, public_note=note
    )

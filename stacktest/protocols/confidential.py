"""The public copy of a protocol, which describes a unit that its tests may claim details of."""

from dataclasses import replace
from decimal import Decimal

from stacktest.documents.models import Content
from stacktest.rendering.confidential.mentions import Mentions
from stacktest.rendering.extras import Extras

_NOTE = "What the unit's tests claim confidential is left out."


def without_claimed(protocol: Content, extras: Extras) -> tuple[Content, Extras]:
    mentions = Mentions(protocol["claimed"]["phrases"], map(Decimal, protocol["claimed"]["numbers"]))

    def public(block: Content) -> Content:
        if "text" in block:
            return block | {"text": mentions.without_any(block["text"])}
        if "rows" in block:
            return block | {"rows": [list(map(mentions.without_phrases, row)) for row in block["rows"]]}
        return block

    sections = [
        section | {"blocks": list(map(public, section["blocks"]))} for section in protocol["sections"]
    ]
    cleared = {"title": mentions.without_any(protocol["title"]), "sections": sections, "claimed": None}
    return protocol | cleared, replace(extras, public_note=f"{_NOTE} {extras.public_note}".strip())

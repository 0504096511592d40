"""What a protocol or a notice still lacks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from django.urls import reverse

from stacktest.calc.methods import get_method
from stacktest.calc.testdata import TestData
from stacktest.documents.models import Gap
from stacktest.protocols.contents import least_minutes
from stacktest.protocols.drafting import audited
from stacktest.rendering.wording import counted

if TYPE_CHECKING:
    from stacktest.protocols.models import Notice, Protocol, Series

_AUDIT = {"60": "40 CFR 60.8(g)", "63": "40 CFR 63.7(c)(2)(iii)"}


def protocol_gaps(protocol: Protocol) -> Iterator[Gap]:
    def page(name: str, *more: object) -> str:
        return reverse(f"protocols:{name}", args=[protocol.pk, *more])

    data, series = protocol.data(), list(protocol.series.select_related("location"))
    for problem in protocol.rejected.values():
        yield Gap(f"“{problem['text'][:40]}”: {problem['message']}", page("limits"), blocking=True)
    if protocol.lacks_runs():
        yield Gap("No runs are planned.", page("add_series"), blocking=True)
    if protocol.planned_start is None:
        yield Gap("The first day of testing", page("plan"))
    if not data.covered and not data.limits.rows:
        yield Gap("The limits that the test is judged against", page("limits"))
    if not data.unit.description:
        yield Gap("A description of the unit", reverse("facilities:edit_unit", args=[protocol.unit_id]))
    part = protocol.unit.rule.part
    if not protocol.audit and audited({each.method for each in series}):
        yield Gap("Whether an audit sample will be used", page("section", "audit"), _AUDIT.get(part, ""))
    for location in {each.location for each in series if get_method(each.method).traverse}:
        if location.sheet("sheet").is_blank:
            yield Gap(f"The dimensions of {location}", location.get_absolute_url(), "Method 1")
    if not protocol.deviations:
        for text in _short_of_the_rule(data, series):
            yield Gap(f"{text} Plan more, or propose it as a deviation.", page("section", "deviations"))


def _short_of_the_rule(data: TestData, series: list[Series]) -> Iterator[str]:
    for needed in (each for each in data.covered if each.methods and each.runs):
        planned = [each for each in series if each.method in needed.methods]
        for condition in needed.conditions:
            runs = max((each.runs for each in planned if each.condition == condition), default=0)
            if runs < needed.runs:
                yield f"{needed.title} has {counted(runs, 'run')} planned; the rule asks for {needed.runs}."
                break
    for each in series:
        least = least_minutes(data.covered, each.method)
        if least and each.minutes and each.minutes < least:
            yield f"{each} is planned at {each.minutes} min, and the rule asks for {least}."


def notice_gaps(notice: Notice) -> Iterator[Gap]:
    facility, protocol = notice.unit.facility, notice.enclosed
    if not facility.agency_title:
        yield Gap("The agency that the letter goes to", reverse("facilities:edit", args=[facility.pk]))
    if protocol is None:
        if notice.unit.rule.part == "503" and not notice.attachments.exists():
            files = reverse("documents:attachments", args=[notice.pk])
            yield Gap(
                "Attachment: the protocol, which must go with the notice", files, "40 CFR 503.43(e)(3)(ii)"
            )
        return
    if notice.replaces_id is None and protocol.planned_start not in (None, notice.planned_start):
        edit = reverse("protocols:edit_notice", args=[notice.pk])
        yield Gap("The letter and its protocol name different first days of testing.", edit)
    if protocol.is_editable:
        yield from (gap._replace(text=f"The protocol: {gap.text}") for gap in protocol.gaps())
    if protocol.sent_on is None and protocol.attachments.exists():
        text = "The protocol's attachments go only with the protocol itself, which has not been sent."
        yield Gap(text, protocol.get_absolute_url())

"""Where a test differs from its protocol."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import Location, Run, TestData
from stacktest.calc.reference.conditions import place_label
from stacktest.calc.sheets.renamed import current_wording
from stacktest.calc.trace.rounding import display
from stacktest.calc.trace.unit_text import unit_text
from stacktest.documents.models import Content
from stacktest.protocols.contents import stated_choices, stated_limits
from stacktest.rendering.wording import counted, day_span, listing, sentence


def deviations_from(protocol: Content, data: TestData, evaluation: Evaluation) -> Iterator[str]:
    yield from _dates(protocol, data)
    covered = {each.key: each.title for each in data.covered}
    for key, title in (protocol["requirements"] | covered).items():
        if key not in covered:
            yield f"{title} was planned, but the test does not cover it."
        elif key not in protocol["requirements"]:
            yield f"The test covers {title}, which was not planned."
    yield from _runs(protocol, data, evaluation)
    yield from _locations(protocol, data)
    limits, planned_limits = (
        list(map(unit_text, each)) for each in (stated_limits(data), protocol["limits"])
    )
    yield from (f"This permit limit is not applied. {each}." for each in planned_limits if each not in limits)
    yield from (
        f"This permit limit was not planned. {each}." for each in limits if each not in planned_limits
    )
    choices = stated_choices(data, {run.method for run in data.runs})
    for stored in protocol["choices"].items():
        label, planned = map(current_wording, stored)
        if current_wording(choices.get(label, planned)) != planned:
            yield f"{label}: “{choices[label]}”, where the protocol has “{planned}”."


def _dates(protocol: Content, data: TestData) -> Iterator[str]:
    planned = [date.fromisoformat(day) for day in (protocol["start"], protocol["end"]) if day]
    if planned and data.days:
        overran = protocol["end"] and data.days[-1] > planned[-1]
        if overran or not planned[0] <= data.days[0] <= planned[-1]:
            yield f"Sampling was on {day_span(data.days)}; the protocol has {day_span(planned)}."


def _runs(protocol: Content, data: TestData, evaluation: Evaluation) -> Iterator[str]:
    made: dict[tuple[str, ...], list[Run]] = {}
    for run in data.runs:
        # Once sampling has begun, a run that is laid out but blank has not been made.
        if not run.void_reason and not (data.days and run.sheet.is_blank):
            made.setdefault(run.series_key, []).append(run)
    timed = {
        figure.scope.run: figure.value
        for figure in evaluation.figures.values()
        if figure.name == "minutes" and figure.scope and figure.value is not None
    }
    for planned in protocol["series"]:
        runs = made.pop(tuple(planned[name] for name in ("location", "condition", "method", "label")), [])
        if len(runs) != planned["runs"]:
            name = f"{planned['title']}, {place_label(planned['location'], planned['condition'])}"
            yield f"{name}: {counted(len(runs), 'run')}, where the protocol has {planned['runs']}."
        for run in runs:
            minutes = timed.get(run.id) or _clock_minutes(run)
            if minutes and planned["minutes"] and minutes < planned["minutes"]:
                lasted = display(minutes, 5, trim=True)
                yield f"{data.run_label(run)} lasted {lasted} min, short of the planned {planned['minutes']}."
    for first, *others in made.values():
        name = f"{first.series_title}, {place_label(first.location, first.condition)}"
        yield f"{name}: {counted(len(others) + 1, 'run')}, where the protocol has none."
    for run in data.runs:
        if run.void_reason:
            yield sentence(f"{data.run_label(run)} was voided: {run.void_reason}")


def _clock_minutes(run: Run) -> Decimal | None:
    period = run.sheet.period
    return run.sheet.minutes or (Decimal((period[1] - period[0]).seconds // 60) if period else None)


def _locations(protocol: Content, data: TestData) -> Iterator[str]:
    for place in data.locations:
        if place.name in protocol["locations"]:
            planned = Location.model_validate(protocol["locations"][place.name]).sheet
            changed = [
                spec.label.lower()
                for name, spec in planned.specs().items()
                if getattr(planned, name) not in (None, "", (), getattr(place.sheet, name))
            ]
            if changed:
                yield f"{place.name} differs from the protocol in: {listing(changed)}."

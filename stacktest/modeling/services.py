"""Keeps what a model's file says with its submission, and hands the result on to a test."""

from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction

from stacktest.accounts.models import User
from stacktest.calc.trace.rounding import display
from stacktest.documents.models import Attachment, Content
from stacktest.editor.services import editing
from stacktest.errors import Refusal
from stacktest.formats.dispersion import Dispersion, Receptor, Source
from stacktest.history.services import record
from stacktest.modeling.contents import standing_content
from stacktest.modeling.models import Modeling
from stacktest.rendering.wording import counted, joined
from stacktest.runs.models import Test

MOST_DRAWN = 2500
_CELLS = 49  # to a side, where receptors are thinned
_MOST_SOURCES = 50


@transaction.atomic
def keep_reading(modeling: Modeling, user: User, file: Attachment, found: Dispersion) -> None:
    modeling.lock_for_editing()
    modeling.refresh_from_db(fields=["reading"])
    before = modeling.current_reading()
    _supersede(modeling, user, before, kept=file)
    modeling.reading = summarize(found) | {"file": file.name, "sha256": file.file_id}
    modeling.save(update_fields=["reading"])
    record(user, modeling, "Dispersion factor read from a file", _brief(before), _brief(modeling.reading))


def hold_until_read(modeling: Modeling, file: Attachment) -> None:
    """A file whose questions are never answered must not go beside the one that gives the factor."""
    reading = modeling.current_reading()
    if reading and reading["sha256"] != file.file_id:
        file.superseded = True
        file.save(update_fields=["superseded"])


@transaction.atomic
def drop_reading(modeling: Modeling, user: User) -> None:
    """So that a factor can be typed. The file stays here, but no longer goes to the agency."""
    modeling.lock_for_editing()
    if before := modeling.current_reading():
        record(user, modeling, "Dispersion factor read from a file", _brief(before))
        _supersede(modeling, user, before)
    modeling.reading = None
    modeling.save(update_fields=["reading"])


def _supersede(
    modeling: Modeling, user: User, before: Content | None, kept: Attachment | None = None
) -> None:
    """Every output that was read, or offered to be, besides the one that the factor now comes from."""
    for each in modeling.attachments.all():
        if each.imported or each == kept or (before and each.file_id == before["sha256"]):
            replaced = kept is None or each.file_id != kept.file_id
            if replaced != each.superseded:
                record(user, modeling, f"Superseded: {each}", each.superseded, replaced)
            each.imported, each.superseded = True, replaced
            each.save(update_fields=["imported", "superseded"])


@transaction.atomic
def take_into_test(test: Test, modeling: Modeling, user: User) -> None:
    """A value that the model is missing is cleared, so that none is left from another model."""
    if (sent := modeling.standing_revision) and sent.objections:
        raise Refusal(f"“{modeling}” no longer stands. {sent.objections[0].text}")
    values = standing_content(modeling)["test_inputs"]
    if values["dispersion_factor"] is None:
        raise Refusal(f"“{modeling}” has no dispersion factor yet.")
    with editing(test, user) as sheets:
        for name, value in values.items():
            sheets.set(f"inputs.{name}", value and display(Decimal(value), 12, trim=True))
    record(user, test, "Took the dispersion factor and stack heights", new=f"From “{modeling}”")


def _brief(reading: Content | None) -> str:
    if reading is None:
        return ""
    quotient = f"{reading['concentration']} µg/m³ at {reading['emission_rate']} g/s"
    return joined(reading["file"], reading["group"] and f"group {reading['group']}", quotient)


def summarize(found: Dispersion) -> Content:
    span = (
        counted(found.years, "year") if found.years else counted(found.hours, "hour") if found.hours else ""
    )
    return {
        "model": joined(found.model, found.version, by=" "),
        "file_kind": found.file_kind,
        "title": found.title,
        "run_date": found.run_date.isoformat() if found.run_date else None,
        "options": " ".join(found.options),
        "group": found.group,
        "averaging": joined(found.averaging.capitalize(), span),
        "screening": found.screening,
        "concentration": f"{found.concentration:f}",
        "emission_rate": f"{found.emission_rate.normalize():f}",
        "rate_origin": found.rate_origin,
        "place": found.receptor.place,
        "stack_heights": sorted({f"{height:f}" for height in found.stack_heights}),
        "source_count": len(found.sources),
        "sources": [_source(source) for source in found.sources[:_MOST_SOURCES]],
        "receptor_count": len(found.receptors),
        "receptors": [_point(receptor) for receptor in _thinned(found.receptors)],
        "highest": _point(found.receptor),
        "by_distance": found.receptor.distance is not None,
        "warnings": list(found.warnings),
    }


def _source(source: Source) -> Content:
    return {
        name: f"{value:f}" if isinstance(value, Decimal) else value for name, value in vars(source).items()
    }


def _point(receptor: Receptor) -> list[float]:
    """East, north and concentration. A distance from the source counts as east."""
    return [
        float(value or 0) for value in (receptor.x or receptor.distance, receptor.y, receptor.concentration)
    ]


def _thinned(receptors: Sequence[Receptor]) -> Sequence[Receptor]:
    """Of too many to draw, the highest in each cell of a grid."""
    if len(receptors) <= MOST_DRAWN:
        return receptors
    points = [_point(receptor) for receptor in receptors]
    easts, norths, _ = zip(*points, strict=True)
    cell = max(max(easts) - min(easts), max(norths) - min(norths)) / _CELLS or 1
    west, south = min(easts), min(norths)
    rising = sorted(zip(points, receptors, strict=True), key=lambda pair: pair[0][2])
    return list({((x - west) // cell, (y - south) // cell): each for (x, y, _), each in rising}.values())

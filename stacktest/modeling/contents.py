"""What a modeling or limits submission says, as JSON that needs no other record."""

from decimal import Decimal
from typing import Any

from stacktest.calc.engine.dispersion import ModelOutput
from stacktest.calc.engine.evaluate import evaluate
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.rules import dispersion_rule
from stacktest.calc.trace import Origin
from stacktest.documents.models import Content, Document, Submission
from stacktest.facilities import selectors
from stacktest.formats.testfile import load_test
from stacktest.modeling.models import Modeling, SludgeLimits
from stacktest.runs.rulings import as_ruled

_STATED = {"dispersion_factor", "site_feed_basis"}  # of the test's own inputs


def of_modeling(modeling: Modeling) -> Content:
    reading = modeling.current_reading()
    result = dispersion_rule()[1].evaluate(modeling.sheets, output_in(reading))
    return _heading(modeling) | {
        "model": modeling.model_name or (reading["model"] if reading else ""),
        "completed_on": modeling.completed_on.isoformat() if modeling.completed_on else None,
        "description": modeling.description,
        "parameters": modeling.parameters,
        "reading": reading,
        "sheets": modeling.sheets,
        "test_inputs": {
            name: None if value is None else str(value) for name, value in result.test_inputs.items()
        },
        "evaluation": dump_evaluation(result.evaluation),
    }


def output_in(reading: Content | None) -> ModelOutput | None:
    if reading is None:
        return None
    heights = {Decimal(height) for height in reading["stack_heights"]}
    return ModelOutput(
        Decimal(reading["concentration"]),
        Decimal(reading["emission_rate"]),
        rate_is_typed=reading["rate_origin"] == "given",
        stack_height=heights.pop() if len(heights) == 1 else None,
    )


def frozen_copy(document: Document) -> Submission | None:
    """The revision that speaks for a document. One that was sent stands while it is being corrected."""
    if not document.is_editable:
        return document.latest
    return Submission.objects.standing().filter(document=document).first()


def standing_content(document: Document) -> Content:
    copy = frozen_copy(document)
    return copy.content if copy else document.specific.freeze()


def of_limits(limits: SludgeLimits) -> Content:
    """The test's data are worked out again with the model's factor and heights in place of its own."""
    model_copy, test_copy = frozen_copy(limits.modeling_used), frozen_copy(limits.test_used)
    modeled = model_copy.content if model_copy else limits.modeling_used.freeze()
    data = _as_reviewed(test_copy) if test_copy else limits.test_used.data()
    given = {name: value and Decimal(value) for name, value in modeled["test_inputs"].items()}
    joined = evaluate(data.model_copy(update={"inputs": data.inputs.model_copy(update=given)}))
    days, reading = [day.isoformat() for day in data.days], modeled["reading"]
    content = _heading(limits) | {
        "modelling": _reference(limits.modeling_used, model_copy)
        | {name: modeled[name] for name in ("model", "completed_on", "test_inputs")}
        | {"typed": reading is None, "warnings": reading["warnings"] if reading else []},
        "test": _reference(limits.test_used, test_copy)
        | {
            "days": days,
            "ruled_on": bool(test_copy and test_copy.reviewed_summary),
            "inputs": data.inputs.model_dump(mode="json", include=_STATED),
        },
        "feed_rate_confidential": "inputs.site_feed_rate" in data.confidential,
        "evaluation": dump_evaluation(dispersion_rule()[1].limits_from(joined)),
    }
    return content | {"changes": limits.changes_unmet(content)}


def _as_reviewed(copy: Submission) -> TestData:
    """With the runs that the agency's decision rejected or restored, and the checks that it accepted."""
    data, ruled = load_test(copy.content["test"]), copy.reviewed_summary
    return as_ruled(data, ruled) if ruled else data


def without_feed_rate(content: Content) -> Content:
    """For the public, where the test claims the site's feed rate as confidential."""
    from stacktest.rendering.confidential.mentions import Mentions

    evaluation = load_evaluation(content["evaluation"])
    rates = [each.value for each in evaluation.figures.values() if each.name == "site_feed_rate"]
    mentions = Mentions((), filter(None, rates))
    changes = [
        each | {"description": mentions.without_any(each["description"])} for each in content["changes"]
    ]
    for figure in evaluation.figures.values():
        if figure.name == "site_feed_rate":
            figure.value, figure.expression, figure.origin = None, None, Origin.CONFIDENTIAL
        elif any(source.origin is Origin.CONFIDENTIAL for source in figure.inputs):
            figure.expression, figure.note = None, "Calculated from confidential data"
    return content | {
        "evaluation": dump_evaluation(evaluation),
        "feed_rate_confidential": False,
        "changes": changes,
    }


def _heading(document: Document) -> Content:
    facility = selectors.facility_details(document.unit.facility)
    return {
        "title": document.title,
        "facility": facility.model_dump(mode="json"),
        "unit": document.unit.name,
        "firm": document.organization.name,
    }


def _reference(document: Document, copy: Submission | None) -> dict[str, Any]:
    if copy is None:
        return {"title": document.title, "revision": None, "sha256": ""}
    return {"title": copy.title, "revision": copy.revision, "sha256": copy.record_id}

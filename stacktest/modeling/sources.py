"""Whether the model and the test behind a limits submission still stand as it took them."""

from collections.abc import Iterator

from stacktest.documents.models import Content, Submission
from stacktest.documents.objections import Objection

_VOID, _DOUBT = "Not in force", "In doubt"
_FROM_THE_TEST = ("control_efficiency", "site_feed_rate", "risk_specific_concentration", "lead_naaqs")


def source_objections(limits: Submission, modeling_id: int, test_id: int) -> Iterator[Objection]:
    standing = Submission.objects.standing().filter(document__in=(modeling_id, test_id))
    sent = {each.document_id: each for each in standing}
    model, test, content = sent.get(modeling_id), sent.get(test_id), limits.content
    if not content["modelling"]["completed_on"]:
        yield Objection(
            _VOID, "The model behind these limits has no completion date, so they have no first day."
        )
    for name, source in (("model", model), ("test", test)):
        if source is None:
            yield Objection(
                _DOUBT, f"The {name} behind these limits has not gone to the agency.", voids=False
            )
        elif against := [each for each in source.objections if not each.parameters]:
            yield Objection(_VOID, f"The {name} behind these limits no longer stands. {against[0].text}")
        elif source.status == Submission.Status.DEFICIENT:
            yield Objection(_DOUBT, f"The agency returned the {name} behind these limits.", voids=False)
    if model and model.summary["test_inputs"] != content["modelling"]["test_inputs"]:
        yield _corrected("model")
    if test:
        yield from _test_changes(test, content)


def _test_changes(test: Submission, limits: Content) -> Iterator[Objection]:
    used, ruled = limits["test"], test.reviewed_summary
    if (used["revision"], used["ruled_on"]) == (test.revision, bool(ruled)):
        return
    taken, now = _test_figures(limits), _test_figures(test.final_content)
    if all(now.get(key) == value for key, value in taken.items()):
        return
    if ruled and ruled["set_aside"].keys() != test.summary["set_aside"].keys():
        yield Objection(
            _VOID, "The agency has since ruled on the runs behind these limits. Submit them again."
        )
    else:
        yield _corrected("test")


def _test_figures(content: Content) -> dict[str, float | None]:
    figures = content["evaluation"]["figures"]
    return {each["id"]: each["value"] for each in figures if each["name"].endswith(_FROM_THE_TEST)}


def _corrected(name: str) -> Objection:
    return Objection(
        _DOUBT, f"The {name} behind these limits has since changed. Submit them again.", voids=False
    )

"""What has happened to a revision since it was sent, and what that leaves of its results.

`Submission.final_summary` and `final_content` apply this. Pages, lists, limits and the API read those two.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from stacktest.calc.trace.verdicts import Answers

Json = dict[str, Any]
_WORST_LAST = ("complies", "indeterminate", "exceeds")


class Objection(NamedTuple):
    """Why a revision no longer holds as it was written. It names no title, since other firms may read it."""

    label: str  # for a list
    text: str
    voids: bool = True  # otherwise its limits stay in force, marked
    parameters: str = ""  # it bears only on the limits whose names start so, and on verdicts against them


def worst(*outcomes: str | None) -> str | None:
    return max((each for each in outcomes if each in _WORST_LAST), key=_WORST_LAST.index, default=None)


def is_unexplained(finding: str, outcome: str | None) -> bool:
    """Whether the agency found worse than the results show, so that none of them can be taken as good."""
    return worst(finding, outcome, "complies") != (outcome or "complies")


def after_objections(results: Json, objections: Iterable[Objection]) -> Json:
    """`results` is a summary or a stored evaluation. What was over its limit stays so."""
    for objection in objections:
        if objection.voids:
            results = _voided(results, objection)
    return results


def _voided(results: Json, objection: Objection) -> Json:
    results, limit_figures = dict(results), set()
    if "operating_limits" in results:
        limits = results["operating_limits"] = [dict(limit) for limit in results["operating_limits"]]
        for limit in limits:
            if limit["name"].startswith(objection.parameters) and limit["standing"] != "not set":
                limit.update(standing="not set", value=None, reason=objection.text)
                limit_figures.add(limit["figure"])
    if "verdicts" in results:
        results["verdicts"] = [
            _in_doubt(verdict, objection.text)
            if not objection.parameters or verdict["figures"][1] in limit_figures
            else verdict
            for verdict in results["verdicts"]
        ]
    if results.get("outcome"):
        statuses = [verdict["status"] for verdict in results.get("verdicts", ())] or ["indeterminate"]
        results["outcome"] = worst(results["outcome"], *statuses)
        if results["outcome"] != "complies":
            results |= _questioned(results, "answers")
    return results


def _in_doubt(verdict: Json, reason: str) -> Json:
    if verdict["status"] != "complies":
        return verdict
    return verdict | {
        **_questioned(verdict, "summary"),
        "status": "indeterminate",
        "reasons": [reason, *verdict["reasons"]],
        "alternative": verdict["alternative"] and _in_doubt(verdict["alternative"], reason),
    }


def _questioned(stored: Json, key: str) -> Json:
    """Its two answers in words, with the second withdrawn."""
    text = stored.get(key)
    return {key: f"{Answers.from_text(text, '').parts[0]}; data in question"} if text else {}

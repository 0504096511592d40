"""Quality checks as tables."""

import re
from collections import Counter
from collections.abc import Sequence

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import Run
from stacktest.calc.reference.conditions import condition_label, place_label
from stacktest.calc.trace.checks import Check, Status, by_subject
from stacktest.rendering.grids import Cell, Column, Grid, Row
from stacktest.rendering.wording import capitalized, in_sentence, joined, listing, whereabouts

_AMOUNT = re.compile(r"(?P<lead>(?:[a-z]+ )*)(?P<value>-?\d[\d,.e+-]*)(?P<unit>(?: \D+)?)")
IN_TURN = "Values are for the runs in turn. A single value holds for each; a dash is a check not made."
_STATUSES = {
    Status.ERROR: Cell("Impossible", "bad"),
    Status.FAIL: Cell("Fail", "bad"),
    Status.MISSING: Cell("Lacking", "doubtful"),
    Status.WARN: Cell("Warning", "doubtful"),
    Status.PASS: Cell("Pass", "good"),
}


def check_grid(caption: str, checks: Sequence[Check], evaluation: Evaluation) -> Grid:
    """One check to a row, with a reviewer's reason for accepting a miss. Like passes share a row."""
    columns = [Column(name) for name in ("Check", "Applies to", "Observed", "Criterion", "Outcome")]
    alike: dict[object, list[Check]] = {}
    for check in checks:
        passed = (check.title, check.cite, check.observed, check.criterion)
        alike.setdefault(passed if check.status is Status.PASS else check.id, []).append(check)
    rows: list[Row] = [
        (
            Cell(check.title, note=check.cite),
            _subjects([check, *others], evaluation),
            Cell(check.observed, note=check.advice if check.status is Status.ERROR else ""),
            check.criterion,
            _outcome(check)._replace(note=check.accepted and f"Accepted: {check.accepted}"),
        )
        for check, *others in alike.values()
    ]
    return Grid(caption, columns, rows)


def series_check_grid(caption: str, runs: Sequence[Run], evaluation: Evaluation) -> Grid:
    """One check to a row, with what each run showed, in a column for each condition."""
    lines: dict[tuple[str, str, int], dict[str, Check]] = {}
    for run in runs:
        repeats: Counter[str] = Counter()
        for check in (check for check in evaluation.checks if check.scope.run == run.id):
            pollutant = check.scope.pollutant or ""
            title = check.title if pollutant in check.title else f"{check.title} ({pollutant})"
            repeats[title] += 1
            lines.setdefault((title, check.cite, repeats[title]), {})[run.id] = check
    conditions = {run.condition: [each for each in runs if each.condition == run.condition] for run in runs}
    columns = [
        Column(condition_label(condition) if len(conditions) > 1 else "Observed", _numbers(group))
        for condition, group in conditions.items()
    ]
    grid = Grid(caption, [Column("Check"), Column("Criterion"), *columns, Column("Outcome")])
    findings = {check.id for check in evaluation.findings}
    for (title, cite, _), by_run in lines.items():
        if len(by_run) == 1 < len(runs) and by_run[next(iter(by_run))].id in findings:
            continue  # a finding on one run, which is listed with the others
        criteria = {check.criterion for check in by_run.values()}
        alike = len(criteria) == 1
        counted = [check for run_id, check in by_run.items() if run_id not in evaluation.voided]
        worst = min(counted, key=lambda check: (not check.blocks, check.status.rank), default=None)
        grid.rows.append(
            [
                Cell(title, note=cite),
                criteria.pop() if alike else "by run",
                *(_observed([by_run.get(run.id) for run in group], alike) for group in conditions.values()),
                _outcome(worst)._replace(note="accepted" if worst.accepted else "") if worst else "",
            ]
        )
    return grid


def _numbers(runs: list[Run]) -> str:
    numbers = "; ".join(f"{run.number} (void)" if run.void_reason else str(run.number) for run in runs)
    return f"runs {numbers}" if len(runs) > 1 else f"run {numbers}"


def _observed(checks: list[Check | None], criterion_shown: bool) -> Cell:
    """Such as "99.5; 101.4; 101.4 %", with a note of the runs that did not pass."""
    misses = [check for check in checks if check and check.status is not Status.PASS]
    notes = [f"Run {check.scope.number}: {_outcome(check).text.lower()}" for check in misses]
    if len(misses) == len(checks) and len({_outcome(check) for check in misses}) == 1:
        notes = []  # The outcome beside it holds for every run.
    if not criterion_shown:
        notes.insert(0, f"Criterion: {_in_turn([check.criterion if check else '' for check in checks])}")
    return Cell(_in_turn([check.observed if check else "" for check in checks]), note=". ".join(notes))


def _in_turn(texts: list[str]) -> str:
    """One text for each run, with the words and the unit that they share said once."""
    if len(set(texts)) == 1:
        return texts[0] or "–"
    amounts = [found for text in texts if (found := _AMOUNT.fullmatch(text))]
    if len(amounts) == len(texts) and len({found.group("lead", "unit") for found in amounts}) == 1:
        return amounts[0]["lead"] + "; ".join(found["value"] for found in amounts) + amounts[0]["unit"]
    return "; ".join(text or "–" for text in texts)


def _outcome(check: Check) -> Cell:
    if check.attached and not check.accepted:
        return Cell("Attached", "muted")
    return Cell("To look for", "doubtful") if check.to_look_for else _STATUSES[check.status]


def blank_record_grid(evaluation: Evaluation) -> Grid:
    rows: list[Row] = [
        (Cell(checks[0].topic or checks[0].title, note=checks[0].cite), _runs(checks), _outcome(checks[0]))
        for checks in evaluation.to_do.values()
    ]
    return Grid(
        "Required records that are blank", [Column("Record"), Column("Applies to"), Column("Outcome")], rows
    )


def statement_grid(evaluation: Evaluation) -> Grid:
    places: dict[tuple[str, bool], list[Check]] = {}
    for check in evaluation.stated:
        places.setdefault((check.attached, bool(check.accepted)), []).append(check)
    rows: list[Row] = [
        (
            Cell(f"Approval: {checks[0].topic}" if approval else checks[0].topic, note=checks[0].cite),
            _runs(checks),
            where,
        )
        for (where, approval), stated in places.items()
        for checks in by_subject(stated).values()
    ]
    columns = [Column("Record"), Column("Applies to"), Column("Where the tester states that it is")]
    return Grid("Records and approvals in the attachments", columns, rows)


def advisory_thresholds(evaluation: Evaluation) -> str:
    """Said once, and as a fact about the software, so that no reader takes it for a fault in the test."""
    topics = listing(
        in_sentence(check.topic or check.title) for check in evaluation.checks if check.unverified
    )
    return topics and (
        "A note on the software, not on this test: stacktest treats a few thresholds as advisory, because "
        f"it has not compared them with the published tables and figures. Here: {topics}."
    )


def _runs(checks: list[Check]) -> str:
    """A line for each method and place, with its run numbers."""
    places: dict[str, list[str]] = {}
    for check in checks:
        numbers = places.setdefault(joined(check.method, place_label(*check.scope[:2])), [])
        numbers += [str(check.scope.number)] if check.scope.number else []
    return "\n".join(
        joined(
            place,
            f"{'runs' if len(set(numbers)) > 1 else 'run'} {listing(numbers)}" if numbers else "",
            by=": ",
        )
        or "The test"
        for place, numbers in places.items()
    )


def _subjects(checks: list[Check], evaluation: Evaluation) -> str:
    """A line for each run or place, with its pollutants."""
    places: dict[str, list[str]] = {}
    for check in checks:
        pollutants = places.setdefault(whereabouts(check.scope, evaluation), [])
        pollutants += filter(None, [check.scope.pollutant])
    lines = (joined(place, listing(names), by=": ") or "The test" for place, names in places.items())
    return "\n".join(map(capitalized, lines))

"""An evaluation as plain text, for the terminal."""

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.engine.tables import ResultTable
from stacktest.calc.reference.conditions import place_label
from stacktest.calc.trace import Figure
from stacktest.calc.trace.checks import Check
from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.verdicts import OperatingLimit, Outcome, Standing, Verdict


def summary_text(title: str, evaluation: Evaluation) -> str:
    findings = [finding_text(check, evaluation) for check in evaluation.problems]
    passed = len(evaluation.checks) - len(evaluation.findings)
    stated = evaluation.stated_by_subject
    blocks = [
        [title] if title else [],
        *map(_table, evaluation.tables),
        _titled("Verdicts", [line for verdict in evaluation.verdicts for line in verdict_lines(verdict)]),
        _titled("Operating limits", list(map(_operating_limit, evaluation.operating_limits))),
        _titled(
            f"Checks ({passed} others passed or voided)" if findings else "Checks",
            findings or ["All that could be made passed." if evaluation.checks else "None could be made."],
        ),
        _titled("Not recorded", [_blank_record(*entry) for entry in evaluation.to_do.items()]),
        _titled("In attachments", [f"{subject}: {group[0].attached}" for subject, group in stated.items()]),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def finding_text(check: Check, evaluation: Evaluation) -> str:
    where = evaluation.run_labels.get(check.scope.run or "") or place_label(*check.scope[:2])
    cell = f" [{check.cell.path}]" if check.cell else ""
    wanted = f"; wanted {check.criterion}" if check.criterion else ""
    status = "accepted" if check.accepted else check.status
    subject = ": ".join(part for part in (where, check.title) if part)
    return f"{status.upper()} {subject}{cell}: {check.observed}{wanted}. {check.advice}".strip()


def _blank_record(subject: str, checks: list[Check]) -> str:
    first = checks[0]
    cell = f" [{first.cell.path}]" if first.cell else ""
    return f"{'LOOK FOR' if first.to_look_for else 'MISSING'} {subject}{cell}: {first.observed}. {first.cite}"


def _titled(title: str, lines: list[str]) -> list[str]:
    return [title, *(f"  {line}" for line in lines)] if lines else []


def _amount(figure: Figure) -> str:
    return "incomplete" if figure.value is None else f"{figure_text(figure)} {figure.unit_label}"


def _table(table: ResultTable) -> list[str]:
    headings = [f"{table.noun} {at}{' (void)' if at in table.voided else ''}" for at in table.numbers]
    rows = [["", "", *headings, "Average"]]
    for row in table.rows:
        figures = [*map(row.figures.get, table.numbers), row.mean]
        title = f"{row.pollutant}: {row.title}" if row.pollutant else row.title
        rows.append([title, row.unit_label, *(figure_text(figure) if figure else "" for figure in figures)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell.rjust(widths[at]) if at > 1 else cell.ljust(widths[at]) for at, cell in enumerate(row))
        for row in rows
    ]
    return _titled(
        ", ".join(filter(None, [table.title, place_label(table.location, table.condition)])), lines
    )


def verdict_lines(verdict: Verdict) -> list[str]:
    lines = [f"{verdict.status.upper()} {verdict.title}: {_comparison(verdict)}"]
    lines += [f"  or {way.title}: {_comparison(way)}" for way in verdict.ways[1:]]
    lines.append(f"  {verdict.answers}")
    reasons = [reason for way in verdict.ways for reason in way.reasons]
    shown = reasons if verdict.status is Outcome.INDETERMINATE else []
    return lines + [f"  {reason}" for reason in dict.fromkeys(shown)]


def _comparison(verdict: Verdict) -> str:
    text = f"{_amount(verdict.result)} against a {verdict.direction} of {_amount(verdict.limit)}"
    if verdict.percent and verdict.percent.value is not None:
        text += f" ({figure_text(verdict.percent, flagged=False)}% of the limit)"
    return (
        text + f"; rounding to {verdict.rounded:f} changed the verdict" if verdict.rounding_changed else text
    )


def _operating_limit(limit: OperatingLimit) -> str:
    where = place_label(limit.scope.location, limit.scope.condition)
    title = f"{limit.title} ({where})" if where else limit.title
    if limit.standing is Standing.NOT_SET:
        return f"{title}: not set. {limit.reason}"
    value = f"{figure_text(limit.figure, 6)} {limit.figure.unit_label}"
    return f"{title}: {limit.direction} {value}, {limit.window} ({limit.standing}). {limit.reason}".strip()

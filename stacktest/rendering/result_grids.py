"""Verdicts, results and operating limits as tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.engine.tables import PointTable, ResultRow, ResultTable
from stacktest.calc.inputs.testdata import Run
from stacktest.calc.reference.conditions import place_label
from stacktest.calc.trace import Figure, Flag
from stacktest.calc.trace.notation import figure_text
from stacktest.calc.trace.verdicts import OperatingLimit, Outcome, Standing, Verdict
from stacktest.rendering.grids import Cell, Column, Grid, Row, facts
from stacktest.rendering.wording import (
    LIMIT_DIGITS,
    amount,
    capitalized,
    in_sentence,
    joined,
    listing,
    sentence,
    table_title,
)

_OUTCOMES = {Outcome.COMPLIES: "good", Outcome.EXCEEDS: "bad", Outcome.INDETERMINATE: "doubtful"}
_STANDINGS = {Standing.SET: "good", Standing.PROVISIONAL: "doubtful", Standing.NOT_SET: "bad"}
_BOUNDS = {"maximum": "at most", "minimum": "at least"}
_WINDOWS = {"reading": "Each reading", "cycle": "Each cycle"}
_FLAGS = {
    Flag.BDL: "BDL: below the detection level, which is the value shown.",
    Flag.DLL: "DLL: limited by the detection level; some parts were detected and some were not.",
}


def verdict_grid(verdicts: Sequence[Verdict]) -> Grid:
    headings = ("Result", "As compared", "Limit", "% of limit")
    columns = [Column("Standard"), *(Column(heading, numeric=True) for heading in headings)]
    rows: list[Row] = []
    for verdict in verdicts:
        rows.append([*_comparison(verdict, verdict.title), _outcome(verdict)])
        for other in verdict.ways[1:]:
            rows.append([*_comparison(other, f"or: {other.title}"), Cell(_own_outcome(other), "muted")])
    footnote = joined(
        "“As compared” is the result after any rounding; the percentage is of the unrounded result.",
        _key(verdict.result for verdict in verdicts),
        by=" ",
    )
    return Grid("Results against limits", [*columns, Column("Verdict")], rows, footnote=footnote)


def verdict_remarks(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """What a reader must know beside the table: why there is no verdict, or that rounding decided it."""
    undecided: dict[tuple[str, ...], list[str]] = {}
    for verdict in verdicts:
        for way in verdict.ways:
            name = joined(way.title, place_label(way.scope.location, way.scope.condition))
            if way.reasons and verdict.status is Outcome.INDETERMINATE:
                undecided.setdefault(way.reasons, []).append(name)
            if way.rounding_changed:
                yield (
                    f"{name}: rounding changed the comparison. The result, {amount(way.result, 6)}, "
                    f"was rounded to {way.rounded:f}."
                )
    for reasons, names in undecided.items():
        verb = "is" if len(set(names)) == 1 else "are"
        yield f"{listing(names)} {verb} indeterminate. {' '.join(map(sentence, reasons))}"


def _comparison(verdict: Verdict, title: str) -> list[Cell]:
    result, limit, percent = verdict.result, verdict.limit, verdict.percent
    place = place_label(verdict.scope.location, verdict.scope.condition)
    rounded = verdict.rounded is not None and verdict.rounded != result.settled
    compared = f"{verdict.rounded:,f}" if rounded else "" if result.value is None else _bare(result)
    bound = "at least " if verdict.direction == "minimum" and limit.value is not None else ""
    return [
        Cell(title, "strong", joined(place, limit.cite, by=" · ")),
        Cell(figure_text(result), "strong", result.unit_label),
        Cell(compared),
        Cell(bound + figure_text(limit), note=limit.unit_label),
        Cell(_bare(percent) if percent and percent.value is not None else ""),
    ]


def _bare(figure: Figure, digits: int = 4) -> str:
    return figure_text(figure, digits, flagged=False)


def _own_outcome(verdict: Verdict) -> str:
    return {Outcome.COMPLIES: "Met", Outcome.EXCEEDS: "Not met"}.get(verdict.own_status, "Not shown")


def _outcome(verdict: Verdict) -> Cell:
    answers = verdict.answers
    way = "by the alternative" if verdict.deciding is not verdict else ""
    if answers.tone == "complies":
        return Cell(
            "Complies", "good", joined(joined(answers.parts[0], way, by=" "), *answers.parts[1:], by="; ")
        )
    return Cell(answers.parts[0], _OUTCOMES[Outcome(answers.tone)], joined(way, *answers.parts[1:], by="; "))


def emission_rows(evaluation: Evaluation) -> list[tuple[ResultTable, ResultRow]]:
    """The rows that state a pollutant's result, leaving out the catch and other steps on the way."""
    return [(table, row) for table in evaluation.tables for row in table.rows if row.is_result]


def means_grid(evaluation: Evaluation) -> Grid:
    """One line for each pollutant, place and condition."""
    found: dict[tuple[str, str], dict[str, list[str]]] = {}
    means = [(table, row, row.mean) for table, row in emission_rows(evaluation) if row.mean]
    for table, row, mean in means:
        forms = found.setdefault((table_title(table), row.pollutant or ""), {})
        forms.setdefault(row.title, []).append(amount(mean))
    titles = list(dict.fromkeys(row.title for _, row, _ in means))
    columns = [Column("Pollutant"), *(Column(title, numeric=True) for title in titles)]
    grid = Grid("Average results", columns, footnote=_key(mean for *_, mean in means))
    last = ""
    for (name, pollutant), forms in found.items():
        if name != last:
            grid.rows.append(name)
        grid.rows.append([pollutant, *("\n".join(forms.get(title, ())) for title in titles)])
        last = name
    return grid


def result_grid(table: ResultTable, runs: Sequence[Run] = ()) -> Grid:
    """`runs` supplies the dates and times of the table's runs."""
    numbers, averaged = table.numbers, any(row.mean for row in table.rows)
    columns = [Column("Parameter"), Column("Unit")]
    columns += [Column(f"{table.noun} {at}", "void" if at in table.voided else "", True) for at in numbers]
    if averaged:
        columns.append(Column("Average" if numbers else "Value", numeric=True))
    grid = Grid(table_title(table), columns, keys=2, whole=20)
    sheets = {run.number: run.sheet for run in runs if table.runs.get(run.number) == run.id}
    timing = {
        "Date": {at: f"{sheet.date:%m/%d/%Y}" for at, sheet in sheets.items() if sheet.date},
        "Start and end": {
            at: f"{sheet.start:%H:%M}–{sheet.end:%H:%M}" for at, sheet in sheets.items() if sheet.period
        },
    }
    for label, texts in timing.items():
        if texts:
            grid.rows.append([label, "", *(texts.get(at, "") for at in numbers), *([""] if averaged else [])])
    pollutant = None
    for row in table.rows:
        if row.pollutant != pollutant:
            grid.rows.append(row.pollutant or "Other values")
            pollutant = row.pollutant
        cells = [_value(row.figures.get(at), "muted" if at in table.voided else "") for at in numbers]
        if averaged:
            cells.append(_value(row.mean, "strong"))
        grid.rows.append([row.title, row.unit_label, *cells])
    voided = "A voided run is left out of the average." if table.voided else ""
    grid.footnote = joined(
        voided, _key(figure for row in table.rows for figure in row.figures.values()), by=" "
    )
    return grid


def gathered(tables: Sequence[ResultTable]) -> list[ResultTable]:
    """A rule's tables of one row, at one place, as a single table. Their titles lead the rows'."""
    short = [table for table in tables if not table.runs and len(table.rows) == 1]
    if len(short) < 2:
        return list(tables)
    rows = []
    for table in short:
        row = table.rows[0]
        title = row.title if table.title in row.title else f"{table.title}: {in_sentence(row.title)}"
        rows.append(replace(row, title=title, pollutant=None))
    together = ResultTable("Other values", short[0].location, short[0].condition, rows)
    return [*(table for table in tables if all(table is not each for each in short)), together]


def operating_limit_facts(limits: Sequence[OperatingLimit]) -> Grid:
    """In brief, for a summary."""
    pairs = []
    for limit in limits:
        provisional = " (provisional)" if limit.standing is Standing.PROVISIONAL else ""
        text = f"{_BOUNDS[limit.direction]} {amount(limit.figure, LIMIT_DIGITS)}{provisional}"
        location, condition = limit.scope[:2]
        namesakes = [other.scope for other in limits if other.title == limit.title]
        place = place_label(
            location if any(other.location != location for other in namesakes) else None,
            condition if any(other.condition != condition for other in namesakes) else None,
        )
        pairs.append((joined(limit.title, place), "not set" if limit.standing is Standing.NOT_SET else text))
    return facts("Operating limits in brief", pairs)


def operating_limit_grid(limits: Sequence[OperatingLimit]) -> Grid:
    columns = [Column("Parameter"), Column("Limit", numeric=True), Column("Averaging period")]
    rows: list[Row] = []
    for limit in limits:
        figure, place = limit.figure, place_label(limit.scope.location, limit.scope.condition)
        value = f"{_BOUNDS[limit.direction]} {_bare(figure, LIMIT_DIGITS)}"
        rows.append(
            [
                Cell(limit.title, "strong", joined(place, figure.cite, by=" · ")),
                Cell("none")
                if limit.standing is Standing.NOT_SET
                else Cell(value, "strong", figure.unit_label),
                _WINDOWS.get(limit.window, capitalized(limit.window)),
                Cell(limit.standing.capitalize(), _STANDINGS[limit.standing], limit.reason),
            ]
        )
    return Grid("Operating limits", [*columns, Column("Standing")], rows)


def point_grid(layout: PointTable) -> Grid:
    rows = layout.rows
    shown = {
        "Share of the way across": [row.share for row in rows],
        "From the inside wall": [row.distance for row in rows],
        "Mark on the probe": [row.mark for row in rows if row.mark],
    }
    shown = {heading: figures for heading, figures in shown.items() if figures}
    columns = [Column(heading, figures[0].unit_label, True) for heading, figures in shown.items()]
    lines: list[Row] = [
        [f"{row.number}{' *' if row.adjusted else ''}", *(figure_text(each[at]) for each in shown.values())]
        for at, row in enumerate(rows)
    ]
    footnote = "* Moved away from the wall." if any(row.adjusted for row in rows) else ""
    caption = f"{layout.location}: traverse points of each port"
    return Grid(caption, [Column("Point"), *columns], lines, footnote=footnote)


def _value(figure: Figure | None, style: str) -> Cell:
    if figure is None:
        return Cell("")
    return Cell(figure_text(figure), "muted" if figure.value is None else style)


def _key(figures: Iterable[Figure]) -> str:
    flags = {figure.flag for figure in figures if figure.value is not None}
    return " ".join(meaning for flag, meaning in _FLAGS.items() if flag in flags)

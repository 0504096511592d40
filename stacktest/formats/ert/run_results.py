"""Finds a run's figures in an evaluation."""

from collections import defaultdict

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.trace import Figure


def results_by_run(evaluation: Evaluation) -> dict[str, list[Figure]]:
    """Each run's results for its pollutants, in every unit and on every basis that the tables show."""
    found: dict[str, list[Figure]] = defaultdict(list)
    for table in evaluation.tables:
        for row in table.rows:
            for number, figure in row.figures.items():
                if row.is_result and number in table.runs:
                    found[table.runs[number]].append(figure)
    return found


def states_by_run(evaluation: Evaluation) -> dict[str, dict[str, Figure]]:
    """Each run's other tabulated figures, such as its stack temperature, by name.

    One that belongs to a pollutant is under `state_name`.
    """
    found: dict[str, dict[str, Figure]] = defaultdict(dict)
    for table in evaluation.tables:
        for row in table.rows:
            for number, figure in row.figures.items():
                if not row.is_result and number in table.runs:
                    found[table.runs[number]][state_name(figure.name, row.pollutant)] = figure
    return found


def state_name(name: str, pollutant: str | None) -> str:
    return f"{pollutant}: {name}" if pollutant else name

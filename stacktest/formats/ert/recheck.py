"""The recheck of a filing, as text for the terminal and as JSON."""

from collections import Counter
from typing import Any

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import TestData
from stacktest.formats.ert.comparison import Agreement, Comparison, compare
from stacktest.formats.ert.filing import Filed

_NUMERIC_COLUMNS = range(3, 6)


class Recheck:
    def __init__(self, filed: Filed, data: TestData, evaluation: Evaluation) -> None:
        self.comparisons = compare(filed, data, evaluation)
        self.left_out = filed.left_out
        self._numbers = {run.id: run.number for run in data.runs}

    def json(self) -> dict[str, Any]:
        return {
            "comparison": [_entry(row, self._numbers.get(row.filed.run)) for row in self.comparisons],
            "left_out": [note.model_dump() for note in self.left_out],
        }

    def text(self) -> str:
        """What needs attention comes last, where a terminal leaves it in view."""
        counts = Counter(row.agreement for row in self.comparisons)
        tally = ", ".join(f"{agreement}: {counts[agreement]}" for agreement in Agreement if counts[agreement])
        unchecked = []
        if count := counts[Agreement.NOT_RECOMPUTED]:
            unchecked.append(f"NOT RECOMPUTED {count} of the filed results. The table above says why.")
        blocks = {
            "Filed results beside ours": _table(self.comparisons),
            "Not imported, with no bearing on results": [
                str(note) for note in self.left_out if not note.matters
            ],
            f"Recheck ({tally or 'the file holds no results'})": [*self.warnings(), *unchecked]
            or ["Nothing to look into."],
        }
        return "\n\n".join("\n  ".join([title, *lines]) for title, lines in blocks.items() if lines)

    def warnings(self) -> list[str]:
        """Each difference beyond rounding, and all that bears on results but could not be used as filed."""
        differences = [
            "DIFFERS {}: {}, {}: filed {}, ours {} {}".format(*_cells(row)).strip()
            for row in self.comparisons
            if row.flagged
        ]
        return differences + [f"NOT AS FILED {note}" for note in self.left_out if note.matters]


def _entry(row: Comparison, run_number: int | None) -> dict[str, Any]:
    return {
        "run": run_number,
        "run_id": row.filed.run,
        "run_label": row.run_label,
        "quantity": row.filed.quantity,
        "pollutant": row.filed.pollutant,
        "unit": row.unit,
        "column": row.filed.column,
        "filed": float(row.filed.value),
        "ours": None if row.ours is None else float(row.ours),
        "figure": row.figure_id,
        "percent": None if row.percent is None else float(row.percent),
        "agreement": row.agreement,
        "flagged": row.flagged,
        "reason": row.reason,
    }


def _table(comparisons: list[Comparison]) -> list[str]:
    if not comparisons:
        return []
    rows = [("", "", "", "Filed", "Ours", "Difference", "Filed in", ""), *map(_cells, comparisons)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(widths[at]) if at in _NUMERIC_COLUMNS else cell.ljust(widths[at])
            for at, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]


def _cells(row: Comparison) -> tuple[str, ...]:
    agreement = row.agreement.upper() if row.flagged else row.agreement
    return (
        row.run_label,
        row.title,
        row.unit,
        row.filed_text,
        row.ours_text,
        row.percent_text,
        row.filed.column,
        ". ".join(filter(None, [agreement, row.reason])),
    )

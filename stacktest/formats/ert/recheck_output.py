"""A recheck as text for the terminal, and as JSON."""

from collections import Counter
from typing import Any

from stacktest.calc.trace.rounding import display, printed_digits
from stacktest.formats.ert.comparison import Agreement, Comparison
from stacktest.formats.ert.filing import Filed


def recheck_json(filed: Filed, comparisons: list[Comparison]) -> dict[str, Any]:
    return {
        "comparison": [
            {
                "run": row.filed.run,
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
            for row in comparisons
        ],
        "left_out": [note.model_dump() for note in filed.left_out],
    }


def recheck_text(filed: Filed, comparisons: list[Comparison]) -> str:
    counts = Counter(row.agreement for row in comparisons)
    tally = ", ".join(f"{agreement}: {counts[agreement]}" for agreement in Agreement if counts[agreement])
    blocks = {
        f"Filed results beside ours ({tally or 'the file holds none'})": _table(comparisons),
        "Could not be used as filed": [str(note) for note in filed.left_out if note.matters] or ["Nothing."],
        "Not imported, with no bearing on results": [
            str(note) for note in filed.left_out if not note.matters
        ],
    }
    return "\n\n".join("\n  ".join([title, *(lines or ["None."])]) for title, lines in blocks.items())


def _table(comparisons: list[Comparison]) -> list[str]:
    if not comparisons:
        return []
    rows = [("", "", "", "Filed", "Ours", "Difference", ""), *map(_cells, comparisons)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(widths[at]) if 3 <= at <= 5 else cell.ljust(widths[at]) for at, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]


def _cells(row: Comparison) -> tuple[str, ...]:
    digits = min(printed_digits(row.filed.value), 6)
    return (
        row.run_label,
        row.title,
        row.unit,
        display(row.filed.value, digits),
        "" if row.ours is None else display(row.ours, max(digits, 4)),
        "" if row.percent is None else f"{row.percent:+z.2f}%",
        f"{row.agreement.upper() if row.flagged else row.agreement} {row.reason}".strip(),
    )

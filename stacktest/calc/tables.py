"""Results with the runs side by side, as every output shows them."""

from dataclasses import dataclass, field

from stacktest.calc.trace import Figure


@dataclass
class ResultRow:
    title: str
    pollutant: str | None
    unit: str
    figures: dict[int, Figure]  # by run number
    mean: Figure | None


@dataclass
class ResultTable:
    title: str
    location: str | None
    condition: str | None
    rows: list[ResultRow] = field(default_factory=list)
    runs: dict[int, str] = field(default_factory=dict)  # run number: id; empty for a table that spans methods
    set_aside: tuple[int, ...] = ()

    @property
    def numbers(self) -> list[int]:
        return sorted({*self.runs, *(number for row in self.rows for number in row.figures)})

"""The tables that every output shows: results with the runs side by side, and traverse points."""

from dataclasses import dataclass, field

from stacktest.calc.trace import Figure
from stacktest.calc.trace.unit_text import unit_text


@dataclass
class ResultRow:
    title: str
    pollutant: str | None
    unit: str
    figures: dict[int, Figure]  # by run number
    mean: Figure | None
    is_result: bool = False  # the pollutant's emissions, not a step on the way to them

    @property
    def unit_label(self) -> str:
        return unit_text(self.unit, self.pollutant)


@dataclass
class ResultTable:
    title: str
    location: str | None
    condition: str | None
    rows: list[ResultRow] = field(default_factory=list)
    runs: dict[int, str] = field(default_factory=dict)  # run number: id; empty for a table that spans methods
    voided: tuple[int, ...] = ()
    noun: str = "Run"  # heads each numbered column

    @property
    def numbers(self) -> list[int]:
        return sorted({*self.runs, *(number for row in self.rows for number in row.figures)})


@dataclass
class PointRow:
    number: int  # counted from the port
    share: Figure  # of the diameter or depth
    distance: Figure  # from the inside wall
    mark: Figure | None  # on the probe; None without a port length
    adjusted: bool = False  # moved away from the wall


@dataclass
class PointTable:
    """A location under Method 1. Every port has the same points, so `rows` lists those of one."""

    location: str
    summary: list[Figure]  # area, diameter, distances in diameters, minimum numbers of points
    ports: int = 0  # 0 until a layout is known
    points_per_port: int = 0
    suggested: bool = False  # the layout is Method 1's minimum for particulate, not one that was typed
    rows: list[PointRow] = field(default_factory=list)
    port_offsets: list[Figure] = field(default_factory=list)  # from the side wall of a rectangular duct

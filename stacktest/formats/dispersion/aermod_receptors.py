"""The annual or period concentration at every receptor, from the tables of AERMOD's main output."""

import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from stacktest.formats.dispersion.printout import first_match, number_or_none
from stacktest.formats.dispersion.result import Receptor, Source

_Point = tuple[Decimal | None, Decimal | None]
_Cells = tuple[Decimal | None, Decimal | None, Decimal | None]  # x, y, concentration
_HEADING = r"\*\*\* THE (?:ANNUAL|PERIOD) .*AVERAGE CONCENTRATION .*FOR SOURCE GROUP: ([^ *]+)"
_NETWORK = r"\*\*\* NETWORK ID: (\S+) ?; NETWORK TYPE: (\w+)"
_NOWHERE: _Point = (None, None)


def read_receptors(pages: list[list[str]], group: str, sources: Mapping[str, Source]) -> list[Receptor]:
    """In the model's own units. Unreadable cells are left out, for the caller to count."""
    origins = _polar_origins(pages)
    cells: list[_Cells] = []
    for page in pages:
        heading = first_match(_HEADING, page[:12])
        if not heading or heading[1] != group:
            continue
        if network := first_match(_NETWORK, page):
            cells += _grid(page, origins.get(network[1], _NOWHERE) if network[2] == "GRIDPOLR" else None)
        elif "*** DISCRETE POLAR RECEPTOR POINTS ***" in page:
            cells += _discrete_polar(page, sources)
        else:
            cells += _discrete(page)
    return [Receptor(c, x, y) for x, y, c in cells if x is not None and y is not None and c is not None]


def _numbers(text: str) -> list[Decimal | None]:
    return [number_or_none(cell) for cell in text.split()]


def _polar_origins(pages: list[list[str]]) -> dict[str, _Point]:
    origins = {}
    for page in pages:
        if "*** ORIGIN FOR POLAR NETWORK ***" in page[:12]:
            network = first_match(_NETWORK, page)
            origin = first_match(r"X-ORIG = ?(\S+) ; Y-ORIG = ?(\S+)", page)
            if network and origin:
                origins[network[1]] = (number_or_none(origin[1]), number_or_none(origin[2]))
    return origins


def _from_polar(origin: _Point, distance: Decimal | None, bearing: Decimal | None) -> _Point:
    x, y = origin
    if x is None or y is None or distance is None or bearing is None:
        return _NOWHERE
    angle = math.radians(bearing)  # Clockwise from north.
    east, north = (Decimal(f"{float(distance) * part(angle):.2f}") for part in (math.sin, math.cos))
    return x + east, y + north


def _grid(page: list[str], polar_origin: _Point | None) -> Iterator[_Cells]:
    columns: list[Decimal | None] = []
    for line in page:
        label, bar, rest = line.partition(" |")
        if label in {"(METERS)", "(DEGREES)"}:
            columns = _numbers(rest)
        elif bar and len(values := _numbers(rest)) == len(columns):
            row = number_or_none(label)
            for column, value in zip(columns, values, strict=True):
                yield *(_from_polar(polar_origin, column, row) if polar_origin else (column, row)), value


def _discrete(page: list[str]) -> Iterator[_Cells]:
    for line in page:
        if len(cells := _numbers(line)) in {3, 6}:
            yield from zip(cells[::3], cells[1::3], cells[2::3], strict=True)


def _discrete_polar(page: list[str], sources: Mapping[str, Source]) -> Iterator[_Cells]:
    for line in page:
        for name, cells in re.findall(r"(\S{1,12}) ?: (\S+ \S+ \S+)", line):
            if source := sources.get(name):
                distance, bearing, value = _numbers(cells)
                yield *_from_polar((source.x, source.y), distance, bearing), value

"""A dispersion model's receptors, as SVG. A point is meters east, meters north and µg/m³."""

from collections.abc import Sequence

from stacktest.rendering import svg
from stacktest.rendering.svg import BLUE, INK, RED, RULE, WIDTH

Point = Sequence[float]
_SIDE, _MARGIN = 430, 14
# The minimum share of the highest concentration, with a color and a radius: size repeats what color says.
_BANDS = (
    (0.75, "#7a1f24", 4.2, "75% and more"),
    (0.5, "#d1622b", 3.5, "50% to 75%"),
    (0.25, "#e3b04b", 2.8, "25% to 50%"),
    (0.1, "#6f9cc4", 2.2, "10% to 25%"),
    (float("-inf"), "#b4c3d1", 1.6, "under 10%"),
)


def receptor_map(receptors: Sequence[Point], highest: Point, sources: Sequence[Point]) -> str:
    """A plan, north up and to one scale both ways."""
    easts, norths = ([point[axis] for point in (*receptors, highest, *sources)] for axis in (0, 1))
    span = max(max(easts) - min(easts), max(norths) - min(norths)) or 100
    scale = (_SIDE - 2 * _MARGIN) / span
    middle = ((max(easts) + min(easts)) / 2, (max(norths) + min(norths)) / 2)

    def placed(point: Point) -> tuple[float, float]:
        return _SIDE / 2 + (point[0] - middle[0]) * scale, _SIDE / 2 - (point[1] - middle[1]) * scale

    marks = [f'<rect x="1" y="1" width="{_SIDE - 2}" height="{_SIDE - 2}" fill="none" stroke="{RULE}"/>']
    for point in sorted(receptors, key=lambda point: point[2]):
        _, color, radius, _ = next(band for band in _BANDS if point[2] >= band[0] * highest[2])
        marks.append(_disc(*placed(point), radius, color))
    marks += [_cross(*placed(source)) for source in sources] + [_ring(*placed(highest))]
    left = _SIDE + 30
    marks += [_ring(left, 24), svg.text(left + 16, 28, f"Highest: {svg.number(highest[2])} µg/m³", color=INK)]
    marks.append(svg.text(left - 8, 62, "Share of the highest"))
    for row, (_, color, radius, label) in enumerate(_BANDS):
        marks += [_disc(left, 78 + 18 * row, radius, color), svg.text(left + 16, 82 + 18 * row, label)]
    if sources:
        marks += [_cross(left, 184), svg.text(left + 16, 188, "Source")]
    length = svg.ticks([span])[1]
    marks += [
        svg.line(left - 8, _SIDE - 12, left - 8 + length * scale, _SIDE - 12, INK, 2),
        svg.text(left - 8, _SIDE - 20, f"{svg.number(length)} m. North is up."),
    ]
    return svg.document("Receptors and their concentrations", marks, _SIDE)


def close_up(receptors: Sequence[Point], highest: Point) -> list[Point]:
    """Those around the high values, where a plan of all would crowd them into a spot. Otherwise none."""

    def reach(point: Point) -> float:
        return max(abs(point[0] - highest[0]), abs(point[1] - highest[1]))

    wanted = 1.5 * max((reach(point) for point in receptors if point[2] >= 0.25 * highest[2]), default=0)
    crowded = 0 < wanted < max(map(reach, receptors)) / 4
    return [point for point in receptors if crowded and reach(point) <= wanted]


def distance_chart(receptors: Sequence[Point], highest: Point) -> str:
    """For a screening model, whose receptors lie along one line from the source."""
    points = sorted([*receptors, highest], key=lambda point: point[0])
    across, up = (svg.ticks([point[axis] for point in points]) for axis in (0, 2))
    left, right, top, bottom = 70, WIDTH - 30, 34, 226

    def x(distance: float) -> float:
        return left + (right - left) * distance / across[-1]

    def y(concentration: float) -> float:
        return bottom - (bottom - top) * concentration / up[-1]

    marks = [svg.text(left, 16, "Annual concentration, µg/m³, by meters from the source", color=INK)]
    for tick in up:
        marks += [
            svg.line(left, y(tick), right, y(tick), RULE),
            svg.text(left - 6, y(tick) + 4, svg.number(tick), "end"),
        ]
    marks += [svg.text(x(tick), bottom + 17, svg.number(tick), "middle") for tick in across]
    path = " ".join(f"{x(point[0]):.1f},{y(point[2]):.1f}" for point in points)
    marks.append(f'<polyline points="{path}" fill="none" stroke="{BLUE}" stroke-width="1.4"/>')
    return svg.document(
        "Concentration by distance", [*marks, _ring(x(highest[0]), y(highest[2]))], bottom + 26
    )


def _disc(x: float, y: float, radius: float, color: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{color}"/>'


def _ring(x: float, y: float) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8" fill="none" stroke="{RED}" stroke-width="2"/>'


def _cross(x: float, y: float) -> str:
    return f'<path d="M{x - 6:.1f} {y:.1f}h12m-6 -6v12" stroke="{INK}" stroke-width="2"/>'

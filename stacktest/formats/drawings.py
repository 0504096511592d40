"""Drawings of a sampling location, as SVG for pages and PDFs.

They use presentation attributes only, since the pages' content security policy forbids inline styles.
"""

from html import escape

from stacktest.calc.engine.duct import Duct
from stacktest.calc.engine.ledger import Ledger
from stacktest.calc.inputs.testdata import Location
from stacktest.calc.trace import Figure
from stacktest.calc.trace.notation import figure_text

_WIDTH, _HEIGHT = 360, 340
_INK, _QUIET, _GAS, _POINT, _MOVED = "#212529", "#565e64", "#f1f4f7", "#0a58ca", "#ffffff"
_WALL = f'fill="{_GAS}" stroke="{_INK}" stroke-width="2"'
_PORT_LENGTH, _PORT_WIDTH = 16, 10
_TOWARD_PORT = ((0, 1), (1, 0), (0, -1), (-1, 0))  # from the center of a circular duct


def cross_section_svg(location: Location) -> str | None:
    """The duct with its ports and traverse points. None until its size is known."""
    duct = _duct(location)
    if duct.area.value is None:
        return None
    layout = duct.layout
    if location.sheet.shape == "circular":
        parts, size = _circle(duct), f"Inside diameter {_amount(duct, duct.diameter)}"
    else:
        parts = _rectangle(duct)
        size = f"{_amount(duct, duct.cells.width)} wide, {_amount(duct, duct.cells.length)} deep"
    captions = [size]
    if layout.rows:
        ports = f"{layout.ports} port{'s' if layout.ports > 1 else ''}"
        suggested = "Suggested: " if layout.suggested else ""
        moved = "; ○ moved from the wall" if any(row.adjusted for row in layout.rows) else ""
        captions.append(f"{suggested}{ports} × {layout.points_per_port} points{moved}")
    parts += [_text(_WIDTH / 2, 316 + 16 * at, caption) for at, caption in enumerate(captions)]
    return _svg(f"Cross-section of {location.name}. {'. '.join(captions)}.", parts)


def elevation_svg(location: Location) -> str | None:
    """The ports between the flow disturbances. None until the size and both distances are known."""
    duct = _duct(location)
    if not duct.minimum_points:
        return None
    below, above = _float(duct.upstream), _float(duct.downstream)
    top, bottom, left, right = 40, 280, 110, 170
    # The ports keep clear of both ends, so that the labels have room.
    ports = bottom - (bottom - top) * min(max(below / (below + above or 1), 0.2), 0.8)
    middle = (left + right) / 2
    parts = [
        f'<rect x="{left}" y="{top}" width="{right - left}" height="{bottom - top}" fill="{_GAS}"/>',
        _path(f"M{left} {top}V{bottom}M{right} {top}V{bottom}", _INK, 2),
        _path(f"M{left - 14} {top}H{right + 34}M{left - 14} {bottom}H{right + 34}", _QUIET, dashed=True),
        _path(f"M{left} {ports:.1f}H{right + 34}", _POINT, dashed=True),
        _port(left, ports, -1, 0),
        _text(left - _PORT_LENGTH - 6, ports + 4, "Ports", "end"),
        _path(f"M{middle} {bottom - 8}v-22m-5 8l5 -8l5 8", _INK, 1.5),
        _text(middle, bottom - 35, "Flow", size=10),
        _text(middle, top - 10, "Downstream disturbance or exit"),
        _text(middle, bottom + 18, "Upstream disturbance"),
        _text(_WIDTH / 2, 332, "Not to scale", color=_QUIET),
    ]
    described = []
    for start, end, length, diameters in (
        (top, ports, duct.cells.downstream, duct.downstream),
        (ports, bottom, duct.cells.upstream, duct.upstream),
    ):
        x, y = right + 26, (start + end) / 2
        lines = (f"{length.symbol} = {_amount(duct, length)}", f"{figure_text(diameters, 3)} diameters")
        parts.append(_path(f"M{x - 3} {start + 7:.1f}l3 -6l3 6m-3 -6V{end - 1:.1f}m-3 -6l3 6l3 -6", _INK))
        parts += [_text(x + 10, y - 3 + 15 * at, line, "start") for at, line in enumerate(lines)]
        described.append(f"{length.title}: {', '.join(lines)}.")
    return _svg(f"Elevation of {location.name}. {' '.join(described)}", parts)


def _duct(location: Location) -> Duct:
    return Duct(Ledger(location.sheet.units, {}), location.name, location.sheet)


def _circle(duct: Duct) -> list[str]:
    x, y, radius, layout = _WIDTH / 2, 148, 114, duct.layout
    diameter = _float(duct.for_reading(duct.diameter))
    lines, points = [f'<circle cx="{x}" cy="{y}" r="{radius}" {_WALL}/>'], []
    for port, (dx, dy) in enumerate(_TOWARD_PORT[: layout.ports if layout.rows else 0]):
        wall, reach = (x + dx * radius, y + dy * radius), radius * (1 if layout.ports == 4 else 2)
        lines.append(_path(f"M{wall[0]} {wall[1]}l{-dx * reach} {-dy * reach}", _QUIET, 0.6, dashed=True))
        lines += [_port(*wall, dx, dy), _text(wall[0] + 26 * dx, wall[1] + 26 * dy + 4, _letter(port))]
        last_numbered = None
        for row in layout.rows:
            depth = 2 * radius * _float(row.distance) / diameter
            at_x, at_y = wall[0] - dx * depth, wall[1] - dy * depth
            points.append(_dot(at_x, at_y, row.adjusted))
            if port == 0 and (last_numbered is None or depth - last_numbered >= 8):
                points.append(_number(at_x, at_y, row.number, against_wall=min(depth, 2 * radius - depth)))
                last_numbered = depth
    return lines + points


def _rectangle(duct: Duct) -> list[str]:
    width, depth, layout = _float(duct.cells.width), _float(duct.cells.length), duct.layout
    scale = min(300 / width, 240 / depth)
    width, depth = max(width * scale, 40), max(depth * scale, 40)
    left, top = (_WIDTH - width) / 2, 20 + (240 - depth) / 2
    parts = [f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{depth:.1f}" {_WALL}/>']
    if not layout.rows:
        return parts
    step_x, step_y = width / layout.ports, depth / layout.points_per_port
    cuts = [f"M{left + step_x * at:.1f} {top:.1f}v{depth:.1f}" for at in range(1, layout.ports)]
    cuts += [f"M{left:.1f} {top + step_y * at:.1f}h{width:.1f}" for at in range(1, layout.points_per_port)]
    parts += [_path("".join(cuts), _QUIET, 0.6, dashed=True)] if cuts else []
    for port in range(layout.ports):
        x = left + step_x * (port + 0.5)
        parts += [_port(x, top + depth, 0, 1), _text(x, top + depth + 30, _letter(port))]
        for row in layout.rows:
            y = top + depth * (1 - _float(row.share) / 100)
            parts.append(_dot(x, y, False))
            if port == 0 and (step_y >= 9 or row.number == 1):
                parts.append(_text(left - 6, y + 3, str(row.number), "end", size=9, color=_QUIET))
    return parts


def _float(figure: Figure) -> float:
    assert figure.value is not None
    return float(figure.value)


def _amount(duct: Duct, figure: Figure) -> str:
    shown = duct.for_reading(figure)
    return f"{figure_text(shown)} {shown.unit}"


def _letter(port: int) -> str:
    return chr(ord("A") + port)


def _svg(description: str, parts: list[str]) -> str:
    label = escape("".join(letter if letter.isprintable() else " " for letter in description))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" '
        f'height="{_HEIGHT}" role="img" aria-label="{label}" font-family="Arial, sans-serif">'
        f"{''.join(parts)}</svg>"
    )


def _text(x: float, y: float, words: str, anchor: str = "middle", size: int = 12, color: str = _INK) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}" fill="{color}">{escape(words)}</text>'


def _path(steps: str, color: str, width: float = 1, *, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="4 3"' if dashed else ""
    return f'<path d="{steps}" fill="none" stroke="{color}" stroke-width="{width}"{dashes}/>'


def _port(x: float, y: float, dx: int, dy: int) -> str:
    """A stub standing out from the wall at (x, y)."""
    width, height = (_PORT_LENGTH, _PORT_WIDTH) if dx else (_PORT_WIDTH, _PORT_LENGTH)
    left, top = x + (dx - 1) * width / 2, y + (dy - 1) * height / 2
    box = f'x="{left:.1f}" y="{top:.1f}" width="{width}" height="{height}"'
    return f'<rect {box} fill="{_GAS}" stroke="{_INK}" stroke-width="1.5"/>'


def _dot(x: float, y: float, moved: bool) -> str:
    fill = _MOVED if moved else _POINT
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.6" fill="{fill}" stroke="{_POINT}" stroke-width="1.2"/>'


def _number(x: float, y: float, number: int, against_wall: float) -> str:
    """Beside its point, unless the wall would run through it."""
    return _text(x - 7, y + 3, str(number), "end", size=9, color=_QUIET) if against_wall >= 5 else ""

from xml.etree import ElementTree

import pytest

from stacktest.calc.inputs.testdata import Location
from stacktest.formats.drawings import cross_section_svg, elevation_svg

SITE = {"upstream": 800, "downstream": 200}
SVG = "{http://www.w3.org/2000/svg}"


def location(name="Stack", **sheet):
    return Location(name=name, sheet=sheet)


def points(svg):
    circles = ElementTree.fromstring(svg).iter(f"{SVG}circle")
    return [(float(dot.get("cx")), float(dot.get("cy"))) for dot in circles if float(dot.get("r")) < 5]


def test_nothing_is_drawn_without_the_measurements():
    assert cross_section_svg(location()) is None
    assert cross_section_svg(location(shape="rectangular", length=40)) is None
    assert elevation_svg(location(diameter=40, upstream=400)) is None


@pytest.mark.parametrize(
    ("sheet", "count"),
    [
        ({"diameter": 100}, 0),
        ({"diameter": 100, **SITE}, 12),
        ({"diameter": 100, "ports": 4, "points_per_port": 5}, 20),
        ({"diameter": 100, "ports": 3, "points_per_port": 5}, 0),
        ({"shape": "rectangular", "length": 10, "width": 400, "ports": 5, "points_per_port": 3}, 15),
    ],
)
def test_each_point_is_drawn_once(sheet, count):
    assert len(set(points(cross_section_svg(location(**sheet))))) == count


def test_points_are_drawn_to_scale():
    svg = cross_section_svg(location(diameter=100, ports=2, points_per_port=4))
    wall = next(ElementTree.fromstring(svg).iter(f"{SVG}circle"))
    bottom, across = float(wall.get("cy")) + float(wall.get("r")), 2 * float(wall.get("r"))

    shares = [100 * (bottom - y) / across for _, y in points(svg)[:4]]
    assert shares == pytest.approx([6.7, 25, 75, 93.3], abs=0.1)


def test_lengths_are_shown_as_typed():
    svg = elevation_svg(location(units="metric", diameter=100, upstream="812.5", downstream=200))

    assert "B = 812.5 cm" in svg
    assert "2.00 diameters" in svg


@pytest.mark.parametrize("draw", [cross_section_svg, elevation_svg])
def test_a_name_stays_text_and_nothing_is_styled_inline(draw):
    name = 'Kiln "A" <b> & co'
    svg = draw(location(name, diameter=100, **SITE))

    assert name in ElementTree.fromstring(svg).get("aria-label")
    assert "style" not in svg

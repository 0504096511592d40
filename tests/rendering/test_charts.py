from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.rendering.charts import Point, history_chart, limits_chart
from tests.cases import data_of
from tests.rendering.documents import LIMIT, lead_test


def parts(svg, tag):
    return ElementTree.fromstring(svg).findall(f"{{http://www.w3.org/2000/svg}}{tag}")


def limit_line(svg):
    (line,) = (path for path in parts(svg, "path") if path.get("stroke-width") == "1.5")
    return [float(number) for number in line.get("d")[1:].split("L")[0].split()]


def test_a_bar_and_its_runs_stand_to_the_limit_line_as_the_results_to_the_limit():
    svg = limits_chart(evaluate(lead_test("0.1", "0.2", "0.6")).verdicts)
    bar = parts(svg, "rect")[1]
    start = float(bar.get("x"))
    to_limit = limit_line(svg)[0] - start
    assert float(bar.get("width")) / to_limit == pytest.approx(0.6, abs=0.002)
    runs = [(float(dot.get("cx")) - start) / to_limit for dot in parts(svg, "circle")[:3]]
    assert runs == pytest.approx([0.2, 0.4, 1.2], abs=0.002)
    assert {"0.3000 mg/dscm", "limit 0.50 mg/dscm"} <= {text.text for text in parts(svg, "text")}


def test_a_result_far_over_its_limit_stays_in_the_picture():
    svg = limits_chart(evaluate(lead_test("900", "900", "900")).verdicts)
    bar = parts(svg, "rect")[1]
    assert limit_line(svg)[0] < float(bar.get("x")) + float(bar.get("width")) < 680


def test_nothing_is_drawn_without_a_result():
    assert limits_chart(evaluate(data_of(limits={"rows": [LIMIT]})).verdicts) == history_chart([]) == ""


def test_history_places_results_by_date_and_value():
    points = [Point(date(2024, 1, 5), 0.04), Point(date(2024, 1, 1), 0.02), Point(date(2024, 1, 2), 0.08)]
    svg = history_chart(points, Decimal("0.08"), unit="lb/ton")
    (x1, y1), (x2, y2), (x3, y3) = (
        (float(dot.get("cx")), float(dot.get("cy"))) for dot in parts(svg, "circle")
    )
    assert (x2 - x1) / (x3 - x1) == pytest.approx(1 / 4, abs=0.002)
    assert (y3 - y1) / (y2 - y1) == pytest.approx(1 / 3, abs=0.002)
    assert limit_line(svg)[1] == y2


@pytest.mark.parametrize("value", [0, -3, 1e-12])
def test_one_point_of_any_size_is_drawn_and_its_title_stays_text(value):
    svg = history_chart([Point(date(2024, 1, 1), value)], title="<script>\x00&")
    assert len(parts(svg, "circle")) == 1
    assert parts(svg, "title")[0].text == "<script> &"

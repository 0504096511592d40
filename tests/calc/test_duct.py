"""Method 1 on a location. Expected values are the method's printed tables, or plain arithmetic."""

import json

import pytest

from stacktest.calc.engine.evaluate import evaluate_location
from stacktest.calc.engine.evaluation_json import dump_evaluation, load_evaluation
from stacktest.calc.trace.notation import figure_text
from tests.cases import BEYOND_THE_VECTOR, TRAIN, data_of, evaluated, run, statuses, typed, value

GOOD_SITE = {"diameter": 100, "upstream": 800, "downstream": 200}
SQUARE = {"shape": "rectangular", "length": 100, "width": 100}


def at(**sheet):
    return [{"name": "Stack", "sheet": sheet}]


def located(**sheet):
    return evaluate_location(data_of(locations=at(**sheet)), "Stack")


def layout(**sheet):
    return located(**sheet).layouts["Stack"]


def column(table, name):
    return [round(float(getattr(row, name).value), 1) for row in table.rows]


def test_a_rectangle_is_measured_in_equivalent_diameters():
    evaluation = located(shape="rectangular", length=30, width=60, upstream=200, downstream=30)

    assert value(evaluation, "equivalent_diameter") == 40
    assert value(evaluation, "upstream_diameters") == 5
    assert value(evaluation, "downstream_diameters") == 0.75


@pytest.mark.parametrize(
    ("upstream", "downstream", "particulate", "velocity"),
    [
        *[(200, 900, 24, 16), (499, 900, 24, 16), (500, 900, 20, 16), (599, 900, 20, 16)],
        *[(600, 900, 16, 12), (699, 900, 16, 12), (700, 900, 12, 12), (800, 200, 12, 12)],
        *[(900, 124, 24, 16), (900, 125, 20, 16), (900, 149, 20, 16), (900, 150, 16, 12)],
        *[(900, 174, 16, 12), (900, 175, 12, 12)],
    ],
)
def test_the_nearer_disturbance_sets_the_minimum_points(upstream, downstream, particulate, velocity):
    evaluation = located(diameter=100, upstream=upstream, downstream=downstream)

    assert value(evaluation, "least_particulate_points") == particulate
    assert value(evaluation, "least_velocity_points") == velocity


@pytest.mark.parametrize(
    ("sheet", "points"),
    [
        ({"diameter": 24, "upstream": 192, "downstream": 48}, "8"),
        ({"diameter": 24, "upstream": 191, "downstream": 48}, "12"),
        ({"diameter": 24, "upstream": 192, "downstream": 47}, "12"),
        ({"diameter": "24.1", "upstream": 500, "downstream": 500}, "12"),
        ({"shape": "rectangular", "length": 20, "width": 20, "upstream": 160, "downstream": 40}, "9"),
        (SQUARE | {"upstream": 200, "downstream": 50}, "25"),
    ],
)
def test_size_and_shape_bear_on_the_minimum_points(sheet, points):
    minimum = next(figure for figure in layout(**sheet).summary if figure.symbol == "Np")

    assert figure_text(minimum) == points


@pytest.mark.parametrize(
    "near_half",
    [
        [6.7, 25.0],
        [4.4, 14.6, 29.6],
        [3.2, 10.5, 19.4, 32.3],
        [2.6, 8.2, 14.6, 22.6, 34.2],
        [2.1, 6.7, 11.8, 17.7, 25.0, 35.6],
    ],
)
def test_points_lie_where_table_1_2_puts_them(near_half):
    far_half = [round(100 - share, 1) for share in reversed(near_half)]

    assert column(layout(diameter=100, ports=2, points_per_port=2 * len(near_half)), "distance") == [
        *near_half,
        *far_half,
    ]
    assert column(layout(diameter=100, ports=4, points_per_port=len(near_half)), "share") == near_half


@pytest.mark.parametrize(
    ("sheet", "first", "last", "adjusted"),
    [
        ({"diameter": 48}, 1.022, 46.978, False),
        ({"diameter": 46}, 1, 45, True),
        ({"diameter": 24}, 0.511, 23.489, False),
        ({"diameter": 23}, 0.5, 22.5, True),
        ({"diameter": 24, "nozzle_diameter": "0.6"}, 0.6, 23.4, True),
    ],
)
def test_points_keep_clear_of_the_wall(sheet, first, last, adjusted):
    rows = layout(ports=2, points_per_port=12, port_length=6, **sheet).rows

    assert [float(rows[end].distance.value) for end in (0, -1)] == pytest.approx([first, last], abs=5e-4)
    assert float(rows[0].mark.value) == pytest.approx(first + 6, abs=5e-4)
    assert [row.adjusted for row in rows] == [adjusted, *[False] * 10, adjusted]


def test_without_a_port_length_there_is_no_probe_mark():
    assert {row.mark for row in layout(**GOOD_SITE).rows} == {None}


def test_a_rectangle_is_divided_into_equal_areas_with_more_points_along_its_longer_side():
    table = layout(shape="rectangular", length=30, width=80, upstream=900, downstream=900)

    assert (table.ports, table.points_per_port, table.suggested) == (4, 3, True)
    assert column(table, "distance") == [5, 15, 25]
    assert [figure.value for figure in table.port_offsets] == [10, 30, 50, 70]


def test_a_metric_sheet_gives_the_same_points():
    english = layout(**GOOD_SITE, port_length=5)
    metric = layout(units="metric", diameter=254, upstream=2032, downstream=508, port_length="12.7")

    assert [row.mark.settled for row in metric.rows] == [row.mark.settled for row in english.rows]
    assert len(metric.rows) == 6


def test_a_layout_survives_storage():
    stored = dump_evaluation(located(**SQUARE, upstream=300, downstream=100, port_length=4))
    loaded = load_evaluation(json.loads(json.dumps(stored))).layouts["Stack"]

    assert column(loaded, "mark") == [14, 34, 54, 74, 94]


@pytest.mark.parametrize(
    ("change", "name", "status"),
    [
        ({"upstream": 200}, "upstream_distance", "pass"),
        ({"upstream": 199}, "upstream_distance", "fail"),
        ({"downstream": 50}, "downstream_distance", "pass"),
        ({"downstream": 49}, "downstream_distance", "fail"),
        ({"diameter": 12}, "duct_size", "pass"),
        ({"diameter": "11.9"}, "duct_size", "warn"),
        (SQUARE | {"length": 10, "width": "11.3"}, "duct_size", "pass"),
        (SQUARE | {"length": 10, "width": "11.2"}, "duct_size", "warn"),
        ({"ports": 2, "points_per_port": 6}, "points_planned", "pass"),
        ({"ports": 2, "points_per_port": 4}, "points_planned", "warn"),
        ({"ports": 4, "points_per_port": 3}, "point_arrangement", "pass"),
        ({"ports": 2, "points_per_port": 7}, "point_arrangement", "warn"),
        ({"ports": 1, "points_per_port": 12}, "point_arrangement", "warn"),
        ({"ports": 3, "points_per_port": 4}, "point_arrangement", "warn"),
        ({"upstream": 8, "downstream": 2}, "distance_unit", "warn"),
        ({"diameter": 10, "upstream": 8, "downstream": 2}, "upstream_distance", "fail"),
        ({"upstream": "1.9", "downstream": 2}, "upstream_distance", "fail"),
    ],
)
def test_the_site_is_held_to_method_1(change, name, status):
    assert statuses(located(**GOOD_SITE | change), name) == [status]


def test_a_location_that_is_barely_described_has_no_findings():
    assert located().findings == located(diameter=72).findings == []


def test_a_distance_left_blank_is_missing_once_the_duct_is_traversed():
    site = at(diameter=100, upstream=800)
    (finding,) = [
        check for check in evaluated(run("5", **TRAIN), locations=site).findings if check.scope.run is None
    ]

    assert (finding.status, finding.observed, finding.cell.path) == (
        "missing",
        "not recorded",
        "sheet.downstream",
    )
    assert evaluated(run("5"), locations=site).findings == []


def test_a_site_that_nobody_traverses_is_not_held_to_method_1():
    site = at(**GOOD_SITE | {"upstream": 100})

    assert statuses(evaluated(typed(1, "SO2", "5", "ppmvd"), locations=site), "upstream_distance") == []
    assert statuses(evaluated(run("5", **TRAIN), locations=site), "upstream_distance") == ["fail"]


@pytest.mark.parametrize(
    ("method", "labels", "status"),
    [
        ("5", [f"A{point}" for point in range(12)], "pass"),
        ("5", [f"A{point}" for point in range(11)], "fail"),
        ("5", [f"A{point // 2}" for point in range(22)], "fail"),
        ("5", [*"123456", "End", *"654321", "End"], "pass"),
        ("2", [f"A{point}" for point in range(12)], "pass"),
        ("2", [f"A{point}" for point in range(11)], "warn"),
    ],
)
def test_a_run_needs_as_many_points_as_its_site_and_repeats_count_once(method, labels, status):
    rows = [{"point": label} for label in labels]

    assert statuses(evaluated(run(method, readings=rows), locations=at(**GOOD_SITE)), "least_points") == [
        status
    ]


def yaws(*angles, **more):
    return run("1", readings=[{"point": f"A{at}", "yaw": angle} for at, angle in enumerate(angles)], **more)


@pytest.mark.parametrize(
    ("angles", "status"),
    [((30, -30, 0), "pass"), ((30, "-30.1", 0), "fail"), ((5, None, 5), "missing"), ((), "missing")],
)
def test_flow_is_cyclonic_above_an_average_yaw_of_twenty_degrees_counting_zeros(angles, status):
    assert statuses(evaluated(yaws(*angles)), "cyclonic_flow") == [status]


@pytest.mark.parametrize(
    ("method", "check", "outcome"),
    [
        ("5", yaws(10, 10), "complies"),
        ("5", yaws(30, 30), "indeterminate"),
        ("5", yaws(30, 30, voided="Made before the straightener went in"), "complies"),
        ("OTHER", yaws(30, 30), "complies"),
    ],
)
def test_cyclonic_flow_bears_on_the_traverses_made_there(method, check, outcome):
    runs = [typed(number, "PM", "5", "mg/dscm", method=method) for number in (1, 2, 3)]
    limits = {"rows": [{"pollutant": "PM", "value": "10", "unit": "mg/dscm"}]}

    assert evaluated(check, *runs, limits=limits, statements=[BEYOND_THE_VECTOR]).outcome == outcome

import pytest
from pytest import approx

from stacktest.calc.rules.sludge.stack_height import evaluate_stack_height


def building(height, width, distance="20"):
    return {"structures": [{"height": height, "width": width, "distance": distance}]}


@pytest.mark.parametrize(
    ("actual", "more", "expected"),
    [
        ("30", building("40", "20"), 30),
        ("65", building("40", None), 65),
        ("90", {}, 65),
        ("90", building("10", "30"), 65),
        ("90", building("40", "20"), 70),
        ("120", building("40", "60"), 100),
        ("90", building("40", "60"), 90),
        ("90", building("40", "20", "100"), 70),
        ("90", building("40", "20", "101"), 65),
        ("600", building("200", "200", "801"), 65),
        ("120", building("40", "20") | {"older_formula": True}, 100),
        ("120", building("40", "20") | {"study_height": "110"}, 110),
        ("300", building("150", "70") | {"length_unit": "ft"}, 255 * 0.3048),
    ],
)
def test_the_height_to_model(actual, more, expected):
    assert float(evaluate_stack_height({"actual_height": actual} | more).required.value) == approx(expected)


def test_a_tall_stack_by_a_half_described_building_has_no_height_yet():
    heights = evaluate_stack_height({"actual_height": "90"} | building("40", None))
    assert (heights.required.value, heights.required.missing) == (None, ("Projected width",))

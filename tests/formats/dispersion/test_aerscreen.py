from decimal import Decimal

import pytest

from stacktest.errors import Refusal
from stacktest.formats.dispersion import Receptor, read_dispersion
from tests.formats.dispersion.outputs import AERSCREEN


def test_scaled_annual_value_over_the_rate_is_a_screening_factor():
    result = read_dispersion(AERSCREEN.encode())
    assert (result.factor, result.screening, result.stack_heights) == (Decimal("3.4"), True, (30,))
    assert result.receptor == Receptor(Decimal("6.8"), distance=150)
    assert [(r.distance, r.concentration) for r in result.receptors] == [
        (50, Decimal("0.005")),
        (150, Decimal("6.8")),
        (300, 4),
    ]
    assert "screening value" in result.warnings[0]


def test_flat_terrain_table_has_no_height_column():
    text = AERSCREEN
    for height in ("   HEIGHT", "-1.52", "-0.91", "-1.06"):
        text = text.replace(height, "")
    assert [r.distance for r in read_dispersion(text.encode()).receptors] == [50, 150, 300]


def test_flare_is_not_a_stack():
    result = read_dispersion(AERSCREEN.replace("STACK PARAMETERS", "FLARE PARAMETERS").encode())
    assert result.stack_heights == ()
    assert "FLARE" in result.warnings[1]


REFUSED = {
    "area source": AERSCREEN.replace("6.800", "N/A"),
    "not a tenth": AERSCREEN.replace("6.800", "0.680"),
    "6.8, is not a tenth": AERSCREEN.replace("68.00", "68.13").replace("6.800", "6.8"),
    "cut off": AERSCREEN[: AERSCREEN.index("6.800") + 2],
    "several AERSCREEN runs": AERSCREEN * 2,
    "NO2": AERSCREEN.replace(" TITLE", " NOx TO NO2 CHEMISTRY      OLM\n TITLE"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_unusable_screening_run_is_refused(words):
    with pytest.raises(Refusal, match=words):
        read_dispersion(REFUSED[words].encode())

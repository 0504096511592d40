"""EPA's own test cases and HEM fixtures."""

from decimal import Decimal

import pytest

from stacktest.errors import Refusal
from stacktest.formats.dispersion import NeedsGroup, NeedsRate, read_dispersion
from tests.samples import sample


def read(name, **choices):
    return read_dispersion(sample(f"dispersion/{name}").read_bytes(), **choices)


def test_output_and_plot_file_of_one_case_agree_at_every_receptor():
    output, plot = read("annual-1000-gs.out"), read("annual-1000-gs.plt", rate=Decimal(1000))
    for result in (output, plot):
        assert round(result.factor, 5) == Decimal("1.03047")
        assert (round(result.receptor.x, 1), round(result.receptor.y, 1)) == (514454.5, Decimal("3776898.2"))
    assert (output.stack_heights, output.warnings, len(output.receptors)) == ((Decimal("13.72"),), (), 294)
    for plotted in plot.receptors:
        tabled = min(output.receptors, key=lambda r: abs(r.x - plotted.x) + abs(r.y - plotted.y))
        assert (tabled.x, tabled.y) == pytest.approx((plotted.x, plotted.y), abs=Decimal("0.01"))
        assert float(tabled.concentration) == pytest.approx(float(plotted.concentration), rel=1e-5)


def test_chosen_group_of_a_96_hour_run_is_warned_about():
    result = read("many-groups-96-hours.out", group="STACK")
    assert (result.factor, len(result.receptors)) == (Decimal("0.1650914"), 197)
    (warning,) = result.warnings
    assert "96 hours" in warning


def test_aerscreen_gives_a_screening_value():
    result = read("aerscreen-excerpt.out")
    assert (result.factor, result.screening, result.stack_heights) == (Decimal("0.1913"), True, (61,))


@pytest.mark.parametrize(
    ("name", "refusal", "words"),
    [
        ("annual-1000-gs.plt", NeedsRate, "no emission rate"),
        ("many-groups-96-hours.out", NeedsGroup, "STACKDW, AREA, CIRC, AREAP, VOL, STACK, OPENPIT"),
        ("hourly-emissions.out", NeedsRate, "hourly file.*312.6 g/s was not modeled"),
        ("failed-run.out", Refusal, "E208 .* Illegal Numerical Field"),
        ("screen3.out", Refusal, "no annual value.*type it in"),
    ],
)
def test_sample_is_refused_with_its_reason(name, refusal, words):
    with pytest.raises(refusal, match=words):
        read(name)

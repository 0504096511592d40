from decimal import Decimal

import pytest

from stacktest.errors import Refusal
from stacktest.formats.dispersion import NeedsGroup, NeedsRate, Receptor, read_dispersion
from tests.formats.dispersion.outputs import plot

SHORT_TERM = plot().replace("ANNUAL VALUES AVERAGED ACROSS   1 YEARS", " HIGH   1ST HIGH 24-HR VALUES")


def read(text, **choices):
    return read_dispersion(text.encode(), rate=Decimal(2), **choices)


def test_plot_file_needs_the_rate():
    with pytest.raises(NeedsRate) as question:
        read_dispersion(plot().encode())
    assert (question.value.group, question.value.printed_rate) == ("ALL", None)


def test_highest_row_gives_the_factor():
    result = read(plot())
    assert (result.factor, result.receptor) == (Decimal("3.4"), Receptor(Decimal("6.8"), 100, -50))
    assert (result.file_kind, result.version, result.title) == ("plot file", "24142", "Invented incinerator")
    assert (result.years, len(result.receptors), result.stack_heights) == (1, 3, ())


def test_exponents_are_read_even_without_their_letter():
    result = read(plot(["0.680000E+01", "0.900000-101"]))
    assert [r.concentration for r in result.receptors] == [Decimal("6.8"), Decimal("9e-102")]


def test_short_period_is_no_annual_average():
    assert any("only 96 hours" in warning for warning in read(plot(hours=96)).warnings)


def test_concentration_is_taken_from_beside_deposition():
    assert read(plot(["6.80000 99.00000"], columns="AVERAGE CONC  DRY DEPO")).factor == Decimal("3.4")


def test_groups_sharing_a_file_are_kept_apart():
    text = SHORT_TERM + plot(group="ONE") + plot(["9.00000"], group="TWO")
    with pytest.raises(NeedsGroup) as question:
        read(text)
    assert list(question.value.choices) == ["ONE", "TWO"]
    assert (read(text, group="ONE").factor, read(text, group="TWO").factor) == (Decimal("3.4"), 4.5)


REFUSED = {
    "no annual or period averages.*24-HR": SHORT_TERM,
    "deposition, not": plot(columns="DRY DEPO"),
    "stars for the concentration in receptor row 2": plot(["1.00000", "*************"]),
    "row 1 reads “6,80000”": plot(["6,80000"]),
    "row 2 reads “NaN”": plot(["1.00000", "NaN"]),
    "announces 3 receptors but has 2": "".join(plot().splitlines(keepends=True)[:-1]),
    "row 3 .* cut off": plot()[:-5],
    "row 1 .* damaged": plot([""]),
    "2 sets of values": plot() * 2,
    "no header": "".join(plot().splitlines(keepends=True)[6:]),
}


@pytest.mark.parametrize("words", REFUSED)
def test_unusable_plot_file_is_refused(words):
    with pytest.raises(Refusal, match=words):
        read(REFUSED[words])

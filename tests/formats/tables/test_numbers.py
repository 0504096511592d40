from decimal import Decimal

import numpy as np
import pytest

from stacktest.errors import Refusal
from stacktest.formats.tables import LabValue, Question
from tests.formats.tables.files import column_of, table_of


@pytest.mark.parametrize(
    ("cell", "digits"),
    [
        ("0.50", "0.50"),
        ("0,125", "0.125"),
        (".5", "0.5"),
        ("−3.2", "-3.2"),
        ("1,234.50", "1234.50"),
        ("1.234,50", "1234.50"),
        ("1,234,567", "1234567"),
        ("1\u202f234,5", "1234.5"),
        ("1'234.5", "1234.5"),
        ("1.5E-03", "0.0015"),
        ('="007"', "7"),
    ],
)
def test_numbers_keep_their_typed_digits(cell, digits):
    table = column_of(cell)
    assert str(table.decimals("value")[0]) == digits
    assert table.floats("value")[0] == float(digits)


@pytest.mark.parametrize(
    "cell", ["1.2.3", "12,34,5", "1 2", "inf", "1e999", "1_000", "10²", "<5", "5 mg", "O.5"]
)
def test_what_is_not_a_number_is_refused(cell):
    table = column_of("1", cell)
    for read in (table.decimals, table.floats):
        with pytest.raises(Refusal, match="row 3, column B"):
            read("value")


def test_an_empty_cell_is_missing_and_not_zero():
    table = column_of("", "N/A", "-", "0")
    assert table.decimals("value") == [None, None, None, 0]
    np.testing.assert_array_equal(table.floats("value"), [np.nan, np.nan, np.nan, 0])
    table = column_of("1", "cal")
    rewritten = table.rewriting(table.column("value"), {"cal": ""})
    np.testing.assert_array_equal(rewritten.floats("value"), [1, np.nan])


def test_a_unit_in_a_cell_must_be_that_of_its_column():
    assert column_of("20.9 %", heading="O2 (%)").decimals("o2") == [Decimal("20.9")]
    with pytest.raises(Refusal):
        column_of("20.9 %", heading="O2 (ppm)").decimals("o2")


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.234", "1.234", "1234"), ("1,234", "1234", "1.234")])
def test_a_decimal_mark_is_asked_about_unless_the_file_settles_it(cell, point, comma):
    for others in ([], ["0.5", "0,5"]):
        with pytest.raises(Question, match="row 2, column B") as asked:
            column_of(cell, *others).floats("value")
        assert [choice.label.split()[-1] for choice in asked.value.choices] == [point, comma]
    assert column_of(cell, answers={"decimal_mark": "point"}).decimals("value") == [Decimal(point)]
    assert column_of(cell, answers={"decimal_mark": "comma"}).decimals("value") == [Decimal(comma)]
    assert column_of(cell, "0.5").decimals("value")[0] == Decimal(point)
    assert table_of(f"a;b\n{cell};0,5\n").decimals("a") == [Decimal(comma)]


def test_a_comma_separated_file_settles_the_point_but_not_a_quoted_comma():
    assert table_of("a,b\n1.234,1\n").decimals("a") == [Decimal("1.234")]
    with pytest.raises(Question):
        table_of('a,b\n"1,234",1\n').decimals("a")


def test_point_labels_do_not_turn_a_semicolon_files_decimals_into_thousands():
    with pytest.raises(Question):
        table_of("Point;dp\n1.1;1,234\n1.2;1,250\n").decimals("dp")


@pytest.mark.parametrize(
    "cell", ["<0.05", "< 0,05", "≤0.05", "ND (0.05)", "ND(<0.05)", "n.d. [0.05]", "0.05 U", "0.05u", "<5e-2"]
)
def test_non_detects_carry_their_limit(cell):
    assert column_of(cell).lab_values("value") == [LabValue(Decimal("0.05"), False, Decimal("0.05"))]


def test_qualifier_and_limit_columns_are_read_with_the_result():
    table = table_of(
        "Analyte,Result,Q,MDL\na,ND,,0.1\nb,0.2,U,0.1\nc,,U,0.3\nd,0,U,0.4\ne,0.5,J,0.1\n"
        'f,0.6 EMPC,"J,B",\ng,,,0.1\nh,<MDL,,0.7\ni,0.8,UJ,\nj,0,,\nk,0.9,<,\n'
    )
    values = table.lab_values("result", qualifier="q", detection_limit="mdl")
    assert [value and (str(value.value), value.detected) for value in values] == [
        *[("0.1", False), ("0.2", False), ("0.3", False), ("0.4", False), ("0.5", True), ("0.6", True)],
        *[None, ("0.7", False), ("0.8", False), ("0", True), ("0.9", False)],
    ]
    assert values[4].estimated and not values[4].empc and values[4].detection_limit == Decimal("0.1")
    assert values[5].empc and values[5].flags == {"EMPC", "J", "B"}


def test_a_limit_in_another_unit_than_the_result_is_refused():
    with pytest.raises(Refusal, match=r"in ng.*in µg"):
        table_of("Result (µg),MDL (ng)\nND,50\n").lab_values("result", detection_limit="mdl")


@pytest.mark.parametrize("answer", ["", "0", "-1", "soon", "NaN"])
def test_a_non_detect_with_no_limit_is_asked_about_until_answered(answer):
    key = "detection_limit:3:B"
    with pytest.raises(Question, match="row 3, column B") as asked:
        column_of("1", "ND", answers={key: answer}).lab_values("value")
    assert (asked.value.key, asked.value.choices) == (key, ())
    value = column_of("1", "ND", answers={key: "0.020"}).lab_values("value")[1]
    assert (str(value.value), value.detected) == ("0.020", False)


@pytest.mark.parametrize("cell", [">50", "5 ug", "5 pg", "(0.05)", "J", "1-2", "<-1", "lost"])
def test_what_is_not_a_lab_result_is_refused(cell):
    with pytest.raises(Refusal, match="row 2, column B") as refused:
        column_of(cell).lab_values("value")
    assert not isinstance(refused.value, Question)

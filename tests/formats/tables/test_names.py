import pytest

from stacktest.formats.tables import match_columns, normalize_name, normalize_unit
from tests.formats.tables.files import table_of


@pytest.mark.parametrize(
    "spellings", [("deltap", "Δp", "∆P", " Delta_P "), ("co2", "CO₂", "co 2"), ("ug", "µg", "μg", "MCG")]
)
def test_spellings_of_a_name_are_equal(spellings):
    assert {normalize_name(text) for text in spellings} == {spellings[0]}


@pytest.mark.parametrize(
    "spellings",
    [
        ("degf", "°F", "ºF", "deg. F", "F", "degrees Fahrenheit", "℉"),
        ("inh2o", "in. H₂O", '"H2O', "inches of water", "in. w.c."),
        ("ug/m3", "µg/m³", "mcg / m3", "(UG/M^3)"),
        ("lb/h", "lbs/hr", "lb per hour"),
        ("%", "percent"),
        ("ft3", "ft³", "cu. ft."),
    ],
)
def test_spellings_of_a_unit_are_equal(spellings):
    assert {normalize_unit(text) for text in spellings} == {spellings[0]}


def test_megagrams_are_not_milligrams():
    assert normalize_unit("Mg/hr") == "Mg/h"
    assert normalize_unit("kg/Mg") == "kg/Mg"
    assert normalize_unit("MG/DSCM") == normalize_unit("mg/dscm") == "mg/dscm"


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("Stack temp (°F)", "Stack temp", "°F"),
        ("Δp, in. H2O", "Δp", "in. H2O"),
        ("NOx [ppmvd @ 7% O2]", "NOx", "ppmvd @ 7% O2"),
        ("THC_ppm", "THC", "ppm"),
        ("Meter in °F", "Meter in", "°F"),
        *((text, text, "") for text in ("Vm(std)", "Meter in", "Delta H", "Total Hg", "2,3,7,8-TCDD")),
        *((text, text, "") for text in ("Meter temp (in)", "Meter temp, in", "Mill (on/off)")),
    ],
)
def test_a_unit_is_split_from_its_heading(heading, name, unit):
    column = table_of(f"Point\t{heading}\n1\t2\n").columns[1]
    assert (column.name, column.unit) == (name, unit)


def test_columns_are_matched_by_alias_and_doubtful_ones_are_left():
    table = table_of("POINT,Delta P (in. H2O),Temp,Temp,Time\n1,2,3,4,5\n")
    aliases = {"point": [], "dp": ["Δp"], "ts": ["temp"], "clock": ["time"], "elapsed": ["minutes", "time"]}
    found = match_columns(table.columns, aliases)
    assert {field: column.letter for field, column in found.items()} == {
        "point": "A",
        "dp": "B",
        "clock": "E",
    }

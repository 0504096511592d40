"""Methods 12, 26A and 29, from the laboratory's figures to the catch."""

import pytest
from pytest import approx

from tests.cases import evaluated, figure, statuses, value
from tests.trains import outcome, refused, vector

DSCM = 70.0842 * 0.3048**3
MERCURY = {"pollutant": "Hg", "front": "1", "back": "20", "empty_impinger": "2", "permanganate": "6"}
LEAD = {"lead_concentration": "4.5", "digest_volume": "100"}


def metals(*rows, filter_area="8.2857142857"):  # a front-half allowance of 11.6 µg
    return vector("29", metals=rows, filter_area=filter_area)


def halides(*rows, **sheet):
    return vector("26A", halides=rows, acid_volume="500", alkaline_volume="300", **sheet)


def catch(run):
    found = figure(evaluated(run), "catch")
    return approx(float(found.value)), found.flag


@pytest.mark.parametrize(
    ("front", "blank", "subtracted"), [(100, 20, 11.6), (300, 20, 15), (1000, 20, 20), (100, 11, 11)]
)
def test_the_front_half_blank_is_capped(front, blank, subtracted):
    row = {"pollutant": "Pb", "front": front, "back": 0, "front_blank": blank}

    assert catch(metals(row)) == (front - subtracted, "ADL")


@pytest.mark.parametrize(
    ("back", "blank", "subtracted"), [(10, 0.9, 0.9), (10, 3, 1), (40, 3, 2), (90, 3, 3)]
)
def test_the_back_half_blank_is_capped(back, blank, subtracted):
    row = {"pollutant": "Pb", "front": 5, "back": back, "back_blank": blank}

    assert catch(metals(row, filter_area=None)) == (5 + back - subtracted, "ADL")


@pytest.mark.parametrize(
    ("front", "back", "subtracted"), [(0.2, 0.3, 0.5), (0.5, 0.5, 1), (1, 1, 1.5), ("<5", 0.3, 0.3)]
)
def test_the_mercury_blank_is_capped_once_for_the_whole_train(front, back, subtracted):
    row = MERCURY | {"acid_rinse": "1", "front_blank": front, "back_blank": back}

    assert catch(metals(row)) == (30 - subtracted, "ADL")


def test_a_small_mercury_catch_is_allowed_a_blank_of_0_6():
    assert catch(metals(MERCURY | {"back": "1", "back_blank": "2"})) == (9.4, "ADL")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"front": "<0.5", "back": "2.0"}, (2.5, "DLL")),
        ({"front": "<0.5", "back": "<0.2"}, (0.7, "BDL")),
        ({"front": "<0.5", "back": "<0.2", "front_blank": "0.4"}, (0.7, "BDL")),
        ({"front": "5", "back": "2", "front_blank": "<0.5"}, (7, "ADL")),
    ],
)
def test_non_detects_count_in_full_and_are_never_blank_corrected(cells, expected):
    assert catch(metals({"pollutant": "Cd"} | cells)) == expected


def test_the_mercury_blank_takes_nothing_from_fractions_below_detection():
    row = {
        "pollutant": "Hg",
        "front": "<0.1",
        "back": "0.2",
        "empty_impinger": "<0.1",
        "permanganate": "<0.3",
    }

    assert catch(metals(row | {"back_blank": "0.5"})) == (0.5, "DLL")


def test_a_blank_above_one_half_takes_nothing_from_the_other():
    run = metals({"pollutant": "Pb", "front": "2", "back": "4", "front_blank": "3"})
    warning = next(check for check in evaluated(run).findings if check.name == "blank_above_sample")

    assert catch(run) == (4, "ADL")
    assert warning.cell.path == "sheet.metals.0.front_blank"


@pytest.mark.parametrize(
    ("run", "needs"),
    [
        (metals({"pollutant": "Pb", "front": "2"}), "Back half"),
        (metals(MERCURY | {"permanganate": None}), "Hg 3B"),
        (
            metals({"pollutant": "Pb", "front": 9, "back": 1, "front_blank": 1}, filter_area=None),
            "Filter area",
        ),
        (vector("12", lead_concentration="1"), "Digest volume"),
    ],
)
def test_a_missing_fraction_is_not_zero(run, needs):
    found = figure(evaluated(run), "catch")

    assert found.value is None
    assert found.missing[0].startswith(needs)


def test_particulate_from_a_metals_train_is_in_milligrams():
    run = vector("29", masses=[{"pollutant": "PM", "mass": "10", "unit": "mg"}])

    assert value(evaluated(run), "concentration", "mg/dscm") == approx(10 / DSCM, rel=1e-5)


@pytest.mark.parametrize(("found", "status"), [(75, "pass"), (74.9, "fail"), (125, "pass"), (125.1, "fail")])
def test_matrix_spike(found, status):
    assert outcome("matrix_spike", metals(MERCURY | {"spike_recovery": found})) == status


def test_lead_is_blank_corrected_and_scaled_to_the_digest():
    run = vector("12", **LEAD, dilution="5", filter_blank="0.3", reagent_blank="0.2")

    assert catch(run) == (2000, "ADL")
    assert value(evaluated(run), "concentration", "µg/dscm") == approx(2000 / DSCM, rel=1e-5)


def test_undetected_lead_stays_at_its_detection_limit():
    assert catch(vector("12", **LEAD | {"lead_concentration": "<0.1"}, filter_blank="0.3")) == (10, "BDL")


@pytest.mark.parametrize(("added", "status"), [("4.2", "pass"), ("4.21", "warn")])
def test_standard_additions(added, status):
    assert outcome("standard_additions", vector("12", lead_concentration="4", by_additions=added)) == status


@pytest.mark.parametrize(
    ("name", "milligrams"), [("HCl", 5.14), ("HBr", 5.065), ("HF", 5.265), ("Cl2", 3), ("Br2", 3)]
)
def test_a_halide_ion_is_weighed_as_its_acid_or_its_halogen(name, milligrams):
    row = {"pollutant": name, "concentration": "10.4", "duplicate": "10.6", "blank": "0.5"}

    assert catch(halides(row)) == (milligrams, "ADL")


def test_hydrogen_chloride_is_also_shown_by_volume():
    evaluation = evaluated(halides({"pollutant": "HCl", "concentration": "10"}))

    assert value(evaluation, "volume_concentration") == approx(5.14 / DSCM * 24.055 / 36.46, rel=1e-5)


@pytest.mark.parametrize(("second", "expected"), [("10.5", ["pass"]), ("10.51", ["fail"]), ("<1", [])])
def test_duplicate_injections(second, expected):
    evaluation = evaluated(halides({"pollutant": "HCl", "concentration": "9.5", "duplicate": second}))

    assert statuses(evaluation, "duplicate_injections") == expected


@pytest.mark.parametrize("column", ["filter_temperature", "probe_temperature"])
@pytest.mark.parametrize(("found", "status"), [(248, "pass"), (247, "fail"), (273, "pass"), (274, "fail")])
def test_method_26a_keeps_probe_and_filter_hotter(column, found, status):
    assert outcome(column, halides(reading={column: found})) == status


@pytest.mark.parametrize(
    ("run", "cell"),
    [
        (metals({"pollutant": "Pb", "permanganate": "1"}), "metals.0.permanganate"),
        (metals(MERCURY, MERCURY | {"pollutant": "7439-97-6"}), "metals.1.pollutant"),
        (metals({"back": "1"}), "metals.0.pollutant"),
        (halides({"pollutant": "Chloride", "concentration": "1"}), "halides.0.pollutant"),
    ],
)
def test_an_impossible_row_is_refused_on_its_cell(run, cell):
    assert refused(run) == [cell]

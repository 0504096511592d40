from datetime import date
from decimal import Decimal

import pytest

from stacktest.errors import Refusal
from stacktest.formats.dispersion import NeedsGroup, NeedsRate, Receptor, Source, read_dispersion
from tests.formats.dispersion.outputs import FINISHED, RULE, aermod, area, stack, volume

FACTOR = Decimal("3.4")


def read(text, **choices):
    return read_dispersion(text.encode(), **choices)


def only_warning(result):
    (warning,) = result.warnings
    return warning


def test_factor_is_the_highest_annual_value_over_the_rate():
    result = read(aermod())
    assert (result.factor, result.emission_rate, result.rate_origin) == (FACTOR, 2, "file")
    assert result.receptor == Receptor(Decimal("6.8"), 700, -900)
    assert result.receptors == (Receptor(Decimal("3.4"), 100, 200), result.receptor)
    assert (result.model, result.version, result.title) == ("AERMOD", "24142", "Invented incinerator")
    assert (result.run_date, result.years, result.hours) == (date(2025, 3, 14), 1, 8760)
    assert (result.screening, result.warnings) == (False, ())


def test_stack_is_read_where_columns_touch_and_terrain_is_flat():
    result = read(aermod(stacks=stack(x=-1234567.8, y=12345678.9, base="    FLAT")))
    place = {"x": Decimal("-1234567.8"), "y": Decimal("12345678.9")}
    flow = {"temperature": 350, "velocity": 15, "diameter": Decimal("1.2")}
    assert result.sources == (Source(id="INCIN", kind="POINT", emission_rate=2, height=30, **place, **flow),)


def test_several_groups_are_offered_not_guessed():
    text = aermod(
        stacks=stack() + stack("BOILER", 8, height=70),
        groups={"ALL": (["INCIN", "BOILER"], 9.0), "SLUDGE": (["INCIN"], 6.8)},
    )
    for group in (None, "KILN"):
        with pytest.raises(NeedsGroup) as question:
            read(text, group=group)
        assert question.value.choices == {"ALL": ("INCIN", "BOILER"), "SLUDGE": ("INCIN",)}
    chosen = read(text, group=" sludge ")
    assert (chosen.factor, chosen.group, chosen.stack_heights) == (FACTOR, "SLUDGE", (30,))


def test_rates_of_a_group_listed_over_several_lines_are_summed():
    names = [f"LONGSTACK_{n:02}" for n in range(9)]
    result = read(aermod(stacks="".join(stack(n, 0.5) for n in names), groups={"ALL": (names, 9.0)}))
    assert (result.emission_rate, result.factor) == (Decimal("4.5"), 2)
    assert "9 sources" in only_warning(result)


def test_volume_source_counts_toward_the_rate_with_a_warning():
    result = read(aermod(pages=[volume("VENT", 2)], groups={"ALL": (["INCIN", "VENT"], 6.8)}))
    assert (result.factor, result.stack_heights) == (Decimal("1.7"), (30,))
    assert "VENT (VOLUME)" in result.warnings[1]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (aermod(stacks=stack(varies="HOURLY")), "hourly file.*printed 2 g/s"),
        (aermod(stacks=stack(varies="MHRDOW7")), "EMISFACT"),
        (aermod(echo="SO EMISFACT INCIN SEASON 1 1 0 0"), "EMISFACT"),
        (aermod(pages=[area("POND")], groups={"ALL": (["INCIN", "POND"], 6.8)}), "POND .* area"),
        (aermod(groups={"ALL": (["INCIN", "LOST"], 6.8)}), "no readable emission rate for LOST"),
    ],
    ids=["hourly", "factors", "factors in the input only", "area", "unlisted source"],
)
def test_rate_that_the_file_cannot_give_is_asked_for(text, reason):
    with pytest.raises(NeedsRate, match=reason) as question:
        read(text)
    assert question.value.group == "ALL"
    result = read(text, rate=Decimal(4))
    assert (result.factor, result.rate_origin) == (Decimal("1.7"), "given")
    assert "rests on the rate given" in result.warnings[-1]


def test_varying_source_outside_the_group_does_not_matter():
    text = aermod(stacks=stack() + stack("BOILER", varies="SEASON"), echo="SO EMISFACT BOILER SEASON 4*1")
    assert read(text).factor == FACTOR


def test_given_rate_that_contradicts_the_file_is_flagged():
    assert read(aermod(), rate=Decimal(2)).warnings == ()
    assert "says 2 g/s was modeled" in only_warning(read(aermod(), rate=Decimal(1)))


@pytest.mark.parametrize(
    ("units", "printed_rate", "printed", "grams", "micrograms"),
    [
        (("LB/HR", "0.12600E+06", "MICROGRAMS/M**3"), 10, 4.284, "1.26", "4.284"),
        (("GRAMS/SEC", "0.10000E+10", "NANOGRAMS/M**3"), 2, 6800, "2", "6.8"),
        (("g/s", "1000.0", "mg/m3"), 2, 0.0068, "2", "6.8"),
        (("GRAMS/SEC", "0.40000E+06", "PPB"), 2, 2.72, "2", "6.8"),
    ],
)
def test_other_units_are_converted(units, printed_rate, printed, grams, micrograms):
    result = read(aermod(units=units, stacks=stack(rate=printed_rate), groups={"A": (["INCIN"], printed)}))
    assert (result.emission_rate, result.concentration) == (Decimal(grams), Decimal(micrograms))
    assert (result.factor, result.receptors[1].concentration) == (FACTOR, Decimal(micrograms))
    assert "converted" in only_warning(result)


@pytest.mark.parametrize("outputs", [("CONC", "DEPO"), ("DEPO", "CONC")])
def test_deposition_beside_concentration_is_passed_over(outputs):
    result = read(aermod(outputs=outputs))
    assert (result.factor, len(result.receptors), result.warnings) == (FACTOR, 2, ())


@pytest.mark.parametrize("hours", [8760, 8784])
def test_period_of_one_year_is_an_annual_average(hours):
    result = read(aermod(hours=hours))
    assert (result.averaging, result.hours, result.warnings) == ("PERIOD", hours, ())


def multyear(text):
    return text.replace(
        "HRS) RESULTS ***", "HRS) RESULTS ***\n*** ACROSS 5 YEARS WITH THE MULTYEAR OPTION ***"
    )


WARNED = {
    "only 8759 hours": aermod(hours=8759),
    "not whole years": aermod(hours=13000),
    "average over 5 years (43848 hours)": aermod(hours=43848),
    "average over 5 years;": aermod(years=5),
    "MULTYEAR": multyear(aermod(hours=8760)).replace("-900.00       6.8", "-900.00       5.8"),
    "above all in the receptor tables": aermod().replace("-900.00       6.8", "-900.00       5.8"),
    "depletes": aermod(options="CONC DRYDPLT"),
    "decay": aermod().replace("=    0.000 ", "= 0.4810E-04 "),
    "12.50%": aermod().replace("  0.87 P", " 12.50 P"),
    "of 3 in the run": aermod(receptors=3),
    "significant figures": aermod(stacks=stack(rate=0.00005), groups={"A": (["INCIN"], 0.00017)}),
}


@pytest.mark.parametrize("words", WARNED)
def test_doubtful_run_gives_its_factor_with_a_warning(words):
    result = read(WARNED[words])
    assert result.factor == FACTOR
    assert words in only_warning(result)


FAILURE = " MX E480  8761  MAIN: Less than 1yr for ANNUAL\n *** AERMOD Finishes UN-successfully ***\n"
REFUSED = {
    "E480 8761 MAIN: Less than 1yr": aermod().replace(FINISHED, FAILURE),
    "closing line": aermod().replace(FINISHED, ""),
    "several AERMOD runs": aermod() * 2,
    "deposition, not": aermod(outputs=["DEPO"]),
    "ANNUAL or PERIOD in AVERTIME": aermod(outputs=[]),
    "RUNORNOT RUN": aermod(outputs=[], echo="   RUNORNOT  NOT"),
    "background": aermod(groups={"ALL": (["INCIN", "BACKGROUND"], 6.8)}),
    "no sources": aermod(groups={"ALL": ([], 6.8)}),
    "negative": aermod(stacks=stack() + stack("OLD", -1), groups={"ALL": (["INCIN", "OLD"], 6.8)}),
    "NO2": aermod(options="CONC ARM2"),
    "cannot be converted": aermod(units=("OU/S", "1.0000", "OU/M**3")),
    "stars": aermod().replace("IS       6.80000", "IS**************"),
    "tables hold 6.80000": aermod().replace("IS       6.80000", "IS       5.80000"),
    "gives no dispersion factor": aermod(groups={"ALL": (["INCIN"], 0)}),
    "POINT SOURCE DATA": aermod(stacks=stack(varies="\nHOURLY")),
}


@pytest.mark.parametrize("words", REFUSED)
def test_unusable_run_is_refused_even_with_a_rate(words):
    with pytest.raises(Refusal, match=words):
        read(REFUSED[words], rate=Decimal(2))


def test_grids_and_polar_receptors_are_placed_on_the_map():
    heading = "*** THE ANNUAL AVERAGE CONCENTRATION VALUES AVERAGED OVER 1 YEARS FOR SOURCE GROUP: ALL ***\n"
    polar = "*** NETWORK ID: RINGS    ;  NETWORK TYPE: GRIDPOLR ***\n"
    pages = [
        f"{polar}*** ORIGIN FOR POLAR NETWORK ***\n X-ORIG =  1000.00 ;   Y-ORIG =  2000.00  (METERS)\n",
        f"{heading}{polar} (DEGREES) |  100.00  200.00\n{RULE}  30.00 |  1.00000  2.00000\n",
        f"{heading}*** NETWORK ID: SQUARE12 ;  NETWORK TYPE: GRIDCART ***\n"
        f" (METERS) |  -10.00\n{RULE}  40.00 |  3.00000\n",
        f"{heading}*** DISCRETE POLAR RECEPTOR POINTS ***\n{RULE} INCIN   :  100.00  270.00  4.00000\n",
    ]
    result = read(aermod(pages=pages, receptors=6))
    assert result.receptors[:4] == (
        Receptor(1, 1050, Decimal("2086.6")),
        Receptor(2, 1100, Decimal("2173.21")),
        Receptor(3, -10, 40),
        Receptor(4, 400, 800),
    )
    assert result.warnings == ()

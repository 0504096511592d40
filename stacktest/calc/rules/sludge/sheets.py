"""What part 503 subpart E asks about the unit, the test and each run."""

from typing import Any

from stacktest.calc.inputs.choices import SECTION
from stacktest.calc.inputs.run_sheets import ProcessSheet
from stacktest.calc.sheets import (
    Day,
    Lab,
    Number,
    Row,
    Sheet,
    Text,
    choice,
    day,
    lab,
    number,
    table,
    text,
    yes_no,
)

METALS = ("Lead", "Arsenic", "Cadmium", "Chromium", "Nickel")
_SYMBOLS = dict(zip(METALS, ("Pb", "As", "Cd", "Cr", "Ni"), strict=True))
_SITE, _MODEL, _CHROMIUM, _MERCURY = "Site", "Dispersion model", "Chromium", "Beryllium and mercury"
_MONITOR = "The plant's total hydrocarbon monitor"
_FEED, _OPERATION = "Metals in the sludge fed, dry", "Furnace and control device, run averages"


def _in_sludge(metal: str, section: str = "") -> Any:
    label = f"{metal} in the sludge" if section else metal
    return lab(label, "Cs", "mg/kg", at_most=1_000_000, section=section, aliases=(_SYMBOLS[metal],))


class SludgeProfile(Sheet):
    furnace: Text = choice(
        "Furnace", {"fluidized_bed": "Fluidized bed", "other": "Multiple hearth or other"}, default="other"
    )
    scrubber: Text = choice(
        "Control device",
        {
            "wet": "Wet scrubber",
            "wet_esp": "Wet scrubber and wet electrostatic precipitator",
            "none": "No wet scrubber",
        },
        default="wet",
    )
    design_capacity: Number = number(
        "Design capacity, dry", "Fd", "Mg/day", above=0, help="Dry metric tons a day."
    )
    subpart_o: bool | None = yes_no("Subject to 40 CFR 60 subpart O", default=False)
    exit_gas_monitor: Text = choice(
        "The exit gas is monitored for",
        {"thc": "Total hydrocarbons", "co": "Carbon monoxide, under §503.40(c)"},
        default="thc",
    )
    mercury_route: Text = choice(
        "Mercury is tested by",
        {"stack": "Stack sampling", "sludge": "Sludge sampling, Method 105"},
        default="stack",
    )


class Analysis(Row):
    date: Day = day("Date sampled", aliases=("date", "sample date"))
    lead: Lab = _in_sludge("Lead")
    arsenic: Lab = _in_sludge("Arsenic")
    cadmium: Lab = _in_sludge("Cadmium")
    chromium: Lab = _in_sludge("Chromium")
    nickel: Lab = _in_sludge("Nickel")


def analyses_table() -> Any:
    help = "One row for each sample, in mg/kg of dry sludge. Type a non-detect as <0.5."
    return table("Sludge analyses", section="Sludge analyses", help=help)


class MercurySample(Row):
    date: Day = day("Date sampled", aliases=("date", "sample date"))
    mercury: Lab = lab("Mercury in the dry solids", "M", "µg/g", aliases=("mercury", "Hg"))
    solids: Number = number("Solids, by weight", "Fsm", "%", above=0, at_most=100, usual=(2, 100))


class SludgeInputs(Sheet):
    site_feed_rate: Number = number(
        "Sludge feed rate of the whole site",
        "SF",
        "Mg/day",
        above=0,
        section=_SITE,
        help="Dry metric tons a day for all incinerators on the site, not this unit's rate in the test.",
    )
    site_feed_basis: Text = choice(
        "That rate is",
        {"fired": "The average fired on operating days in a 365-day period", "design": "The design capacity"},
        section=_SITE,
    )
    highest_feed_rate: Number = number(
        "Highest expected feed rate of this unit",
        "Fmax",
        "Mg/day",
        above=0,
        section=_SITE,
        help="Dry metric tons a day.",
    )

    dispersion_factor: Number = number(
        "Dispersion factor", "DF", "µg/m³ per g/s", above=0, usual=(0.01, 500), section=_MODEL, public=True
    )
    stack_height: Number = number(
        "Actual stack height", "Hs", "m", above=0, usual=(3, 400), section=_MODEL, public=True
    )
    creditable_height: Number = number(
        "Creditable stack height",
        "Hc",
        "m",
        at_least=65,
        section=_MODEL,
        public=True,
        when=lambda sheet: (sheet.stack_height or 0) > 65,
        help="Under 40 CFR 51.100(ii), for a stack over 65 m.",
    )
    modelled_height: Number = number(
        "Stack height in the model", "Hm", "m", above=0, section=_MODEL, public=True
    )

    chromium_by: Text = choice(
        "Risk specific concentration from",
        {
            "table": "Table 2, where it has a row for the unit",
            "measured": "Eq. 6 and the hexavalent fraction",
        },
        default="table",
        section=_CHROMIUM,
    )
    hexavalent_fraction: Number = number(
        "Hexavalent over total chromium in the stack gas",
        "r",
        above=0,
        at_most=1,
        section=_CHROMIUM,
        public=True,
        overrides=True,
        help="For Eq. 6: a fraction, such as 0.032. Blank: calculated from the runs.",
    )

    analyses: tuple[Analysis, ...] = analyses_table()

    other_beryllium: Number = number(
        "Beryllium from the plant's other incinerators",
        "Eo",
        "g/day",
        at_least=0,
        section=_MERCURY,
        public=True,
        help="Blank if there are none.",
    )
    other_mercury: Number = number(
        "Mercury from the plant's other incinerators and dryers",
        "Eo",
        "g/day",
        at_least=0,
        section=_MERCURY,
        public=True,
        help="Blank if there are none.",
    )
    wet_charge: Number = number(
        "Maximum sludge charged in 24 hours, wet",
        "Q",
        "kg/day",
        above=0,
        section=_MERCURY,
        help="As charged, water included.",
    )
    mercury_samples: tuple[MercurySample, ...] = table(
        "Composite sludge samples", section=_MERCURY, most_rows=50
    )

    monitor_by_propane: bool | None = yes_no(
        "It has a flame ionization detector, calibrated with propane", section=_MONITOR, public=True
    )
    monitor_line_temperature: Number = number(
        "Lowest temperature of its sampling line", "Tl", "°C", above=0, section=_MONITOR, public=True
    )
    monitor_calibration_hours: Number = number(
        "Maximum operating hours between its calibrations", "θc", "h", above=0, section=_MONITOR, public=True
    )

    lead_naaqs: Number = number(
        "Lead NAAQS in Eq. 4",
        "NAAQS",
        "µg/m³",
        default="0.15",
        above=0,
        usual=(0.15, 1.5),
        section=SECTION,
        public=True,
        help="0.15 since 2008. Older permits may use 1.5, which gives ten times the limit.",
    )
    lead_naaqs_authority: Text = text(
        "Authority for that NAAQS",
        section=SECTION,
        suggestions=("40 CFR 50.16", "40 CFR 50.12"),
        public=True,
        help="The section or permit condition. Blank: 40 CFR 50.16, if the value is 0.15.",
    )
    temperature_scale: Text = choice(
        "The 20% on combustion temperature is worked in",
        {"F": "Degrees Fahrenheit", "C": "Degrees Celsius", "K": "Kelvin"},
        default="F",
        section=SECTION,
    )
    least_feed_share: Number = number(
        "Minimum share of the highest expected feed rate that the test must reach",
        "s",
        "%",
        default="90",
        above=0,
        at_most=100,
        section=SECTION,
    )
    control_margin: Number = number(
        "A control device parameter may fall below its test average by",
        "m",
        "%",
        default="30",
        at_least=0,
        below=100,
        section=SECTION,
        help="The rule gives no number. Part 60 subpart O uses 30% for scrubber pressure drop.",
    )


class SludgeProcess(ProcessSheet):
    production_rate: Number = number(
        "Sludge feed rate, dry", "F", unit_field="production_unit", above=0, help="Dry solids, not wet cake."
    )
    production_unit: Text = choice(
        "Unit of feed rate",
        ["Mg/day", "Mg/h", "kg/h", "ton/day", "ton/h", "lb/h"],
        default="Mg/day",
        help="Mg is a metric ton; a ton is 2,000 lb.",
    )
    lead: Lab = _in_sludge("Lead", _FEED)
    arsenic: Lab = _in_sludge("Arsenic", _FEED)
    cadmium: Lab = _in_sludge("Cadmium", _FEED)
    chromium: Lab = _in_sludge("Chromium", _FEED)
    nickel: Lab = _in_sludge("Nickel", _FEED)
    combustion_temperature: Number = number(
        "Combustion temperature, hottest zone", "T", "°F", above=0, usual=(1100, 2000), section=_OPERATION
    )
    scrubber_pressure_drop: Number = number(
        "Scrubber pressure drop", "ΔP", "in. H₂O", at_least=0, section=_OPERATION
    )
    scrubber_liquid_flow: Number = number(
        "Scrubber liquid flow", "QL", "gal/min", at_least=0, section=_OPERATION
    )
    precipitator_voltage: Number = number(
        "Precipitator secondary voltage", "V", "kV", at_least=0, section=_OPERATION
    )
    filter_pressure_drop: Number = number(
        "Fabric filter pressure drop", "ΔPf", "in. H₂O", at_least=0, section=_OPERATION
    )

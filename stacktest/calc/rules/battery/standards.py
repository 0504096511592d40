"""Which standards bind a facility on a given day, and their limits as printed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from stacktest.calc.reference.pollutants import LEAD, OPACITY
from stacktest.calc.rules.battery.sheets import FACILITIES, BatteryProfile
from stacktest.calc.trace.verdicts import Limit

LAST_EXEMPT_DAY = date(1980, 1, 14)
LAST_KK_DAY = date(2022, 2, 23)
AREA_SOURCE_DAY = date(2008, 7, 16)
SCRUBBER_BAND_DAY = date(2023, 8, 22)
TABLE_1_DAY = date(2026, 2, 23)
MIN_CAPACITY = {"english": Decimal("6.5"), "metric": Decimal("5.9")}  # tons and Mg, as printed


@dataclass(frozen=True)
class Standard:
    name: str
    part: str
    cite: str  # "{}" stands for the paragraph's number
    lead: Mapping[str, str]
    testing: str
    three_process: str
    lead_oxide: str
    equivalent: str
    opacity: str
    paste_rate: str = ""  # g/h, where that is another way for paste mixing to comply

    def lead_limit(self, facility: str) -> Limit:
        # No single run gives the lead oxide result, so its limit is not named for the pollutant alone.
        name, unit = ("Lead per mass fed", "mg/kg") if facility == "lead_oxide" else (LEAD, "mg/dscm")
        return Limit(name, self.lead[facility], unit, self.cite.format(list(FACILITIES).index(facility) + 1))

    def opacity_limit(self, reclamation: bool) -> Limit:
        value, paragraph = ("5", 8) if reclamation else ("0", 7)
        return Limit(OPACITY, value, "%", self.opacity.format(paragraph), places=0)


def _by_facility(*values: str) -> dict[str, str]:
    return dict(zip(FACILITIES, values, strict=True))


KK = Standard(
    name="subpart KK",
    part="60",
    cite="40 CFR 60.372(a)({})",
    lead=_by_facility("0.40", "1.00", "1.00", "5.0", "4.50", "1.00"),
    testing="40 CFR 60.374",
    three_process="40 CFR 60.374(b)(2)",
    lead_oxide="40 CFR 60.374(c)",
    equivalent="40 CFR 60.372(b)",
    opacity="40 CFR 60.372(a)({})",
)
KKA = Standard(
    name="subpart KKa",
    part="60",
    cite="40 CFR 60.372a(a)({})",
    lead=_by_facility("0.08", "0.10", "1.00", "5.0", "0.45", "1.00"),
    testing="40 CFR 60.374a(d)",
    three_process="40 CFR 60.374a(d)(3)",
    lead_oxide="40 CFR 60.374a(d)(4)",
    equivalent="40 CFR 60.372a(b)",
    opacity="40 CFR 60.372a(a)({})",
    paste_rate="0.9",
)
PPPPPP = Standard(
    name="subpart PPPPPP",
    part="63",
    cite="40 CFR 63.11423(a)(2), Table 1",
    lead=_by_facility("0.08", "0.1", "1.0", "5.0", "0.45", "1.0"),
    testing="40 CFR 63.11423(c)(2)",
    three_process="40 CFR 63.11423(c)(2)(iii)",
    lead_oxide="40 CFR 63.11423(c)(2)(iv)",
    equivalent="40 CFR 63.11423(a)(5)",
    opacity="40 CFR 63.11423(a)(2), Table 2",
    paste_rate="0.9",
)
EARLY_PPPPPP = replace(PPPPPP, cite=f"{KK.cite}, by 63.11423(a)(1)", lead=KK.lead, paste_rate="")
EARLY_PPPPPP = replace(EARLY_PPPPPP, opacity=EARLY_PPPPPP.cite)


def large_enough(profile: BatteryProfile) -> bool:
    return profile.plant_capacity is not None and profile.plant_capacity >= MIN_CAPACITY[profile.units]


def new_source_standard(profile: BatteryProfile, commenced: date | None) -> Standard | None:
    """The date test is applied to each facility, so one plant can be under both subparts."""
    if commenced is None or commenced <= LAST_EXEMPT_DAY or not large_enough(profile):
        return None
    return KK if commenced <= LAST_KK_DAY else KKA


def area_source_standard(profile: BatteryProfile, day: date) -> Standard | None:
    if not profile.area_source or day < AREA_SOURCE_DAY:
        return None
    return PPPPPP if profile.new_plant or day >= TABLE_1_DAY else EARLY_PPPPPP


def standards(profile: BatteryProfile, day: date) -> list[Standard]:
    """Each gets its own verdict. Part 63's early limits are part 60's, so they add nothing beside them."""
    new, area = new_source_standard(profile, profile.commenced), area_source_standard(profile, day)
    return [standard for standard in (new, None if new and area is EARLY_PPPPPP else area) if standard]


def scrubber_band_cite(profile: BatteryProfile, day: date) -> str | None:
    """The paragraph that holds a scrubber's liquid flow within 10% of the test's, if any does."""
    if new_source_standard(profile, profile.commenced) is KKA:
        return "40 CFR 60.373a(a)"
    if profile.area_source and (profile.new_plant or day >= SCRUBBER_BAND_DAY):
        return "40 CFR 63.11423(e)(1)"
    return None

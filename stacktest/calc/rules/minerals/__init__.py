"""Metallic mineral processing plants: 40 CFR 60 subpart LL."""

from datetime import date
from decimal import Decimal

from stacktest.calc.dates.counting import Due, Period
from stacktest.calc.dates.schedule import PERIOD_ENDS, Schedule
from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.reference.parameters import SCRUBBER
from stacktest.calc.reference.pollutants import OPACITY, PM
from stacktest.calc.rules import standard
from stacktest.calc.rules.base import Requirement, Rule, Site
from stacktest.calc.rules.shared.opacity import assess_opacity, initial_test_field
from stacktest.calc.rules.shared.scrubber import SCRUBBER_FIELDS, ScrubberProcess, scrubber_baseline, set_band
from stacktest.calc.sheets import Day, Sheet, Text, choice, day, yes_no
from stacktest.calc.trace.verdicts import Limit

PM_LIMIT = Limit(PM, "0.05", "g/dscm", "40 CFR 60.382(a)(1)")
STACK_OPACITY = Limit(OPACITY, "7", "%", "40 CFR 60.382(a)(2)")
FUGITIVE_OPACITY = Limit(OPACITY, "10", "%", "40 CFR 60.382(b)", digits=2)
LAST_EXEMPT_DAY = date(1982, 8, 24)
FACILITIES = {
    "crusher": "Crusher",
    "screen": "Screen",
    "bucket_elevator": "Bucket elevator",
    "transfer_point": "Conveyor belt transfer point",
    "dryer": "Thermal dryer",
    "packaging": "Product packaging station",
    "bin": "Storage bin",
    "enclosed_storage": "Enclosed storage area",
    "truck_station": "Truck loading or unloading station",
    "railcar_station": "Railcar loading or unloading station",
}


class MineralsProfile(Sheet):
    facility: Text = choice("Affected facility", FACILITIES)
    place: Text = choice(
        "Where it is",
        {
            "mill": "At the mill or concentrator",
            "open_pit": "In an open-pit mine",
            "underground": "Underground",
        },
        default="mill",
    )
    commenced: Day = day("Construction or modification began")
    uranium_beneficiation: bool | None = yes_no(
        "Part of uranium ore beneficiation, or of a later step", default=False
    )
    exhaust: Text = choice(
        "Captured emissions go to",
        {"dry": "A stack with no wet scrubber", "scrubber": "A wet scrubber", "none": "None are captured"},
        default="dry",
    )


class MineralsInputs(Sheet):
    initial_test: bool | None = initial_test_field()


def _why_not(profile: MineralsProfile) -> str:
    if profile.facility is None or profile.commenced is None:
        return (
            "Choose the affected facility, and give the date on which its construction or modification began."
        )
    if profile.commenced <= LAST_EXEMPT_DAY:
        return "Subpart LL covers only work begun after August 24, 1982 (§60.380(b))."
    if profile.place == "underground":
        return "Facilities in underground mines are exempt (§60.380(a))."
    if profile.uranium_beneficiation:
        return "At a uranium plant, beneficiation and all later steps are exempt (§60.380(a))."
    if profile.place == "open_pit" and profile.facility not in ("crusher", "screen"):
        return "In an open-pit mine only crushers and screens are affected (§60.380(a))."
    return ""


def remarks(profile: MineralsProfile, day: date) -> list[str]:
    if reason := _why_not(profile):
        return [reason]
    if profile.exhaust == "scrubber":
        return ["Stack opacity is not limited behind a wet scrubber (§60.382(a)(2))."]
    return []


def requirements(profile: MineralsProfile, day: date) -> list[Requirement]:
    if _why_not(profile):
        return []
    particulate = Requirement(
        key="pm",
        title="Particulate matter",
        cite="40 CFR 60.386(b)(1)",
        assess=_assess_particulate,
        pollutants=(PM,),
        methods=("5", "17"),
        limits=(PM_LIMIT,),
        volume=Decimal("1.70"),
        process_fields=SCRUBBER_FIELDS if profile.exhaust == "scrubber" else (),
    )
    stack = _opacity("opacity", "Stack opacity", STACK_OPACITY, Site())
    fugitive = _opacity(
        "fugitive_opacity", "Process fugitive opacity", FUGITIVE_OPACITY, Site("Fugitives", stream="fugitive")
    )
    by_exhaust = {"dry": [particulate, stack], "scrubber": [particulate]}
    return [*by_exhaust.get(str(profile.exhaust), []), fugitive]


def _opacity(key: str, title: str, limit: Limit, site: Site) -> Requirement:
    return Requirement(
        key=key,
        title=title,
        cite="40 CFR 60.386(b)(2)",
        assess=assess_opacity,
        pollutants=(OPACITY,),
        methods=("9",),
        limits=(limit,),
        sites=(site,),
        input_fields=("initial_test",),
    )


def _assess_particulate(test: Assessment, requirement: Requirement) -> None:
    for verdict in standard.assess(test, requirement):
        for name in requirement.process_fields:
            baseline = scrubber_baseline(test, name, PM, verdict.scope.location)
            set_band(test, name, baseline, 30, "40 CFR 60.385(c)", verdict)


class MineralsSchedule(Schedule):
    def periodic_due(self, end: date) -> Due | None:
        period = Period(30, "day", "40 CFR 60.385(c) and (d)")
        return period.after(end, PERIOD_ENDS) if self.profile.exhaust == "scrubber" else None


RULE = Rule(
    title="Metallic mineral processing",
    cite="40 CFR 60 subpart LL",
    part="60",
    requirements=requirements,
    remarks=remarks,
    profile=MineralsProfile,
    inputs=MineralsInputs,
    process=ScrubberProcess,
    streams={"fugitive": "Process fugitive emissions"},
    schedule=MineralsSchedule,
    parameters=SCRUBBER,
)

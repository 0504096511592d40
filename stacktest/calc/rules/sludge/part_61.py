"""Beryllium and mercury, which §503.43(a) and (b) leave to 40 CFR 61 subparts C and E."""

from collections.abc import Sequence

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.reference.pollutants import MERCURY
from stacktest.calc.rules.base import Requirement
from stacktest.calc.trace import Figure, Term, convert, equation, mean, missing_figure, total
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Limit

BERYLLIUM = "Beryllium"
BERYLLIUM_LIMIT = Limit(BERYLLIUM, "10", "g/day", "40 CFR 61.32(a)")
MERCURY_LIMIT = Limit(MERCURY, "3.2", "kg/day", "40 CFR 61.52(b)")

YEARLY_TEST = Criterion(
    "mercury_yearly",
    "Mercury low enough to need no yearly test",
    "40 CFR 61.55(a)",
    high=1.6,
    unit="kg/day",
    advisory=True,
    advice="Above 1.6 kg in 24 hours, mercury must be tested at least once a year.",
)
COMPOSITES = Criterion(
    "mercury_composites", "Composite sludge samples", "40 CFR 61.54(c)(1)", advice="Add a composite sample."
)


@equation("E24", "Plant's emissions in 24 hours", unit="g/day", cite="Sum over the plant's units")
def plant_emissions(parts: Sequence[Term]) -> Term:
    return total(parts)


@equation("EHg", "Mercury charged in 24 hours", unit="g/day", cite="40 CFR 61.54(d)")
def mercury_charged(mercury: Sequence[Term], charge: Term, solids: Sequence[Term]) -> Term:
    return mean(mercury) * charge * (mean(solids) / 100) / 1000


def _judge(test: Assessment, requirement: Requirement, parts: list[Figure]) -> None:
    limit = requirement.limits[0]
    recorder, others = test.at(pollutant=limit.pollutant), f"other_{limit.pollutant.lower()}"
    if test.inputs.has(others):
        parts.append(test.inputs.figure(others))
    result = recorder.add(
        convert(recorder.add(plant_emissions(parts) if len(parts) > 1 else parts[0]), limit.unit)
    )
    test.judge(requirement.title, result, limit)
    if limit.pollutant == MERCURY:
        recorder.check(YEARLY_TEST, result)


def _assess_stack(test: Assessment, requirement: Requirement) -> None:
    """The rate in the test is taken to last all 24 hours."""
    pollutant = requirement.pollutants[0]
    _judge(
        test,
        requirement,
        [test.average(pollutant, "g/day", location=stack) for stack in test.locations_or_none()],
    )


def _assess_sludge(test: Assessment, requirement: Requirement) -> None:
    samples, cell = test.inputs.rows("mercury_samples"), test.inputs.cell("mercury_samples")
    test.at(pollutant=MERCURY).confirm(
        COMPOSITES, len(samples) >= 3, str(len(samples)), "at least 3", cell=cell
    )
    if samples:
        mercury, solids = ([row.figure(name) for row in samples] for name in ("mercury", "solids"))
        charged = mercury_charged(mercury, test.inputs.wet_charge, solids)
    else:
        charged = missing_figure(
            "mercury_charged", "Mercury charged in 24 hours", "EHg", "g/day", "Composite sludge samples"
        )
    _judge(test, requirement, [charged])


BERYLLIUM_BY_STACK = Requirement(
    key="beryllium",
    title="Beryllium",
    cite="40 CFR 61.33",
    assess=_assess_stack,
    pollutants=(BERYLLIUM,),
    methods=("29", "104", "103"),
    limits=(BERYLLIUM_LIMIT,),
    input_fields=("other_beryllium",),
)
MERCURY_BY_STACK = Requirement(
    key="mercury",
    title="Mercury",
    cite="40 CFR 61.53(d)",
    assess=_assess_stack,
    pollutants=(MERCURY,),
    methods=("29", "101A"),
    limits=(MERCURY_LIMIT,),
    input_fields=("other_mercury",),
)
MERCURY_BY_SLUDGE = Requirement(
    key="mercury_sludge",
    title="Mercury, by sludge sampling",
    cite="40 CFR 61.54",
    assess=_assess_sludge,
    pollutants=(MERCURY,),
    limits=(MERCURY_LIMIT,),
    sites=(),
    runs=0,
    input_fields=("wet_charge", "mercury_samples", "other_mercury"),
)

"""THC, or CO in its place, at 0% moisture and 7% oxygen: §§503.44 and 503.40(c).

The standard is a monthly average from the plant's monitor. A test shows how its own hours stood against it.
"""

from decimal import Decimal

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.methods.base import Method
from stacktest.calc.reference.pollutants import CO, THC
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.shared.matching import titled
from stacktest.calc.rules.sludge import monitor
from stacktest.calc.trace import Basis, Figure, Term, equation
from stacktest.calc.trace.units import Kind, kind_of
from stacktest.calc.trace.verdicts import Limit

CITE = "40 CFR 503.44"
AMBIENT_OXYGEN = 21  # This rule's own figure; the others use 20.9.


@equation("Fw", "Correction to 0% moisture", unit="", cite=f"{CITE}(a), Eq. 7")
def moisture_factor(moisture: Term) -> Term:
    return 1 / (1 - moisture / 100)


@equation("Fo", "Correction to 7% oxygen", unit="", cite=f"{CITE}(b), Eq. 8")
def oxygen_factor(oxygen: Term) -> Term:
    return 14 / (AMBIENT_OXYGEN - oxygen)


@equation("C7", "Concentration at 0% moisture and 7% oxygen", unit="ppmvd", cite=f"{CITE}(c)")
def corrected_exit_gas(measured: Term, moisture: Term | None, oxygen: Term) -> Term:
    return measured * oxygen if moisture is None else measured * moisture * oxygen


def _corrected(run: Method, limit: Limit) -> Figure:
    source, recorder = run.emissions.measured.get(limit.pollutant), run.about(limit.pollutant)
    if source is None or source.basis.oxygen == limit.basis.oxygen:
        return run.express(limit.pollutant, limit.unit, limit.basis)
    wet = kind_of(source.unit) == Kind.WET_FRACTION
    measured = run.express(limit.pollutant, "ppmvw" if wet else "ppmvd", Basis(compound=limit.basis.compound))
    oxygen = recorder.possible(run.oxygen, "O₂ must be below 21% to correct with it.", below=AMBIENT_OXYGEN)
    corrected = corrected_exit_gas(
        measured, moisture_factor(run.moisture) if wet else None, oxygen_factor(oxygen)
    )
    return recorder.add(corrected.described(basis=limit.basis))


def _assess(test: Assessment, requirement: Requirement) -> None:
    limit = requirement.limits[0]
    stacks = test.locations_or_none()
    if "metals" not in test.data.requirements:
        monitor.assess(test)
    for stack in stacks:
        figures = [_corrected(run, limit) for run in test.runs_for(limit.pollutant, stack, "normal")]
        recorder = test.at(location=stack, condition="normal", pollutant=limit.pollutant)
        result = test.mean(recorder, figures, limit.unit, limit.basis, table=requirement.title)
        test.judge(titled(requirement.title, stack, stacks), result, limit)


def _requirement(key: str, limit: Limit, method: str) -> Requirement:
    return Requirement(
        key=key,
        title=f"{limit.pollutant} during the test",
        cite=limit.cite,
        assess=_assess,
        pollutants=(limit.pollutant,),
        methods=(method,),
        limits=(limit,),
        supporting=("3A",),
        input_fields=monitor.FIELDS if limit.pollutant == THC else (),
        optional=True,
        monitored=(f"{key}_exit_gas", "month"),
    )


BY_THC = _requirement(
    "thc", Limit(THC, "100", "ppmvd", f"{CITE}(c)", Basis(Decimal(7), "propane"), digits=3), "25A"
)
BY_CO = _requirement("co", Limit(CO, "100", "ppmvd", "40 CFR 503.40(c)", Basis(Decimal(7)), digits=3), "10")

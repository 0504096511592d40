"""Mercury, THC and HCl where a monitor's first 30 operating days are the test: §63.1349(b)(4) to (6).

The kiln stack's 30-day figure is typed in. Only separate bypass and coal mill stacks are sampled.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.reference.pollutants import HCL, MERCURY, THC
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.cement import hydrogen_chloride
from stacktest.calc.rules.cement.mill import mill_fields, weighted
from stacktest.calc.rules.cement.monitors import THIRTY_DAYS
from stacktest.calc.rules.cement.sheets import TABLE_1, CementProfile
from stacktest.calc.rules.cement.stacks import (
    Stack,
    design_flow_fields,
    side_sites,
    side_stacks,
    stack_flow,
    states_tested,
)
from stacktest.calc.trace import Basis, Figure, Term, equation, total
from stacktest.calc.trace.verdicts import Limit

CITE = "40 CFR 63.1349(b)"
_BY_MILL_TIME = "Weighted as in 40 CFR 63.1349(b)(7)(x)"
_NAMES = {THC: "thc", HCL: "hcl"}


@equation("Cks", "Kiln stack limit")
def kiln_stack_limit(limit: Term, kiln_flow: Term, sides: Sequence[tuple[Term, Term]]) -> Term:
    allowed = limit * total([kiln_flow, *(flow for _, flow in sides)])
    return (allowed - total(concentration * flow for concentration, flow in sides)) / kiln_flow


@equation("E30", "Mercury, 30-day rate", unit="lb/million tons", cite=f"{CITE}(5), Eq. 10, and 63.1350(k)(5)")
def mercury_rate(kiln_mass: Term, side_rates: Sequence[Term], hours: Term, clinker: Term) -> Term:
    mass = kiln_mass + total(side_rates) * hours if side_rates else kiln_mass
    return mass / (clinker / 1_000_000)


def mercury_requirement(profile: CementProfile) -> Requirement:
    limit = Limit(MERCURY, "21" if profile.new_source else "55", "lb/million tons", TABLE_1)
    fields = ("mercury_mass", "mercury_clinker", *(["mercury_hours"] if side_sites(profile) else []))
    return _requirement(profile, "mercury", limit, f"{CITE}(5)", ("29", "30B"), fields)


def thc_requirement(profile: CementProfile) -> Requirement:
    basis = Basis(Decimal(7) if profile.source == "kiln" else None, "propane")
    limit = Limit(THC, "24", "ppmvd", TABLE_1, basis)
    return _requirement(
        profile, "thc", limit, f"{CITE}(4)", ("25A",), ("thc_average", *_flow_fields(profile))
    )


def hcl_requirement(profile: CementProfile) -> Requirement:
    fields = ("hcl_average", *_flow_fields(profile))
    return _requirement(profile, "hcl_cems", hydrogen_chloride.LIMIT, f"{CITE}(6)(ii)", ("321",), fields)


def _flow_fields(profile: CementProfile) -> tuple[str, ...]:
    return ("kiln_flow", *design_flow_fields(profile)) if side_sites(profile) else ()


def _requirement(
    profile: CementProfile,
    key: str,
    limit: Limit,
    cite: str,
    methods: tuple[str, ...],
    fields: tuple[str, ...],
) -> Requirement:
    sites = side_sites(profile, one_state=True)
    mercury = limit.pollutant == MERCURY
    return Requirement(
        key=key,
        title=f"{limit.pollutant}, 30-day average",
        cite=cite,
        assess=_assess_mercury if mercury else _assess_concentration,
        pollutants=(limit.pollutant,),
        methods=methods if sites else (),
        limits=(limit,),
        sites=sites,
        conditions=profile.conditions,
        runs=3 if sites else 0,
        supporting=("3A", "2") if sites and not mercury else (),
        input_fields=("cems_last_day", *fields, *(mill_fields(profile) if sites else ())),
        optional=True,
        monitored=("mercury" if mercury else f"{_NAMES[limit.pollutant]}_kiln_stack", THIRTY_DAYS),
    )


def _side_mean(test: Assessment, requirement: Requirement, stack: Stack, unit: str, basis: Basis) -> Figure:
    pollutant = requirement.pollutants[0]
    average = partial(test.average, pollutant, unit, basis, location=stack.location)
    means = {state: average(condition=state) for state in states_tested(test, requirement, stack)}
    recorder = test.at(location=stack.location, pollutant=pollutant)
    return recorder.add(weighted(test, means, pollutant, "Cs" if unit == "ppmvd" else "Es", _BY_MILL_TIME))


def _side_flow(test: Assessment, requirement: Requirement, stack: Stack) -> Figure:
    flows = {
        state: stack_flow(test, requirement, stack, state)
        for state in states_tested(test, requirement, stack)
    }
    return test.at(location=stack.location).add(weighted(test, flows, "Stack flow", "Qs", _BY_MILL_TIME))


def _assess_mercury(test: Assessment, requirement: Requirement) -> None:
    inputs = test.inputs
    sides = [
        _side_mean(test, requirement, stack, "lb/h", Basis()) for stack in side_stacks(test, requirement)
    ]
    rate = mercury_rate(inputs.mercury_mass, sides, inputs.mercury_hours, inputs.mercury_clinker)
    test.judge(requirement.title, test.at(pollutant=MERCURY).add(rate), requirement.limits[0])


def _assess_concentration(test: Assessment, requirement: Requirement) -> None:
    limit = requirement.limits[0]
    recorder, name = test.at(pollutant=limit.pollutant), _NAMES[limit.pollutant]
    result = recorder.add(test.inputs.figure(f"{name}_average").described(basis=limit.basis))
    sides = [
        (_side_mean(test, requirement, stack, limit.unit, limit.basis), _side_flow(test, requirement, stack))
        for stack in side_stacks(test, requirement)
    ]
    if not sides:
        test.judge(requirement.title, result, limit)
        return
    cite = f"{CITE}(4)(iii), Eq. 9" if limit.pollutant == THC else f"{CITE}(6)(iv), Eq. 11"
    own = kiln_stack_limit(limit.figure(), test.inputs.kiln_flow, sides)
    own = recorder.add(
        own.described(title=f"{limit.pollutant} limit of the kiln stack", cite=cite, flag=None)
    )
    test.judge(requirement.title, result, own)
    test.set_limit(f"{name}_kiln_stack", own, "maximum", THIRTY_DAYS)

"""A kiln's stacks: the main one, and those of an alkali bypass and an in-line coal mill."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.engine.sampling import check_sampling
from stacktest.calc.methods.base import Method
from stacktest.calc.rules.base import Requirement, Site
from stacktest.calc.rules.cement.sheets import CementProfile
from stacktest.calc.rules.standard import flow_weighted
from stacktest.calc.trace import Figure

STREAMS = {"bypass": "Alkali bypass stack", "coal_mill": "Coal mill stack"}
_MAIN_STACKS = {"kiln": "Kiln stack", "cooler": "Cooler stack", "dryer": "Dryer stack", "mill": "Mill stack"}


class Stack(NamedTuple):
    stream: str
    location: str | None  # None for one that must be sampled but is not among the test's locations


def main_site(profile: CementProfile) -> Site:
    return Site(_MAIN_STACKS.get(profile.source or "", "Emission point"))


def side_sites(profile: CementProfile, *, one_state: bool = False) -> tuple[Site, ...]:
    present = {"bypass": profile.bypass == "separate", "coal_mill": profile.coal_mill_stack}
    conditions = profile.conditions[:1] if one_state else None
    return tuple(
        Site(name, stream=stream, conditions=conditions)
        for stream, name in STREAMS.items()
        if present[stream] and profile.source == "kiln"
    )


def design_flow_fields(profile: CementProfile) -> tuple[str, ...]:
    return tuple(f"{site.stream}_flow" for site in side_sites(profile))


def main_stacks(test: Assessment) -> list[Stack]:
    return [Stack("", location) for location in test.locations_or_none()]


def side_stacks(test: Assessment, requirement: Requirement) -> list[Stack]:
    """Those that the unit's profile calls for, and any other that the test has."""
    required = {site.stream for site in requirement.sites}
    return [
        Stack(stream, location)
        for stream in STREAMS
        for location in (test.locations_or_none if stream in required else test.locations)("outlet", stream)
    ]


def check_unlisted_stacks(test: Assessment, requirement: Requirement) -> None:
    """A side stack counts even if the profile omits it, so its runs must meet the same demands."""
    listed = {site.stream for site in requirement.sites}
    unlisted = [stack.location for stack in side_stacks(test, requirement) if stack.stream not in listed]
    for run in test.runs.values():
        if run.run.location in unlisted:
            check_sampling(requirement, run)


def states_tested(test: Assessment, requirement: Requirement, stack: Stack) -> Sequence[str]:
    """A side stack may be sampled in either mill state, or in both."""
    if not stack.stream:
        return requirement.conditions
    tested = [
        condition
        for condition in requirement.conditions
        if any(test.runs_for(pollutant, stack.location, condition) for pollutant in requirement.pollutants)
    ]
    return tested or requirement.conditions[:1]


def one_run_each(
    test: Assessment, pollutants: Sequence[str], location: str | None, condition: str
) -> list[Method]:
    """One valid run of each number, where several methods may share the pollutants."""
    runs = (run for pollutant in pollutants for run in test.runs_for(pollutant, location, condition))
    by_number: dict[int, Method] = {}
    for run in runs:
        by_number.setdefault(run.run.number, run)
    return [by_number[number] for number in sorted(by_number)]


def stack_flow(test: Assessment, requirement: Requirement, stack: Stack, condition: str) -> Figure:
    """Section 63.1349(a) lets the maximum design flow stand for a side stack's measured flow."""
    if stack.stream and test.inputs.has(f"{stack.stream}_flow"):
        return test.inputs.figure(f"{stack.stream}_flow")
    flows = [run.flow for run in one_run_each(test, requirement.pollutants, stack.location, condition)]
    return test.mean(test.at(location=stack.location, condition=condition), flows, "dscfm", runs=None)


def over_all_stacks(
    test: Assessment, requirement: Requirement, mean_at: Callable[[str | None, str], Figure], cite: str
) -> dict[str, Figure]:
    """The unit's concentration in each condition, from `mean_at(location, condition)`."""
    check_unlisted_stacks(test, requirement)
    stacks = [*main_stacks(test), *side_stacks(test, requirement)]
    states = {stack: states_tested(test, requirement, stack) for stack in stacks}
    means = {(stack, state): mean_at(stack.location, state) for stack in stacks for state in states[stack]}
    found: dict[str, Figure] = {}
    for condition in requirement.conditions:
        places = [(stack, condition if condition in states[stack] else states[stack][0]) for stack in stacks]
        found[condition] = first = means[places[0]]
        if len(places) > 1:
            flows = [stack_flow(test, requirement, *place) for place in places]
            combined = flow_weighted([means[place] for place in places], flows).described(cite=cite)
            recorder = test.at(condition=condition, pollutant=first.scope.pollutant if first.scope else None)
            found[condition] = recorder.add(combined)
    return found

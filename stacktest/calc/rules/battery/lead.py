"""Lead: by stack, flow-weighted over a three-process facility, or per mass of lead fed."""

from collections.abc import Callable
from dataclasses import replace

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.reference.pollutants import LEAD
from stacktest.calc.rules.base import Requirement
from stacktest.calc.rules.battery.shared_device import equivalent_limit, hourly_flow
from stacktest.calc.rules.battery.standards import (
    Standard,
    area_source_standard,
    scrubber_band_cite,
    standards,
)
from stacktest.calc.rules.shared.matching import Match, matched, titled
from stacktest.calc.rules.shared.scrubber import LIQUID_FLOW, PRESSURE_DROP, scrubber_baseline, set_band
from stacktest.calc.rules.shared.weighting import weighted_mean, weighted_sum
from stacktest.calc.trace import Figure, Term, convert, equation
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Verdict

TABLE = "Lead from the whole facility"
SAME_TIME = Criterion(
    "simultaneous",
    "Stacks sampled together",
    "",
    advisory=True,
    advice="Every stack's emissions in a run are divided by one lead feed rate.",
)
THREE_RUNS = Criterion(
    "part_63_runs",
    "Valid runs under part 63",
    "40 CFR 63.7(e)(3)",
    advice="Part 63 offers no average of two runs. Add a run.",
    waivable=False,
)
_DUTY = "This is a duty of the plant's monitor. The test's own results stand."
MONITOR_DUTIES = {
    "scrubber_reading_interval": Criterion(
        "scrubber_readings",
        "Plant's scrubber monitor: time between readings",
        "40 CFR 60.373",
        high=15,
        required=True,
        advice=_DUTY,
    ),
    "scrubber_gauge_accuracy": Criterion(
        "scrubber_gauge",
        "Plant's scrubber monitor: accuracy",
        "40 CFR 60.373",
        high=5,
        required=True,
        advice=_DUTY,
    ),
}


@equation("C", "Flow-weighted concentration", unit="mg/dscm")
def flow_weighted_concentration(concentrations: list[Figure], flows: list[Figure]) -> Term:
    return weighted_mean(concentrations, flows)


@equation("E", "Emission rate of all paste mixing sources", unit="g/h")
def paste_mixing_rate(concentrations: list[Figure], flows: list[Figure]) -> Term:
    return weighted_sum(concentrations, flows) / 1000


@equation("P", "Lead feed rate", unit="kg/h")
def lead_feed_rate(pigs: Term, pig_mass: Term, hours: Term) -> Term:
    return pigs * pig_mass / hours


@equation("E", "Emissions per mass of lead fed", unit="mg/kg")
def lead_per_feed(concentrations: list[Figure], flows: list[Figure], feed: Term) -> Term:
    return weighted_sum(concentrations, flows) / feed


def assess(test: Assessment, requirement: Requirement) -> None:
    profile = test.profile.entries
    binding = standards(profile, test.data.test_date)
    locations = test.locations_or_none()
    results = _results(test, locations, binding[0])
    paste_rate = None
    verdicts: list[Verdict] = []
    for standard in binding:
        own = standard.lead_limit(profile.facility)
        limit = equivalent_limit(test, standard) if profile.facilities else own
        for location, result in results.items():
            title = titled(f"Lead, {standard.name}", location, list(results))
            verdicts.append(test.judge(title, result, limit))
            if standard.paste_rate and _may_use_paste_rate(test):
                paste_rate = paste_rate or _whole_facility(
                    test, locations, "g/h", own.cite, lambda _, *measured: paste_mixing_rate(*measured)
                )
                rate_limit = replace(own, value=standard.paste_rate, unit="g/h")
                test.judge("Lead from all paste mixing", paste_rate, rate_limit, instead_of=verdicts[-1])
    if area_source_standard(profile, test.data.test_date):
        _refuse_two_runs(test, list(results), locations)
    if profile.scrubber:
        _assess_scrubbers(test, verdicts)


def _may_use_paste_rate(test: Assessment) -> bool:
    profile = test.profile.entries
    return profile.facility == "paste_mixing" and profile.all_paste_sources and not profile.facilities


def _results(test: Assessment, locations: list[str | None], standard: Standard) -> dict[str | None, Figure]:
    """By location, or under None for a result that spans the facility."""
    profile = test.profile.entries
    if profile.facility == "lead_oxide":
        return {None: _per_feed(test, locations, standard.lead_oxide)}
    if profile.facility == "three_process" and len(locations) > 1 and not profile.facilities:
        weighted = _whole_facility(
            test,
            locations,
            "mg/dscm",
            standard.three_process,
            lambda _, *measured: flow_weighted_concentration(*measured),
        )
        return {None: weighted}
    return {location: test.average(LEAD, "mg/dscm", location=location) for location in locations}


def _per_feed(test: Assessment, locations: list[str | None], cite: str) -> Figure:
    feeds: list[Figure] = []

    def per_feed(match: Match, concentrations: list[Figure], flows: list[Figure]) -> Figure:
        match.check_overlap(replace(SAME_TIME, cite=cite))
        run = next((run for run in match.runs if run.process_cells.has("pigs")), match.runs[0])
        mass = convert(run.process("pig_mass"), "kg")
        feed = lead_feed_rate(run.process("pigs"), mass, run.process("run_hours"))
        feeds.append(match.recorder.add(feed.described(cite=cite)))
        return lead_per_feed(concentrations, flows, feeds[-1])

    result = _whole_facility(test, locations, "mg/kg", cite, per_feed)
    test.mean(test.at(condition="normal", pollutant=LEAD), feeds, "kg/h", runs=None, table=TABLE)
    return result


def _whole_facility(
    test: Assessment,
    locations: list[str | None],
    unit: str,
    cite: str,
    combine: Callable[[Match, list[Figure], list[Figure]], Figure],
) -> Figure:
    """The average over the runs of a figure made from every stack's concentration and flow."""
    for location in locations:
        test.results(LEAD, "mg/dscm", location=location, condition="normal")
    per_run = []
    for match in matched(test, locations, LEAD):
        concentrations = match.each(locations, "mg/dscm", lambda run: run.express(LEAD, "mg/dscm"))
        flows = match.each(locations, "dscm/h", hourly_flow)
        per_run.append(match.recorder.add(combine(match, concentrations, flows).described(cite=cite)))
    return test.mean(test.at(condition="normal", pollutant=LEAD), per_run, unit, table=TABLE)


def _refuse_two_runs(test: Assessment, judged: list[str | None], locations: list[str | None]) -> None:
    """An agency may accept two runs under part 60, but that cannot carry the part 63 verdict."""
    for location in judged:
        if len(matched(test, [location] if location else locations, LEAD)) == 2:
            recorder = test.at(location=location, condition="normal", pollutant=LEAD)
            recorder.confirm(THREE_RUNS, False, "2", "at least 3")


def _assess_scrubbers(test: Assessment, verdicts: list[Verdict]) -> None:
    for name, criterion in MONITOR_DUTIES.items():
        test.at(pollutant="Scrubber monitor").check(criterion, test.inputs.figure(name))
    for location in test.locations_or_none():
        scrubber_baseline(test, PRESSURE_DROP, LEAD, location)
        if cite := scrubber_band_cite(test.profile.entries, test.data.test_date):
            baseline = scrubber_baseline(test, LIQUID_FLOW, LEAD, location)
            own = [verdict for verdict in verdicts if verdict.scope.location in (location, None)]
            set_band(test, LIQUID_FLOW, baseline, 10, cite, *own)

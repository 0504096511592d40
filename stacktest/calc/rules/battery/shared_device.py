"""The equivalent standard for several facilities that vent through one control device."""

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.methods.base import Method
from stacktest.calc.reference.pollutants import LEAD
from stacktest.calc.rules.base import Site
from stacktest.calc.rules.battery.sheets import SHAREABLE, BatteryProfile, SharingFacility
from stacktest.calc.rules.battery.standards import LAST_KK_DAY, Standard, new_source_standard
from stacktest.calc.rules.shared.matching import matched
from stacktest.calc.rules.shared.weighting import weighted_mean
from stacktest.calc.trace import Figure, Term, convert, equation, missing_figure

# A stream names the facility and its age, since both decide its limit.
STREAMS = {
    **{key: f"{title} duct" for key, title in SHAREABLE.items()},
    **{f"{key}_kka": f"{title} duct, begun after February 2022" for key, title in SHAREABLE.items()},
}
TABLE = "Shared control device"


@equation("Se", "Equivalent standard", unit="mg/dscm")
def equivalent_standard(limits: list[Figure], flows: list[Figure]) -> Term:
    return weighted_mean(limits, flows)


def hourly_flow(run: Method) -> Figure:
    return run.add(convert(run.flow, "dscm/h"))


def _stream(row: SharingFacility) -> str:
    return f"{row.facility}_kka" if row.commenced and row.commenced > LAST_KK_DAY else str(row.facility)


def inlet_sites(profile: BatteryProfile) -> list[Site]:
    streams = dict.fromkeys(map(_stream, profile.facilities))
    return [Site(STREAMS[stream], "inlet", stream, methods=("2",)) for stream in streams]


def equivalent_limit(test: Assessment, standard: Standard) -> Figure:
    profile = test.profile.entries
    recorder = test.at(condition="normal", pollutant=LEAD)
    locations: list[str | None] = []
    limits: list[Figure] = []
    for stream, row in {_stream(row): row for row in profile.facilities}.items():
        own = standard if standard.part == "63" else new_source_standard(profile, row.commenced)
        ducts = test.locations("inlet", stream)
        if own is None or not ducts:
            needs = "a location at" if own else "a part 60 standard for"
            needs = f"{needs} the {STREAMS[stream].lower()}"
            return recorder.add(
                missing_figure("equivalent_standard", "Equivalent standard", "Se", "mg/dscm", needs)
            )
        limit = own.lead_limit(row.facility).figure()
        limit = limit.described(title=f"{SHAREABLE[row.facility]} limit", symbol="Sa")
        locations += ducts
        limits += [limit] * len(ducts)
    details = {"title": f"Equivalent standard, {standard.name}", "cite": standard.equivalent}
    if test.inputs.entries.equivalent_from == "mean_flows":
        flows = [_mean_flow(test, location) for location in locations]
        return recorder.add(equivalent_standard(limits, flows).described(**details))
    flows_by_run = [_flows(test, location) for location in locations]
    per_run = []
    for match in matched(test, locations):
        flows = [
            by_run.get(match.recorder.scope.number) or _no_flow(match.recorder.scope.number)
            for by_run in flows_by_run
        ]
        per_run.append(match.recorder.add(equivalent_standard(limits, flows).described(**details)))
    return test.mean(recorder, per_run, "mg/dscm", table=TABLE)


def _no_flow(number: int | None) -> Figure:
    return missing_figure(
        "flow", "Dry standard flow", "Qsd", "dscm/h", f"a flow in every duct for run {number}"
    )


def _flows(test: Assessment, location: str | None) -> dict[int | None, Figure]:
    """By run number. A moisture or gas run beside the traverse has no flow of its own."""
    flows: dict[int | None, Figure] = {}
    for match in matched(test, [location]):
        own = [run for run in match.runs if run.measures("flow") or getattr(run.sheet, "flow", None)]
        flows[match.recorder.scope.number] = (
            hourly_flow(own[0]) if own else _no_flow(match.recorder.scope.number)
        )
    return flows


def _mean_flow(test: Assessment, location: str | None) -> Figure:
    recorder = test.at(location=location, condition="normal")
    return test.mean(recorder, list(_flows(test, location).values()), "dscm/h")

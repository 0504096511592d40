"""Judges a test against the permit limits typed for it."""

from stacktest.calc.assessment import Assessment
from stacktest.calc.cells import Cells
from stacktest.calc.pollutants import OPACITY, VISIBLE_EMISSIONS
from stacktest.calc.rule import place_label
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.figures import Source
from stacktest.calc.trace.rounding import printed_digits

NEVER_AVERAGED = (OPACITY, VISIBLE_EMISSIONS)  # each observation must meet the limit
OUTLET_UNSAMPLED = Criterion(
    "outlet_unsampled",
    "Outlet not sampled",
    "Permit",
    advisory=True,
    advice="This limit is for every outlet. Sample this one too, or name the location that it is for.",
)


def judge_permit_limits(test: Assessment) -> None:
    for row in Cells(test, test.data.limits, Source("test", "limits")).rows("rows"):
        limit = row.entries
        if not (limit.pollutant and limit.unit):
            lacks = "unit" if limit.pollutant else "pollutant"
            test.refuse(row.value, f"Give the {lacks} of this limit.", cell=row.cell(lacks))
        elif limit.location and limit.location not in test.ducts:
            message = f"Name one of the test's locations: {', '.join(test.ducts)}."
            test.refuse(row.value, message, cell=row.cell("location"))
        else:
            _judge(test, row)


def _judge(test: Assessment, row: Cells) -> None:
    limit = row.entries
    outlets = [place.name for place in test.data.locations if place.role == "outlet"]
    places = dict.fromkeys(
        (run.run.location, run.run.condition)
        for run in test.runs.values()
        if run.run.location in ([limit.location] if limit.location else outlets)
        and limit.pollutant in run.emissions.measured
    )
    if places and limit.value is not None and not limit.location:
        for name in test.locations():
            if all(name != location for location, _ in places):
                work, cell = test.at(location=name, pollutant=limit.pollutant), row.cell("location")
                work.confirm(OUTLET_UNSAMPLED, False, f"no runs for {limit.pollutant}", cell=cell)
    for location, condition in places or [(limit.location, "normal")]:
        if limit.value is None:
            test.results(limit.pollutant, limit.unit, limit.basis, location=location, condition=condition)
            continue
        over_runs = test.highest if limit.pollutant in NEVER_AVERAGED else test.average
        result = over_runs(limit.pollutant, limit.unit, limit.basis, location=location, condition=condition)
        # A limit that names no compound is read as the compound measured.
        figure = row.value.described(
            name="limit", title=f"{limit.pollutant} limit", cite=limit.cite or "Permit", basis=result.basis
        )
        where = place_label(location if len(outlets) > 1 else None, condition)
        title = ", ".join(part for part in (limit.pollutant, where, "permit limit") if part)
        digits = limit.digits or printed_digits(limit.value)
        test.judge(title, result, figure, direction=limit.direction, digits=digits)

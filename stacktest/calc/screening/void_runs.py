"""A pass that leaves out a run which is over the limit."""

from stacktest.calc.engine.assessment import Assessment
from stacktest.calc.trace.checks import Criterion
from stacktest.calc.trace.verdicts import Verdict

OVER_THE_LIMIT = Criterion(
    "set_aside_over",
    "Voided run, against the limit",
    "40 CFR 60.8(f)(1) and 63.7(e)(3)",
    advisory=True,
    advice="Leaving a run out needs the agency's approval, and a high result is no ground for it.",
)


def check_left_out(test: Assessment, verdict: Verdict) -> None:
    scope, limit = verdict.scope, verdict.limit
    if not (verdict.meets and verdict.direction == "maximum" and scope.pollutant) or limit.settled is None:
        return
    places = [scope.location] if scope.location else test.locations()
    for run in test.runs.values():
        here = run.run.location in places and scope.condition in (None, run.run.condition)
        if not (run.run.void_reason and here and scope.pollutant in run.emissions.measured):
            continue
        result = run.express(scope.pollutant, limit.unit, limit.basis)
        if result.settled is not None and result.settled > limit.settled:
            recorder = test.at(
                location=run.run.location, condition=run.run.condition, pollutant=scope.pollutant
            )
            recorder.check(OVER_THE_LIMIT, result, high=limit, detail=run.label)

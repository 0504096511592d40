"""For a unit whose exhaust leaves by more than one stack."""

from collections.abc import Sequence

from stacktest.calc.assessment import Assessment
from stacktest.calc.method import Method
from stacktest.calc.rule import place_label
from stacktest.calc.trace import Figure, Term, equation, lacking, total


@equation("ΣE", "Emission rate, all stacks", cite="Sum over the stacks")
def combined_rate(rates: Sequence[Term]) -> Term:
    return total(rates)


def stack_reading(run: Method, name: str) -> Figure:
    """Each main stack has its own monitors, so with several a run cannot take the value of one beside it."""
    return run.process(name) if len(run.test.locations()) == 1 else run.process_cells.figure(name)


def simultaneous_rate(
    test: Assessment, run: Method, pollutant: str, unit: str, others: Sequence[str | None]
) -> Figure:
    """The run's mass rate plus that of the run made with it at each of the `others` locations."""
    rates = [run.express(pollutant, unit)]
    for location in others:
        sampled = test.runs_for(pollutant, location, run.run.condition)
        partner = next((other for other in sampled if other in run.companions), None)
        where = place_label(location or "each further stack", run.run.condition)
        lacks = f"a simultaneous run {run.run.number} for {pollutant} ({where})"
        rates.append(
            partner.express(pollutant, unit)
            if partner
            else lacking("rate", "Emission rate", "E", unit, lacks)
        )
    return run.about(pollutant).add(combined_rate(rates)) if others else rates[0]

"""Cement tests with typed results, in a line or two."""

from tests.cases import evaluated, run

PM, TEQ, HCL, OHAP = "Filterable PM", "Dioxins/furans (TEQ)", "Hydrogen chloride", "Total organic HAP"
ON, OFF = "mill_on", "mill_off"
STREAMS = {"Stack": "", "Second stack": "", "Bypass": "bypass", "Coal mill": "coal_mill"}


def series(pollutant, unit, values, *, at_oxygen=None, compound=None, process=None, **sheet):
    """One run for each value. A list in `process` has an entry for each run."""
    sheet = {"minutes": "180", "volume": "120", "oxygen": "7"} | sheet
    return [
        run(
            "OTHER",
            index + 1,
            results=[
                {
                    "pollutant": pollutant,
                    "value": value,
                    "unit": unit,
                    "oxygen": at_oxygen,
                    "compound": compound,
                }
            ],
            process={
                name: each[index] if isinstance(each, list) else each
                for name, each in (process or {}).items()
            },
            **sheet,
        )
        for index, value in enumerate(values)
    ]


def kiln(requirement, *runs, inputs=None, choices=None, **profile):
    names = dict.fromkeys(["Stack", *(each["location"] for each in runs)])
    return evaluated(
        *runs,
        rule="cement",
        requirements=[requirement],
        profile=profile,
        inputs=inputs or {},
        choices=choices or {},
        locations=[{"name": name, "stream": STREAMS[name], "sheet": {"diameter": "72"}} for name in names],
    )


def limit(evaluation, parameter, condition=None):
    (found,) = (
        each
        for each in evaluation.operating_limits
        if each.parameter == parameter and condition in (None, each.scope.condition)
    )
    return found


def limit_value(evaluation, parameter, condition=None):
    return float(limit(evaluation, parameter, condition).figure.value)


def outcomes(evaluation):
    return [verdict.status for verdict in evaluation.verdicts]

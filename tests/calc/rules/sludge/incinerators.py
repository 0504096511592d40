"""Sludge tests with typed results, in a line or two."""

from tests.cases import evaluated, run

METALS = ("Lead", "Arsenic", "Cadmium", "Chromium", "Nickel")
SITE = {"dispersion_factor": "3.4", "site_feed_rate": "12.86", "highest_feed_rate": "24"}


def runs(emitted="1", *, count=3, process=None, extra=None, **sheet):
    """Each metal is fed at 100 g/h, so `emitted` g/h is also the percent that escapes."""
    fed = {"production_rate": "24", "combustion_temperature": "1500"} | {
        metal.lower(): "100" for metal in METALS
    }
    results = dict.fromkeys(METALS, emitted) | (extra or {})
    rows = [{"pollutant": name, "value": value, "unit": "g/h"} for name, value in results.items()]
    return [
        run("OTHER", number, results=rows, process=fed | (process or {}), flow="5000", **sheet)
        for number in range(1, count + 1)
    ]


def incinerator(*made, requirement="metals", inputs=None, **profile):
    names = dict.fromkeys(["Stack", *(each["location"] for each in made)])
    return evaluated(
        *made,
        rule="sludge",
        requirements=[requirement],
        profile=profile,
        inputs=SITE | (inputs or {}),
        locations=[{"name": name, "sheet": {"diameter": "30"}} for name in names],
    )


def limits(evaluation):
    return {limit.parameter: limit for limit in evaluation.operating_limits}


def limit_value(evaluation, parameter):
    return float(limits(evaluation)[parameter].figure.value)

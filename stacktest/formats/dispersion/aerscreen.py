"""AERSCREEN output: one source, and a worst-case hour scaled to a year."""

import re
from decimal import Decimal
from itertools import takewhile

from stacktest.errors import Refusal
from stacktest.formats.dispersion import cautions
from stacktest.formats.dispersion.printout import DATE, first_match, number, number_or_none, run_date
from stacktest.formats.dispersion.result import ModelRun, Receptor, Source

BANNER = rf"AERSCREEN (\w+) / AERMOD \w+ ?({DATE})?"
ANNUAL_SCALING = Decimal("0.1")  # AERSCREEN's fixed ratio of the annual to the 1-hour value.


def read(lines: list[str], wanted: str | None) -> ModelRun:
    """AERSCREEN has one source and no groups, so `wanted` has nothing to choose."""
    banner, *other_runs = filter(None, map(re.compile(BANNER).match, lines))
    if other_runs:
        raise Refusal("The file holds several AERSCREEN runs. Use the output of one.")
    chemistry = first_match(r"(?i).*CHEMISTRY\W+(OLM|PVMRM)", lines)
    cautions.check_options([chemistry[1].upper()] if chemistry else [])
    highest = _highest(lines)
    source = _source(lines)
    rate = source.emission_rate
    title = first_match(r"TITLE: (.*)", lines)
    return ModelRun(
        model="AERSCREEN",
        version=banner[1],
        title=title[1] if title else "",
        run_date=run_date(banner[2]),
        averaging="SCALED ANNUAL",
        screening=True,
        receptor=highest,
        receptors=_by_distance(lines) or (highest,),
        sources=(source,),
        printed_rate=rate,
        rate_problem="" if rate else "The file shows no emission rate in g/s.",
        warnings=(
            "This is a screening value: AERSCREEN scales its worst hour to a year, "
            "which usually gives a higher factor than a refined AERMOD run.",
            *cautions.source_warnings([source]),
            *(cautions.precision_warnings(rate, "emission rate") if rate else ()),
        ),
    )


def _section(lines: list[str], heading: str) -> list[str]:
    start = next((i for i, line in enumerate(lines) if line.strip("* ") == heading), len(lines))
    return list(takewhile(lambda line: not line.startswith("***"), lines[start + 1 :]))


def _highest(lines: list[str]) -> Receptor:
    section = _section(lines, "AERSCREEN MAXIMUM IMPACT SUMMARY")
    summary = list(takewhile(lambda line: not line.startswith(("IMPACT AT", "AMBIENT BOUNDARY")), section))
    row = first_match(r"(?:[A-Z]+ )?TERRAIN (\S+) \S+ \S+ \S+ (\S+)$", summary)
    distance = first_match(r"DISTANCE FROM SOURCE (\S+) meters", summary)
    if not row or not distance:
        raise Refusal("The AERSCREEN output has no complete MAXIMUM IMPACT SUMMARY: it failed or is cut off.")
    if row[2] == "N/A":
        raise Refusal("AERSCREEN gives no annual value for an area source. Model the stack as a point.")
    hourly, annual = number(row[1], "the 1-hour concentration"), number(row[2], "the annual concentration")
    if abs(hourly * ANNUAL_SCALING - annual) > abs(annual) / 1000:
        raise Refusal(
            f"The annual concentration, {row[2]}, is not a tenth of the 1-hour one, {row[1]}, "
            "as AERSCREEN makes it. The file is damaged or was edited."
        )
    return Receptor(annual, distance=number(distance[1], "the distance from the source"))


def _source(lines: list[str]) -> Source:
    def parameter(label: str, unit: str) -> Decimal | None:
        found = first_match(rf"{label}: (\S+) {unit}\b", lines)
        return number(found[1], f"the {label.lower()}") if found else None

    heading = first_match(r"\*+ (STACK|FLARE|VOLUME|AREA)\b.*PARAMETERS", lines)
    return Source(
        id="SOURCE",
        kind=heading[1] if heading and heading[1] != "STACK" else "POINT",
        emission_rate=parameter("SOURCE EMISSION RATE", "g/s"),
        base_elevation=parameter("STACK BASE ELEVATION", "meters"),
        height=parameter("STACK HEIGHT", "meters"),
        temperature=parameter("PLUME EXIT TEMPERATURE", "K"),
        velocity=parameter("PLUME EXIT VELOCITY", "m/s"),
        diameter=parameter("STACK INNER DIAMETER", "meters"),
    )


def _by_distance(lines: list[str]) -> tuple[Receptor, ...]:
    """The table of 1-hour maxima by distance, scaled to a year like the summary."""
    table = _section(lines, "AERSCREEN AUTOMATED DISTANCES")
    width = 3 if first_match(r"DIST .*HEIGHT", table) else 2
    found = []
    for line in table:
        cells = [number_or_none(cell) for cell in line.split()]
        if len(cells) % width == 0:
            pairs = zip(cells[::width], cells[1::width], strict=True)
            found += [(far, hourly) for far, hourly in pairs if far is not None and hourly is not None]
    return tuple(Receptor(hourly * ANNUAL_SCALING, distance=far) for far, hourly in sorted(found))

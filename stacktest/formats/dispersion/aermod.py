"""AERMOD's main output file: the echoed input, then pages of setup, sources, results and messages."""

import re
from decimal import Decimal
from itertools import pairwise

from stacktest.errors import Refusal
from stacktest.formats.dispersion import aermod_receptors, aermod_sources, cautions
from stacktest.formats.dispersion.aermod_units import read_units
from stacktest.formats.dispersion.printout import DATE, first_match, number, number_or_none, run_date
from stacktest.formats.dispersion.result import ModelRun, Receptor

SIGNATURE = r"1? ?\*\*\* (AERMOD - VERSION|SETUP Finishes|AERMOD Finishes)"
_BANNER = re.compile(rf"1? ?\*\*\* AERMOD - VERSION (\w+) ?\*\*\* \*\*\* ?(.*?) ?\*\*\* ?({DATE})?$")
_SUMMARY = r"\*\*\* THE SUMMARY OF MAXIMUM (ANNUAL|PERIOD) (?:\( ?(\d{1,9}) HRS\))?(?:.* (\d{1,4}) YEARS)?"
_HIGHEST = re.compile(r"(\S+) 1ST HIGHEST VALUE IS ?(\S+) AT \( ?([^, ]+), ?([^, ]+),")
_PRINTED_STEP = Decimal("0.00001")
_MULTYEAR = (
    "This is a MULTYEAR run: the factor comes from the summary across its years, "
    "while the receptor tables show the last year only."
)


def read(lines: list[str], wanted: str | None) -> ModelRun:
    _check_finished(lines)
    starts = [(index, found) for index, line in enumerate(lines) if (found := _BANNER.match(line))]
    pages = [lines[start:end] for start, end in pairwise([*(index for index, _ in starts), len(lines)])]
    summary, highest_rows = _summary(pages, lines)
    members = aermod_sources.group_members(pages)
    group = cautions.choose_group({name: members.get(name, ()) for name in highest_rows}, wanted)

    first_page, banner = starts[0]
    setup = lines[first_page : first_page + 300]
    used = first_match(r"\*+ ?MODELOPTs: (.*)", setup)
    options = tuple(used[1].split()) if used else ()
    warnings = cautions.check_options(options)
    units = read_units(setup)
    all_sources = aermod_sources.read_sources(pages, units.to_grams_per_second)
    sources = aermod_sources.of_group(group, members, all_sources)
    printed_rate = aermod_sources.total_rate(sources)

    row = highest_rows[group]
    printed = number(row[2], f"the highest concentration of group {group}")
    x, y = (number(cell, "a coordinate of the highest receptor") for cell in row.group(3, 4))
    tabled = aermod_receptors.read_receptors(pages, group, all_sources)
    chained = any(first_match(r"\*\*\* ACROSS \d+ YEARS WITH THE MULTYEAR", page[:12]) for page in pages)
    warnings += [
        *units.warnings,
        *cautions.source_warnings(sources),
        *cautions.precision_warnings(printed, "highest concentration"),
        *([_MULTYEAR] if chained else _compare_with_tables(printed, tabled, setup)),
        *_decay_warnings(setup),
        *_weather_warnings(pages[-1]),
    ]
    processed = first_match(r"A Total of (\d{1,9}) Hours Were Processed", pages[-1])
    hours = summary[2] or (processed and processed[1])
    return ModelRun(
        model="AERMOD",
        version=banner[1],
        title=banner[2],
        run_date=run_date(banner[3]),
        options=options,
        group=group,
        groups=tuple(highest_rows),
        averaging=summary[1],
        hours=int(hours) if hours else None,
        years=int(summary[3]) if summary[3] else None,
        receptor=Receptor(printed * units.to_micrograms, x, y),
        receptors=tuple(Receptor(r.concentration * units.to_micrograms, r.x, r.y) for r in tabled),
        sources=sources,
        printed_rate=printed_rate,
        rate_problem=aermod_sources.rate_problem(sources, all_sources, echo=lines[:first_page]),
        warnings=tuple(warnings),
    )


def _check_finished(lines: list[str]) -> None:
    if first_match(r"\*\*\* \w+ Finishes UN-successfully", lines):
        errors = list(dict.fromkeys(line for line in lines if re.match(r"[A-Z]{2} E\d{3} ", line)))
        quoted = "; ".join(f"“{error}”" for error in errors[:3]) or "none is listed"
        more = f"; and {len(errors) - 3} more" if len(errors) > 3 else ""
        raise Refusal(f"The AERMOD run failed, so it has no usable results. Its errors: {quoted}{more}.")
    endings = lines.count("*** AERMOD Finishes Successfully ***")
    if max(endings, lines.count("*** MODEL SETUP OPTIONS SUMMARY ***")) > 1:
        raise Refusal("The file holds several AERMOD runs. Use the output of one.")
    if not endings:
        raise Refusal(
            "The file is missing AERMOD's closing line, “AERMOD Finishes Successfully”: the run was stopped, "
            "or this is a summary or a file cut off. Use the whole main output file."
        )


def _summary(pages: list[list[str]], lines: list[str]) -> tuple[re.Match[str], dict[str, re.Match[str]]]:
    """The heading of the long-term concentration summary, and each group's highest row."""
    summaries = [(heading, page) for page in pages if (heading := first_match(_SUMMARY, page[:12]))]
    of_concentration = [(heading, page) for heading, page in summaries if first_match(r"\*\* CONC OF", page)]
    rows = {row[1]: row for _, page in of_concentration for row in map(_HIGHEST.match, page) if row}
    if rows:
        return of_concentration[0][0], rows
    if any(first_match(r"\*\* DEPO OF", page) for _, page in summaries):
        raise Refusal(cautions.DEPOSITION_ONLY)
    if first_match(r"(?i)(CO )?RUNORNOT NOT|\*\*Model Will NOT Run", lines):
        raise Refusal("AERMOD only checked its input and calculated nothing. Run it with RUNORNOT RUN.")
    raise Refusal(
        "The output has no summary of annual or period averages, and short-term values give no dispersion "
        "factor. Run the model with ANNUAL or PERIOD in AVERTIME."
    )


def _compare_with_tables(highest: Decimal, tabled: list[Receptor], setup: list[str]) -> list[str]:
    total = first_match(r"\*\*This Run Includes:.* (\d{1,9}) Receptor", setup)
    gap = max((receptor.concentration for receptor in tabled), default=highest) - highest
    tolerance = _PRINTED_STEP * (1 + abs(highest))
    if gap > tolerance:
        raise Refusal(
            f"The summary's highest concentration is {highest:f}, but the receptor tables hold "
            f"{highest + gap:f}. The file is damaged or was edited."
        )
    if total and len(tabled) != int(total[1]):
        return [
            f"{len(tabled)} receptors could be read from the tables, of {total[1]} in the run. "
            "The factor comes from the model's summary, which covers them all."
        ]
    if gap < -tolerance:
        return [
            "The summary's highest concentration, used here, is above all in the receptor tables. "
            "Check that the file was not edited."
        ]
    return []


def _decay_warnings(setup: list[str]) -> list[str]:
    decay = first_match(r".*Decay Coef\. = (\S+)", setup)
    if (decay and number_or_none(decay[1])) or first_match(r".*Half-life of 4 hrs", setup):
        return ["The run lets the pollutant decay, which metals do not; that lowers the factor."]
    return []


def _weather_warnings(messages: list[str]) -> list[str]:
    missing = first_match(r"A Total of \d+ Missing Hours Identified \( ?(\d{1,3}\.\d+) Percent", messages)
    if missing and Decimal(missing[1]) > 10:
        return [f"Weather data are missing for {missing[1]}% of the hours; AERMOD expects at most 10%."]
    return []

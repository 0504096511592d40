"""The source tables and source groups of AERMOD's main output."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from stacktest.errors import Refusal
from stacktest.formats.dispersion.printout import first_match, listed, number
from stacktest.formats.dispersion.result import Source

# Wide numbers touch their neighbors, so columns are told apart by their decimal places.
_TENTHS, _HUNDREDTHS = r" ?(-?\d{0,9}\.\d)", r" ?(-?\d{0,7}\.\d\d)"
_ROW = re.compile(rf"(\S+) (?:\d+|METH2) (-?\d?\.\d+E[-+]\d\d){_TENTHS}{_TENTHS}(.*)")
_STACK = re.compile(rf"(?: FLAT|{_TENTHS}){_HUNDREDTHS * 4}(?: (?:YES|NO|CAP|HOR))+(?: \w+)*$")
_FIXED_WORDS = {"YES", "NO", "CAP", "HOR", "FLAT"}


def read_sources(pages: list[list[str]], to_grams_per_second: Decimal) -> dict[str, Source]:
    sources = {}
    for page in pages:
        if not first_match(r"\*\*\* [A-Z/ ]+ SOURCE DATA", page[:12]):
            continue
        kind, in_rows = "", False
        for line in page:
            if heading := re.match(r"\*\*\* ([A-Z/ ]+) SOURCE DATA", line):
                kind, in_rows = heading[1], False
            elif line.startswith("- - -"):
                in_rows = True
            elif in_rows and (source := _source(line, kind, to_grams_per_second)):
                sources[source.id] = source
    return sources


def _source(line: str, kind: str, to_grams_per_second: Decimal) -> Source | None:
    row = _ROW.match(line)
    stack = row and _STACK.match(row[5])
    if kind == "POINT" and not stack:
        raise Refusal(f"A row of the POINT SOURCE DATA table cannot be read: “{line[:140]}”.")
    if not row:
        return None
    rate, x, y = (number(cell, f"a value of source {row[1]}") for cell in row.group(2, 3, 4))
    flags = [word for word in row[5].split() if word[0].isalpha() and word not in _FIXED_WORDS]
    source = Source(
        id=row[1],
        kind=kind,
        emission_rate=rate * to_grams_per_second if kind in {"POINT", "VOLUME"} else None,
        varies_by=" ".join(flags),
        x=x,
        y=y,
    )
    if kind != "POINT" or not stack:
        return source
    base, height, temperature, velocity, diameter = (Decimal(c) if c else None for c in stack.groups())
    return replace(
        source,
        base_elevation=base,
        height=height,
        temperature=temperature,
        velocity=velocity,
        diameter=diameter,
    )


def group_members(pages: list[list[str]]) -> dict[str, tuple[str, ...]]:
    members: dict[str, list[str]] = {}
    current: list[str] = []
    for page in pages:
        if "*** SOURCE IDs DEFINING SOURCE GROUPS ***" not in page[:12]:
            continue
        for line in page:
            if not line.endswith(",") or line.startswith("*"):
                continue
            names = line.replace(",", " ").split()
            if len(names) > line.count(","):  # A comma follows each source; none follows the group's name.
                current = members.setdefault(names.pop(0), [])
            current += names
    return {group: tuple(dict.fromkeys(names)) for group, names in members.items()}


def of_group(
    group: str, members: Mapping[str, tuple[str, ...]], sources: Mapping[str, Source]
) -> tuple[Source, ...]:
    names = members.get(group, ())
    if {"BACKGROUND", "BACKGRND"}.intersection(names):
        raise Refusal(
            f"Group {group} includes background concentrations, but the dispersion factor is the rise caused "
            "by the stack alone. Use a source group without BACKGROUND."
        )
    if not names:
        raise Refusal(f"The output lists no sources for group {group}.")
    found = tuple(sources.get(name) or Source(id=name, kind="UNKNOWN") for name in names)
    if negative := [s.id for s in found if s.emission_rate is not None and s.emission_rate < 0]:
        raise Refusal(
            f"Group {group} has a negative emission rate ({listed(negative)}), so its concentrations are a "
            "net change. Use a group with only the incinerator."
        )
    return found


def total_rate(sources: Sequence[Source]) -> Decimal | None:
    rates = [source.emission_rate for source in sources if source.emission_rate is not None]
    return sum(rates, Decimal(0)) if len(rates) == len(sources) else None


def rate_problem(sources: Sequence[Source], all_sources: Mapping[str, Source], echo: list[str]) -> str:
    """Why the printed rates are not the modeled total in g/s; empty where they are."""
    total = total_rate(sources)
    printed = "rate" if total is None else f"{total.normalize():f} g/s"
    so = f"so the printed {printed} was not modeled; only their average over the run can stand for it."
    if hourly := [s.id for s in sources if s.varies_by in {"HOURLY", "HRLYSIG"}]:
        return f"The emission rates of {listed(hourly)} came from an hourly file (HOUREMIS), {so}"
    if scaled := [f"{s.id} ({s.varies_by})" for s in sources if s.varies_by]:
        return f"The emission rates of {listed(scaled)} were scaled by varying factors (EMISFACT), {so}"
    if unknown := [s.id for s in sources if s.kind == "UNKNOWN"]:
        return f"The source tables show no readable emission rate for {listed(unknown)}."
    if spread := [f"{s.id} ({s.kind})" for s in sources if s.emission_rate is None]:
        return f"The emission rate of {listed(spread)} is spread over an area or a line, not stated in g/s."
    keyword = first_match(r"(?i)(?:SO )?(HOUREMIS|EMISFACT) ", echo)
    if keyword and not any(source.varies_by for source in all_sources.values()):
        return f"The input varies emission rates ({keyword[1]}), but the source tables do not show whose."
    return ""

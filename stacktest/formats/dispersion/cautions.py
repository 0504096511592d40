"""Choices and cautions that the readers share."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from stacktest.errors import Refusal
from stacktest.formats.dispersion.printout import listed
from stacktest.formats.dispersion.result import NeedsGroup, Source

_NO2_CHEMISTRY = {"ARM", "ARM2", "GRSM", "OLM", "PVMRM", "PVMRM2", "TTRM", "TTRM2"}
DEPOSITION_ONLY = "The file holds deposition, not concentrations. Run the model with CONC in MODELOPT."


def choose_group(choices: Mapping[str, tuple[str, ...]], wanted: str | None) -> str:
    """Never guesses among several: ALL often holds more than the incinerator."""
    if wanted is None and len(choices) == 1:
        return next(iter(choices))
    for name in choices:
        if wanted and name.upper() == wanted.upper():
            return name
    problem = f"no source group “{wanted}”" if wanted else f"{len(choices)} source groups"
    raise NeedsGroup(f"The file has {problem}. Choose the incinerator's: {listed(choices, 50)}.", choices)


def check_options(options: Sequence[str]) -> list[str]:
    """Refuses modeling options that void the factor; warns of those that lower it."""
    if chemistry := sorted(_NO2_CHEMISTRY.intersection(options)):
        raise Refusal(
            f"The run converts NOx to NO2 ({listed(chemistry)}), so its concentrations are not in proportion "
            "to the emission rate. Run the model again without NO2 chemistry."
        )
    if {"DRYDPLT", "WETDPLT"}.intersection(options):
        return ["The run depletes the plume by deposition, which lowers the factor."]
    return []


def precision_warnings(printed: Decimal, what: str) -> list[str]:
    if len(printed.as_tuple().digits) >= 3:
        return []
    return [
        f"The {what} is printed as {printed:f}, with fewer than three significant figures. "
        "Run the model again with a larger emission rate for a precise factor."
    ]


def source_warnings(sources: Sequence[Source]) -> list[str]:
    warnings = []
    if len(sources) > 1:
        warnings.append(
            f"The group has {len(sources)} sources ({listed(s.id for s in sources)}). The factor is per g/s "
            "of their total, and holds only while they share the emissions as modeled."
        )
    if others := [f"{s.id} ({s.kind})" for s in sources if s.kind != "POINT"]:
        warnings.append(f"Not modeled as a stack: {listed(others)}. Part 503's factor is for a stack.")
    return warnings

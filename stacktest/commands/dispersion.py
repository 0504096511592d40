"""Read the dispersion factor from AERMOD output, an AERMOD plot file or AERSCREEN output."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING

from stacktest.errors import Refusal

if TYPE_CHECKING:
    from stacktest.formats.dispersion import Dispersion, Source

UNIT = "(µg/m³)/(g/s)"
_JSON_FIELDS = (
    *("concentration", "emission_rate", "rate_origin", "screening", "model", "version", "file_kind"),
    *("title", "options", "group", "groups", "averaging", "hours", "years", "stack_heights", "warnings"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the file as the model wrote it")
    parser.add_argument("--group", metavar="ID", help="the source group, where the file has several")
    parser.add_argument(
        "--rate", type=_rate, metavar="G_PER_S", help="the group's total modeled emission rate, in g/s"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> None:
    from stacktest.formats.dispersion import MAX_BYTES, NeedsGroup, NeedsRate, read_dispersion

    with arguments.file.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        result = read_dispersion(data, group=arguments.group, rate=arguments.rate)
    except NeedsGroup as question:
        raise Refusal(f"{question} Use --group ID.") from None
    except NeedsRate as question:
        raise Refusal(f"{question} Use --rate G_PER_S.") from None
    print(_as_json(result) if arguments.json else _as_text(result))


def _rate(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise argparse.ArgumentTypeError(f"“{text}” is not a number of g/s, such as 1 or 0.126") from None


def _as_json(result: Dispersion) -> str:
    document = {
        "dispersion_factor": result.factor,
        "unit": UNIT,
        "receptor": asdict(result.receptor),
        "receptor_count": len(result.receptors),
        "run_date": result.run_date and result.run_date.isoformat(),
        "sources": [asdict(source) for source in result.sources],
        **{name: getattr(result, name) for name in _JSON_FIELDS},
    }
    return json.dumps(document, indent=2, default=float)


def _as_text(result: Dispersion) -> str:
    duration = f", {result.years} yr" if result.years else f", {result.hours} h" if result.hours else ""
    origin = "from the file" if result.rate_origin == "file" else "as given"
    rows = [
        (
            "dispersion_factor",
            f"{float(result.factor):.7g} {UNIT}" + (", screening value" if result.screening else ""),
        ),
        ("receptor", result.receptor.place),
        ("concentration", f"{result.concentration:f} µg/m³ ({result.averaging.lower()}{duration})"),
        ("emission_rate", f"{result.emission_rate.normalize():f} g/s, {origin}"),
        ("model", f"{result.model} {result.version} {result.file_kind}"),
        ("title", result.title),
        ("run_date", result.run_date),
        ("group", result.group),
        *(("stack", _stack(source)) for source in result.sources if source.kind == "POINT"),
    ]
    lines = [f"{name}: {value}" for name, value in rows if value]
    lines.append("warnings:" if result.warnings else "warnings: none")
    return "\n".join(lines + [f"  - {warning}" for warning in result.warnings])


def _stack(source: Source) -> str:
    parameters = (
        (source.height, "m high"),
        (source.diameter, "m across"),
        (source.temperature, "K"),
        (source.velocity, "m/s"),
    )
    return ", ".join([source.id, *(f"{value:f} {unit}" for value, unit in parameters if value is not None)])

"""An AERMOD plot file: one block of header lines and receptor rows per source group and averaging time."""

import re
from dataclasses import dataclass, field

from stacktest.errors import Refusal
from stacktest.formats.dispersion import cautions
from stacktest.formats.dispersion.printout import DATE, first_match, number, run_date
from stacktest.formats.dispersion.result import ModelRun, Receptor

BANNER = rf"\* AERMOD ?\( ?(\w+) ?\): ?(.*?) ?({DATE})?$"
_LONG_TERM = r"\* (?:POST/)?PLOT FILE OF (ANNUAL|PERIOD) VALUES.* FOR SOURCE GROUP: (\S+)"


@dataclass
class _Block:
    banner: re.Match[str]
    header: list[str] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)


def read(lines: list[str], wanted: str | None) -> ModelRun:
    blocks = _long_term_blocks(lines)
    group = cautions.choose_group(dict.fromkeys(blocks, ()), wanted)
    if len(blocks[group]) > 1:
        raise Refusal(
            f"The file holds {len(blocks[group])} sets of values for group {group}. Use one run's plot file."
        )
    averaging, block = blocks[group][0]
    receptors, duration = _receptors(block, averaging, group)
    highest = max(receptors, key=lambda receptor: receptor.concentration)
    used = first_match(r"\* MODELING OPTIONS USED: (.*)", block.header)
    options = tuple(used[1].split()) if used else ()
    in_years = first_match(r"\* X Y .*NUM YRS", block.header) is not None
    return ModelRun(
        model="AERMOD",
        file_kind="plot file",
        version=block.banner[1],
        title=block.banner[2],
        run_date=run_date(block.banner[3]),
        options=options,
        group=group,
        groups=tuple(blocks),
        averaging=averaging,
        hours=None if in_years else duration,
        years=duration if in_years else None,
        receptor=highest,
        receptors=receptors,
        rate_problem="A plot file holds no emission rate.",
        warnings=(
            *cautions.check_options(options),
            *cautions.precision_warnings(highest.concentration, "highest concentration"),
            "A plot file does not show the stack, the units or any background. "
            "Its values are taken as µg/m³ without background; the main output file would confirm that.",
        ),
    )


def _long_term_blocks(lines: list[str]) -> dict[str, list[tuple[str, _Block]]]:
    blocks: list[_Block] = []
    for line in lines:
        if banner := re.match(BANNER, line):
            blocks.append(_Block(banner))
        elif blocks:
            (blocks[-1].header if line.startswith("*") else blocks[-1].rows).append(line)
    by_group: dict[str, list[tuple[str, _Block]]] = {}
    for block in blocks:
        if contents := first_match(_LONG_TERM, block.header):
            by_group.setdefault(contents[2], []).append((contents[1], block))
    if not by_group:
        contents = first_match(r"\* (.*FILE (?:OF|FOR) .*)", blocks[0].header)
        says = f" (it says “{contents[1]}”)" if contents else ""
        raise Refusal(
            f"The file holds no annual or period averages{says}. "
            "Use the file from PLOTFILE ANNUAL or PLOTFILE PERIOD, or the main output file."
        )
    return by_group


def _receptors(block: _Block, averaging: str, group: str) -> tuple[tuple[Receptor, ...], int]:
    """The receptors, and the number of hours or years that the rows state."""
    total = first_match(r"\* FOR A TOTAL OF ?([1-9]\d{0,8}) RECEPTORS", block.header)
    columns = first_match(r"\* X Y (.*?) AVE GRP ", block.header)
    if not total or not columns:
        raise Refusal(
            "The plot file's header is incomplete: it is missing the receptor count or column names."
        )
    if not columns[1].startswith(("AVERAGE CONC", "CONC")):
        raise Refusal(cautions.DEPOSITION_ONLY)
    if len(block.rows) != int(total[1]):
        raise Refusal(
            f"The plot file announces {total[1]} receptors but has {len(block.rows)} rows. "
            "It was cut off or edited, so the highest value may be missing."
        )
    further = len(re.findall("DEPO|ZELEV|ZHILL|ZFLAG", columns[1]))
    layout = re.compile(rf"(\S+) (\S+) (\S+) (?:\S+ ){{{further}}}{averaging} {re.escape(group)} (\d{{8}})\b")
    receptors, duration = [], 0
    for count, row in enumerate(block.rows, 1):
        cells = layout.match(row)
        if not cells:
            raise Refusal(f"Receptor row {count} of the plot file is damaged or cut off: “{row[:120]}”.")
        concentration = number(cells[3], f"the concentration in receptor row {count}")
        x, y = (number(cell, f"a coordinate in receptor row {count}") for cell in cells.group(1, 2))
        receptors.append(Receptor(concentration, x, y))
        duration = int(cells[4])
    return tuple(receptors), duration

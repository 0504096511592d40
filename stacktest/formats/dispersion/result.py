"""What reading a model's file gives. Meters, kelvin, m/s, g/s and µg/m³ throughout."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from stacktest.errors import Refusal


@dataclass(frozen=True, slots=True)
class Receptor:
    """AERMOD places a receptor by `x` and `y`, AERSCREEN by its `distance` from the source."""

    concentration: Decimal
    x: Decimal | None = None
    y: Decimal | None = None
    distance: Decimal | None = None

    @property
    def place(self) -> str:
        if self.distance is not None:
            return f"{self.distance:f} m from the source"
        return f"x {self.x:f} m, y {self.y:f} m"


@dataclass(frozen=True, kw_only=True)
class Source:
    id: str
    kind: str  # The model's word: POINT (a stack), VOLUME, AREA, FLARE, ...
    emission_rate: Decimal | None = None  # None where the model takes it per area or per length.
    varies_by: str = ""  # HOURLY, SEASON, ... where the printed rate was scaled or replaced.
    x: Decimal | None = None
    y: Decimal | None = None
    base_elevation: Decimal | None = None
    height: Decimal | None = None
    temperature: Decimal | None = None  # 0 means ambient; below 0, that many degrees above ambient.
    velocity: Decimal | None = None
    diameter: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class ModelRun:
    """What a file says about one source group."""

    model: Literal["AERMOD", "AERSCREEN"]
    file_kind: Literal["output", "plot file"] = "output"
    version: str
    title: str
    run_date: date | None
    options: tuple[str, ...] = ()
    group: str | None = None
    groups: tuple[str, ...] = ()
    averaging: str  # ANNUAL, PERIOD or SCALED ANNUAL
    hours: int | None = None
    years: int | None = None
    screening: bool = False
    receptor: Receptor  # The one with the highest concentration.
    receptors: tuple[Receptor, ...] = ()
    sources: tuple[Source, ...] = ()  # Those of the group.
    printed_rate: Decimal | None = None
    rate_problem: str = ""  # Why the file alone does not give the modeled rate.
    warnings: tuple[str, ...] = ()

    @property
    def concentration(self) -> Decimal:
        return self.receptor.concentration

    @property
    def stack_heights(self) -> tuple[Decimal, ...]:
        return tuple(s.height for s in self.sources if s.kind == "POINT" and s.height is not None)


@dataclass(frozen=True, kw_only=True)
class Dispersion(ModelRun):
    factor: Decimal  # (µg/m³)/(g/s), unrounded.
    emission_rate: Decimal
    rate_origin: Literal["file", "given"]


class NeedsGroup(Refusal):
    """`choices` maps each source group to its sources (none known, for a plot file)."""

    def __init__(self, message: str, choices: Mapping[str, tuple[str, ...]]) -> None:
        super().__init__(message)
        self.choices = dict(choices)


class NeedsRate(Refusal):
    """`printed_rate`, where there is one, is for information: it is not what was modeled."""

    def __init__(self, message: str, group: str | None, printed_rate: Decimal | None) -> None:
        super().__init__(message)
        self.group = group
        self.printed_rate = printed_rate

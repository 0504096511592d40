"""The stretches of a day that count, and which checks belong to which run."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from stacktest.calc.analyzer_day.gases import CONVERTER, GASES, ZERO
from stacktest.calc.analyzer_day.series import clock_text
from stacktest.calc.reference.conditions import NORMAL, place_label
from stacktest.errors import Refusal

RUN, DIRECT, SYSTEM, POINT = "run", "direct", "system", "point"
KINDS = {
    DIRECT: "Calibration error",
    SYSTEM: "Bias check",
    CONVERTER: "Converter check",
    POINT: "Stratification point",
}


class Window(NamedTuple):
    start: int
    end: int
    id: str
    kind: str
    gas: str = ""
    level: str = ""
    number: int = 0  # of a run
    condition: str = NORMAL

    def __str__(self) -> str:
        if self.kind == RUN:
            return place_label(f"Run {self.number}", self.condition)
        level = f" {self.level}" if self.kind in (DIRECT, SYSTEM) else ""
        return f"{KINDS[self.kind]}, {GASES[self.gas].symbol}{level}"

    @property
    def period(self) -> str:
        return f"{clock_text(self.start)} to {clock_text(self.end)}"

    def overlaps(self, other: "Window") -> bool:
        return self.start < other.end and other.start < self.end


class Chain(NamedTuple):
    """One gas's plateaus for one run. Each part is by level, and leaves out what the day does not have."""

    direct: dict[str, Window]
    before: dict[str, Window]
    after: dict[str, Window]
    upscale: str

    @property
    def checks(self) -> dict[str, Window | None]:
        """Under the names of the sheet's fields."""
        return {
            f"{name}_{moment}": found.get(level)
            for moment, found in (("before", self.before), ("after", self.after))
            for name, level in (("zero", ZERO), ("upscale", self.upscale))
        }


def of_kind(windows: Iterable[Window], kind: str, gas: str | None = None) -> list[Window]:
    return sorted(each for each in windows if each.kind == kind and gas in (None, each.gas))


def chain(windows: Sequence[Window], run: Window, gas: str) -> Chain:
    """The last calibration and check before the run, and the first check after it.

    A plateau missing from a check is never taken from another check, nor from across a recalibration.
    """
    runs, checks, calibrations = (of_kind(windows, kind) for kind in (RUN, SYSTEM, DIRECT))
    earlier = [each for each in calibrations if each.gas == gas and each.end <= run.start]
    direct = {each.level: each for each in _last_group(earlier, runs)}
    calibrated = max((each.end for each in direct.values()), default=0)
    later = (each.start for each in calibrations if each.gas == gas and each.start >= run.end)
    recalibrated = min(later, default=float("inf"))
    before = _last_group([each for each in checks if each.end <= run.start], runs)
    after = _first_group([each for each in checks if each.start >= run.end], runs)
    last = {each.level: each for each in before if each.gas == gas and each.start >= calibrated}
    first = {each.level: each for each in reversed(after) if each.gas == gas and each.end <= recalibrated}
    used = [level for level in (*last, *first) if level != ZERO]
    both = [level for level in used if level in last and level in first]
    return Chain(direct, last, first, next(iter(both or used), "mid"))


def _last_group(windows: list[Window], runs: list[Window]) -> list[Window]:
    """Those with no run between them and the last."""
    since = max((run.end for run in runs if windows and run.end <= windows[-1].start), default=0)
    return [each for each in windows if each.start >= since]


def _first_group(windows: list[Window], runs: list[Window]) -> list[Window]:
    until = min((run.start for run in runs if windows and run.start >= windows[0].end), default=float("inf"))
    return [each for each in windows if each.end <= until]


def refuse_clashes(windows: Sequence[Window]) -> None:
    """Only a stratification point may share its readings, and only with a run."""
    ordered = sorted(windows)
    for at, one in enumerate(ordered):
        for other in ordered[at + 1 :]:
            kinds = {one.kind, other.kind}
            if kinds == {RUN} and (one.condition, one.number) == (other.condition, other.number):
                raise Refusal(f"{one} is there twice. Give one of them another number.")
            if one.overlaps(other) and kinds != {RUN, POINT} and (RUN in kinds or one.gas == other.gas):
                raise Refusal(f"{one} ({one.period}) overlaps {other} ({other.period}). Move one of them.")


def points_in(window: Window, count: int) -> list[Window]:
    """A stratification traverse, with equal time at each point."""
    edges = [window.start + (window.end - window.start) * at // count for at in range(count + 1)]
    return [
        window._replace(start=edges[at], end=edges[at + 1], id=f"{window.id}-{at}") for at in range(count)
    ]

"""Acceptance criteria, and the checks that record how a test stood against them."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from stacktest.calc.trace.figures import Figure, Scope, Source


class Status(StrEnum):
    """Worst first."""

    ERROR = "error"  # an impossible entry
    FAIL = "fail"
    MISSING = "missing"  # something the method requires is not recorded
    WARN = "warn"
    PASS = "pass"

    @property
    def rank(self) -> int:
        return list(Status).index(self)


@dataclass(frozen=True)
class Criterion:
    """What a method or rule demands. Bounds are inclusive and in `unit`; a check may supply its own."""

    name: str
    title: str
    cite: str
    low: Decimal | int | float | None = None
    high: Decimal | int | float | None = None
    unit: str | None = None
    advice: str = ""  # what to do about a miss
    required: bool = False  # with no data the check is "missing", not left out
    advisory: bool = False  # a miss does not invalidate the run, so it warns
    unverified: bool = False  # not confirmed against the official text, so it warns
    waivable: bool = True  # a reviewer may accept a miss

    @property
    def on_miss(self) -> Status:
        return Status.WARN if self.advisory or self.unverified else Status.FAIL


@dataclass(frozen=True)
class Check:
    id: str
    name: str
    title: str
    status: Status
    observed: str
    criterion: str
    cite: str
    scope: Scope
    figure: Figure | None = None
    cell: Source | None = None  # where it is mended
    advice: str = ""
    unverified: bool = False
    waivable: bool = True
    accepted: str = ""  # the reviewer's reason

    @property
    def blocks(self) -> bool:
        """Whether results that rest on it are indeterminate."""
        return self.status.rank <= Status.MISSING.rank and not self.accepted

"""Acceptance criteria, and the checks that record how a test stood against them."""

from collections.abc import Iterable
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
    """What a method or rule demands. Bounds are in `unit`; a check may supply its own."""

    name: str
    title: str
    cite: str
    low: Decimal | int | float | None = None
    high: Decimal | int | float | None = None
    unit: str | None = None
    advice: str = ""  # what to do about a miss
    exclusive: bool = False  # a value on a bound misses
    required: bool = False  # with no data the check is "missing", not left out
    advisory: bool = False  # a miss does not invalidate the run, so it warns
    unverified: bool = False  # not found in the text of the method or rule, so it warns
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
    cell: Source | None = None  # where it is fixed
    advice: str = ""
    unverified: bool = False
    waivable: bool = True
    accepted: str = ""  # the reviewer's reason, or where the agency's approval is
    attached: str = ""  # the attachment and page that the tester says hold the record
    to_look_for: bool = False  # a record that the source of the data had no way to give
    topic: str = ""  # the title, less what tells repeats apart
    method: str = ""  # the title of the run's method
    runs: tuple[str, ...] = ()  # the only runs it bears on, where its scope takes in more

    @property
    def blocks(self) -> bool:
        """Whether results that rest on it are indeterminate."""
        return self.status.rank <= Status.MISSING.rank and not self.accepted

    @property
    def is_blank_record(self) -> bool:
        return (self.status is Status.MISSING or self.to_look_for) and not self.accepted


def by_subject(checks: Iterable[Check]) -> dict[str, list[Check]]:
    """The repeats of each check together, under such as "Drift (Method 3A, Method 7E)"."""
    groups: dict[str, list[Check]] = {}
    for check in checks:
        groups.setdefault(check.topic or check.title, []).append(check)
    return {_with_methods(topic, group): group for topic, group in groups.items()}


def _with_methods(topic: str, checks: list[Check]) -> str:
    methods = ", ".join(dict.fromkeys(check.method for check in checks if check.method))
    return f"{topic} ({methods})" if methods else topic

"""What evaluating a test yields. Outputs render this and do no arithmetic of their own."""

from dataclasses import dataclass, field

from stacktest.calc.engine.tables import PointTable, ResultTable
from stacktest.calc.trace import Figure
from stacktest.calc.trace.checks import Check, Status, by_subject
from stacktest.calc.trace.verdicts import Answers, OperatingLimit, Outcome, Verdict


@dataclass
class Evaluation:
    figures: dict[str, Figure]  # by id; every figure follows its inputs
    checks: list[Check]
    verdicts: list[Verdict] = field(default_factory=list)
    operating_limits: list[OperatingLimit] = field(default_factory=list)
    tables: list[ResultTable] = field(default_factory=list)
    run_labels: dict[str, str] = field(default_factory=dict)
    voided: tuple[str, ...] = ()
    layouts: dict[str, PointTable] = field(default_factory=dict)  # by location

    @property
    def findings(self) -> list[Check]:
        """What needs attention, worst first. The checks of voided runs stay in `checks` alone."""
        open_checks = [
            check
            for check in self.checks
            if check.status is not Status.PASS and check.scope.run not in self.voided
        ]
        return sorted(open_checks, key=lambda check: (bool(check.accepted), check.status.rank))

    @property
    def problems(self) -> list[Check]:
        """The findings that say that something went wrong, as against something still to come."""
        return [check for check in self.findings if not check.is_blank_record]

    @property
    def to_do(self) -> dict[str, list[Check]]:
        """The required entries and records that are blank, by subject."""
        return by_subject(check for check in self.findings if check.is_blank_record)

    @property
    def stated(self) -> list[Check]:
        """The checks that rest on the tester's word for what an attachment holds."""
        return [check for check in self.checks if check.attached and check.scope.run not in self.voided]

    @property
    def stated_by_subject(self) -> dict[str, list[Check]]:
        return by_subject(self.stated)

    @property
    def answers(self) -> Answers | None:
        return Answers.of(self.verdicts) if self.verdicts else None

    @property
    def errors(self) -> list[Check]:
        return [check for check in self.findings if check.status is Status.ERROR]

    @property
    def outcome(self) -> Outcome | None:
        """The worst verdict, or None for a test with no limits."""
        statuses = {verdict.status for verdict in self.verdicts}
        worst_first = (Outcome.EXCEEDS, Outcome.INDETERMINATE, Outcome.COMPLIES)
        return next((status for status in worst_first if status in statuses), None)

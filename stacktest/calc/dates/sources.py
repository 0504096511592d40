"""Which of the date rules reach a unit."""

from dataclasses import dataclass, field
from typing import Any

from stacktest.calc.dates.counting import DayCounts
from stacktest.calc.rules import get_rule
from stacktest.calc.rules.battery.standards import KKA, new_source_standard


@dataclass(frozen=True)
class Source:
    rule: str
    profile: Any  # the rule's own sheet
    counts: DayCounts = field(default_factory=dict)

    @property
    def part(self) -> str:
        """A battery plant under both parts takes part 63's notice, which satisfies part 60's as well."""
        return "63" if self.rule == "battery" and self.profile.area_source else get_rule(self.rule).part

    @property
    def under_kka(self) -> bool:
        return self.rule == "battery" and new_source_standard(self.profile, self.profile.commenced) is KKA

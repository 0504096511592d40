"""Which of the date rules reach a unit."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from stacktest.calc.dates.counting import DayCounts
from stacktest.calc.rules import get_rule
from stacktest.calc.rules.battery.standards import KKA, Standard, new_source_standard
from stacktest.calc.rules.combustor.capacity import AAAA, subpart_of


@dataclass(frozen=True)
class Source:
    rule: str
    profile: Any  # the rule's own sheet
    counts: DayCounts = field(default_factory=dict)

    @property
    def part(self) -> str:
        """A battery plant under both parts takes part 63's notice, which satisfies part 60's as well."""
        return "63" if self.under_pppppp else get_rule(self.rule).part

    @property
    def first_test_part(self) -> str:
        """Part 60's first test is due no later than part 63's, so it decides where both apply."""
        return "60" if self._battery_standard else self.part

    @property
    def under_aaaa(self) -> bool:
        return self.rule == "combustor" and subpart_of(self.profile) is AAAA

    @property
    def under_kka(self) -> bool:
        return self._battery_standard is KKA

    @property
    def under_pppppp(self) -> bool:
        return self.rule == "battery" and bool(self.profile.area_source)

    @property
    def _battery_standard(self) -> Standard | None:
        return new_source_standard(self.profile, self.profile.commenced) if self.rule == "battery" else None

    def observes_only(self, requirements: Collection[str]) -> bool:
        """Opacity at a cement source that has no stack test with it, which has shorter periods."""
        return self.rule == "cement" and set(requirements) == {"opacity"}

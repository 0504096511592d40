"""No built-in rule: the test is judged against the permit limits typed for it."""

from stacktest.calc.rules.base import Rule

RULE = Rule(title="Permit limits only", cite="", part="")

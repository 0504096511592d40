from django.core.validators import MaxValueValidator
from django.db import models

from stacktest.accounts.models import Organization
from stacktest.calc.dates.counting import ADJUSTABLE, DayCount
from stacktest.calc.dates.schedule import Schedule
from stacktest.facilities.models import Unit


class SetDays(models.Model):
    """A day count in place of the rule's: a permit's for one unit, or an agency's for all under a rule."""

    unit = models.ForeignKey(Unit, models.CASCADE, null=True, blank=True, related_name="+")
    agency = models.ForeignKey(Organization, models.CASCADE, null=True, blank=True, related_name="+")
    rule_key = models.CharField(max_length=40, blank=True)
    key = models.CharField(max_length=20, choices=ADJUSTABLE)
    days = models.PositiveSmallIntegerField(validators=[MaxValueValidator(730)])
    authority = models.CharField(max_length=200)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["unit", "key"], name="one_count_per_unit"),
            models.UniqueConstraint(fields=["agency", "rule_key", "key"], name="one_count_per_rule"),
        ]

    def __str__(self) -> str:
        return f"{self.days} days, under {self.authority}"


def schedule_of(unit: Unit) -> Schedule:
    """A permit's count prevails over its agency's general one."""
    agencies = [pk for pk in (unit.facility.agency_id, unit.facility.keeper_id) if pk]
    rows = SetDays.objects.filter(models.Q(unit=unit) | models.Q(agency__in=agencies, rule_key=unit.rule_key))
    general_first = sorted(rows, key=lambda row: row.unit_id is not None)
    counts = {row.key: DayCount(row.days, row.authority) for row in general_first}
    return unit.rule.schedule(unit.rule.part, unit.sheet("profile"), counts)

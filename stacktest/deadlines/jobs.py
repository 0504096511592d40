"""What must happen as days pass. Any number of processes may call `keep_deadlines`, as often as they like."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from stacktest.accounts.mail import send_later
from stacktest.accounts.models import User
from stacktest.calc.dates.counting import written
from stacktest.deadlines.models import Deadline, UnitDates
from stacktest.deadlines.refresh import refresh
from stacktest.facilities.models import Unit

logger = logging.getLogger(__name__)
_UNITS_A_CALL, _DEADLINES_A_MESSAGE = 200, 100


def keep_deadlines() -> None:
    """Derive afresh where a new period may have begun, then queue the reminders that have fallen due."""
    today = timezone.localdate()
    stale = Unit.objects.filter(Q(dates=None) | Q(dates__refresh_on__lte=today)).order_by("pk")
    for unit in list(stale.values_list("pk", flat=True)[:_UNITS_A_CALL]):
        try:
            refresh(unit)
        except Exception:  # One unit's fault must not stop everyone's reminders.
            logger.exception("The deadlines of unit %s could not be derived", unit)
            UnitDates.objects.update_or_create(unit_id=unit, defaults={"refresh_on": today + timedelta(1)})
    ripe = Deadline.objects.filter(remind_on__lte=today + timedelta(1))  # some facilities are a day ahead
    # A message for each facility, so that it can be called back if access to that one is withdrawn.
    for viewer, facility in list(ripe.order_by().values_list("viewer", "unit__facility").distinct()):
        with transaction.atomic():
            _remind(
                viewer, [row for row in ripe.filter(viewer=viewer, unit__facility=facility) if _claimed(row)]
            )


def _claimed(row: Deadline) -> bool:
    """True for the one caller that moves the row on to its next reminder."""
    if row.remind_on is None or row.remind_on > row.today:
        return False
    following = min((day for day in row.reminder_days() if day > row.today), default=None)
    return bool(Deadline.objects.filter(pk=row.pk, remind_on=row.remind_on).update(remind_on=following))


def _remind(organization: int, rows: list[Deadline]) -> None:
    if not rows:
        return
    people = User.objects.filter(organization=organization, is_active=True).exclude(
        subscription__reminders=False
    )
    listed = [
        f"{row.title}\n{row.facility_name}, {row.unit_name}\nDue {written(row.due)}: {row.standing.lower()}\n"
        f"{row.arithmetic} ({row.cite})\n{settings.SITE_URL}{row.url}"
        for row in rows[:_DEADLINES_A_MESSAGE]
    ]
    if more := len(rows) - len(listed):
        listed.append(f"And {more:,} more.")
    footer = (
        f"All deadlines, and the switch for these reminders: {settings.SITE_URL}{reverse('deadlines:list')}"
    )
    subject = (
        f"{rows[0].standing}: {rows[0].title}"
        if len(rows) == 1
        else f"{len(rows):,} deadlines need attention"
    )
    addresses = list(people.values_list("email", flat=True))
    send_later(addresses, subject, "\n\n".join([*listed, footer]), about=rows[0].unit.facility)

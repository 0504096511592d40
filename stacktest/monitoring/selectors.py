"""The misses that still need a plant's attention, for the home page and a unit's."""

from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import TruncDate

from stacktest.accounts.models import User
from stacktest.facilities.models import Unit
from stacktest.monitoring.models import Event, PeriodicReport


def open_events(user: User, unit: Unit | None = None) -> QuerySet:
    """Newest first. One leaves the list once it is written up and a report that covers it has been sent."""
    reports = PeriodicReport.objects.filter(
        unit=OuterRef("unit"),
        submissions__status__in=("submitted", "approved"),
        submissions__outcome="exceeds",
        period_start__lte=OuterRef("day"),
        period_end__gte=OuterRef("day"),
    )
    events = Event.objects.visible_to(user).filter(
        kind__in=(Event.Kind.EXCEEDANCE, Event.Kind.DEVIATION), stands=True
    )
    events = events.filter(unit=unit) if unit else events
    unsettled = (
        events.annotate(day=TruncDate("start"))
        .alias(reported=Exists(reports))
        .exclude(reported=True, description__gt="")
    )
    return unsettled.select_related("monitor").order_by("-pk")

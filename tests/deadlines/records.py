from stacktest.deadlines.models import Deadline
from stacktest.deadlines.refresh import refresh
from stacktest.editor.services import editing
from stacktest.protocols.services import create_test
from tests.protocols.drafts import drafted


def seen(user, kind, **more):
    """(due, met on) of each, in ISO form."""
    rows = Deadline.objects.visible_to(user).filter(kind=kind, **more)
    return [(str(row.due), row.met_on and str(row.met_on)) for row in rows]


def sampled(world, unit, requirement, day, start="08:00", end="09:00"):
    """A test whose first run was on that day."""
    test = create_test(drafted(world, unit, requirement), world.tester)
    with editing(test.runs.first(), world.tester) as sheets:
        for name, value in {"date": day, "start": start, "end": end}.items():
            sheets.set(f"sheet.{name}", str(value))
    refresh(unit.pk)
    return test

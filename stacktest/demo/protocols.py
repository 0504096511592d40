"""The next tests of the sludge incinerator and the kiln, dated from today."""

from datetime import timedelta

from stacktest.demo import submissions
from stacktest.demo.people import People
from stacktest.history.services import record
from stacktest.protocols.models import Notice, Observation, Protocol
from stacktest.protocols.notices import new_notice
from stacktest.protocols.services import cover, create_test, repeat_as_protocol
from stacktest.runs.models import Test
from stacktest.runs.plans import title_for


def load_protocols(people: People, incinerator_test: Test, kiln_test: Test) -> None:
    _incinerator(people, incinerator_test)
    _kiln(people, kiln_test)


def _incinerator(people: People, earlier: Test) -> None:
    """Approved, announced and ready for the crew."""
    today = earlier.unit.facility.today()
    start = today + timedelta(24)
    protocol = repeat_as_protocol(
        earlier, people.tester, title_for(earlier.unit, "test protocol", start), start
    )
    protocol.planned_end, protocol.audit = start + timedelta(1), Protocol.Audit.UNAVAILABLE
    protocol.schedule = "Day 1: set up, preliminary traverse and the first run.\n\nDay 2: two more runs."
    protocol.save()
    submissions.approved(people, protocol, today - timedelta(30))
    notice = _notice(people, protocol, "Runs start at 08:00. Visitors sign in at the main gate.")
    submissions.submitted(people, notice, today - timedelta(12))
    reviewer = people.reviewer
    Observation.objects.create(notice=notice, will_observe=True, observer=reviewer.name, recorded_by=reviewer)
    create_test(protocol, people.tester)


def _kiln(people: People, earlier: Test) -> None:
    """The annual PM test: the protocol is with the agency, and the notice is due in ten days."""
    unit, tester = earlier.unit, people.tester
    today = unit.facility.today()
    start = today + timedelta(70)
    protocol = Protocol.objects.create(
        unit=unit,
        organization=tester.organization,
        created_by=tester,
        title=title_for(unit, "annual PM test protocol", start),
        planned_start=start,
        planned_end=start + timedelta(1),
        audit=Protocol.Audit.UNAVAILABLE,
    )
    record(tester, protocol, "Created")
    offered = unit.rule.requirements(unit.sheet("profile"), start)
    cover(protocol, tester, [each for each in offered if each.key == "pm"], {"pm": "5"})
    submissions.submitted(people, protocol, today - timedelta(4))
    _notice(people, protocol, "The raw mill will be on for the first day and off for the second.")


def _notice(people: People, protocol: Protocol, remarks: str) -> Notice:
    notice = new_notice(protocol, people.tester)
    notice.remarks = remarks
    notice.save()
    record(people.tester, notice, "Created")
    return notice

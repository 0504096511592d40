from datetime import timedelta

import pytest
from django.db import connection
from django.http import QueryDict
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from stacktest.accounts.models import Mail
from stacktest.review.selectors import QueueFilter
from tests.submitting import SMALL, approved, handed_over, submitted
from tests.world import person, signed_in


def listed(user, **query):
    return list(signed_in(user).get("/queue/", query).context["page"])


def test_the_queue_holds_what_was_sent_to_this_agency_oldest_first_and_filters_it(world):
    new = submitted(world, world.test(SMALL))
    earlier = world.test(SMALL)
    earlier.title = "Earlier"
    earlier.save()
    earlier.runs.first().delete()  # too few runs for a verdict
    old = submitted(world, earlier, timezone.localdate() - timedelta(40))
    done = approved(world, world.test(SMALL))
    handed_over(world, world.test(SMALL))
    rob = person("reviewer", "Rob", world.reviewer.organization)
    signed_in(world.reviewer).post(f"/submissions/{new.pk}/assign/", {"reviewer": rob.pk})
    assert Mail.objects.filter(recipient=rob.email).count() == 1
    assert listed(rob) == [old, new]
    assert listed(rob, q=f"riverside {new.title.upper()}") == listed(rob, outcome="complies") == [new]
    assert listed(rob, assigned_to=rob.pk) == [new]
    assert listed(rob, assigned_to="null") == listed(rob, age="30") == [old]
    assert listed(rob, status="approved", kind="test") == [done]
    assert listed(world.other_reviewer, status="all") == listed(world.other_reviewer, status="\x00") == []
    assert old.days_waited == 40
    assert signed_in(world.tester).get("/queue/").status_code == 403


def test_work_is_assigned_only_within_the_agency(world):
    url = f"/submissions/{submitted(world, world.test(SMALL)).pk}/assign/"
    assert signed_in(world.reviewer).post(url, {"reviewer": world.other_reviewer.pk}).status_code == 409
    assert signed_in(world.tester).post(url, {"reviewer": world.reviewer.pk}).status_code == 403


def test_the_number_of_queries_does_not_grow_with_the_queue(world):
    client, counts = signed_in(world.reviewer), []
    for _ in range(2):
        submitted(world, world.test(SMALL))
        approved(world, world.test(SMALL))
        with CaptureQueriesContext(connection) as queries:
            client.get("/queue/?status=all")
            client.get("/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="It reads SQLite's plan.")
@pytest.mark.parametrize("query", ["", "status=all", "q=k&outcome=exceeds", "status=approved&age=30"])
def test_the_queue_is_read_from_an_index_without_sorting(world, query):
    plan = QueueFilter(QueryDict(query), world.reviewer).qs.explain()
    assert "INDEX queue_by" in plan
    assert "TEMP B-TREE" not in plan

"""Gives the agency an ERT-shaped file of an invented test, with one result mistyped for it to find."""

import re
from decimal import Decimal

from stacktest.calc.engine.evaluate import evaluate
from stacktest.demo.examples import example
from stacktest.demo.people import People
from stacktest.filings.services import receive
from stacktest.formats.ert import write_ert
from stacktest.jobs.services import run_queued

_FILED_RESULT = re.compile(rb"(<qryEFEmis>.*?<EmissionValue>)([^<]+)", re.DOTALL)


def load_rechecks(people: People) -> None:
    data = example("battery-lead-oxide")
    xml = write_ert(data, evaluate(data))
    mistyped = _FILED_RESULT.sub(
        lambda found: found[1] + str(Decimal(found[2].decode()) / 10).encode(), xml, 1
    )
    filing, _ = receive(people.reviewer, "invented-filing-with-a-slip.xml", mistyped)
    assert filing.job
    run_queued(filing.job)

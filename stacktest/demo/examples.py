"""Loads the example test files, each at a facility that the plant keeps and the firm may work at."""

from stacktest.demo.people import People
from stacktest.facilities.models import Access, Facility
from stacktest.formats.testfile import read_test_file
from stacktest.resources import EXAMPLES
from stacktest.runs.models import Test
from stacktest.runs.storing import store_test


def load_examples(people: People) -> dict[str, Test]:
    """By file name, without its ending."""
    firm, tests = people.tester.organisation, {}
    for path in sorted(EXAMPLES.glob("*.json")):
        if "-worked-" in path.name:  # bare arithmetic, with no plant behind it
            continue
        tests[path.stem] = store_test(read_test_file(path.read_bytes()), people.tester)
    Access.objects.bulk_create(Access(facility=facility, firm=firm) for facility in firm.facilities.all())
    Facility.objects.filter(keeper=firm).update(
        keeper=people.certifier.organisation, agency=people.reviewer.organisation, agency_name=""
    )
    return {name: Test.objects.get(pk=test.pk) for name, test in tests.items()}

"""Lays out the locations and runs that a test's requirements call for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max

from stacktest.accounts.models import User
from stacktest.calc.rule import Requirement, Site
from stacktest.calc.testdata import MOST_RUNS
from stacktest.errors import Refusal
from stacktest.facilities.models import Location, Unit
from stacktest.history.recording import record
from stacktest.runs.models import Run, Test


def title_for(unit: Unit, kind: str, start: date | None = None) -> str:
    return f"{unit.name[:170]} {kind}, {(start or unit.facility.today()).year}"


def locations_at(unit: Unit, site: Site, user: User) -> list[Location]:
    """The unit's locations that answer to the site; one is made if there is none."""
    if found := list(unit.locations.filter(role=site.role, stream=site.stream, in_use=True)):
        return found
    taken = set(unit.locations.values_list("name", flat=True))
    names = (site.name, *(f"{site.name} {count}" for count in range(2, len(taken) + 3)))
    name = next(name for name in names if name not in taken)
    location = unit.locations.create(name=name, role=site.role, stream=site.stream)
    record(user, location, "Created")
    return [location]


def series_for(
    unit: Unit, user: User, requirements: Iterable[Requirement], methods: Mapping[str, str]
) -> Iterator[tuple[Requirement, dict[str, Any]]]:
    """Each location, condition and method called for. `methods` holds, by requirement, any but the usual."""
    for requirement in requirements:
        chosen = [methods[requirement.key]] if requirement.key in methods else requirement.methods[:1]
        for site in requirement.sites:
            for location in locations_at(unit, site, user):
                for condition in site.conditions or requirement.conditions:
                    for method in site.methods or (*chosen, *requirement.supporting):
                        yield requirement, {"location": location, "condition": condition, "method": method}


@transaction.atomic
def cover(test: Test, user: User, covered: Sequence[Requirement], methods: Mapping[str, str]) -> None:
    """Runs are laid out for what is newly covered. None is removed."""
    before, test.requirements = test.requirements, [each.key for each in covered]
    if before != test.requirements:
        test.save(update_fields=["requirements"])
        offered = test.unit.rule.requirements(test.unit.sheet("profile"), test.data().test_date)
        titles = {each.key: each.title for each in (*offered, *covered)}
        old, new = (", ".join(titles.get(key, key) for key in keys) for keys in (before, test.requirements))
        record(user, test, "What the test must show", old, new)
    lay_out(test, user, [each for each in covered if each.key not in before], methods)


@transaction.atomic
def lay_out(test: Test, user: User, requirements: Iterable[Requirement], methods: Mapping[str, str]) -> None:
    """Add what is lacking; nothing is removed."""
    test.lock_for_editing()
    for requirement, series in series_for(test.unit, user, requirements, methods):
        add_runs(test, user, requirement.runs - test.runs.filter(**series).count(), "", **series)


@transaction.atomic
def add_runs(test: Test, user: User, count: int, series: str = "", **shared: object) -> list[Run]:
    """`shared` gives the location, condition and method. Numbers go on from the series' last."""
    if count <= 0:
        return []
    test.lock_for_editing()
    last = test.runs.filter(series=series, **shared).aggregate(last=Max("number"))["last"] or 0
    if test.runs.count() + count > MOST_RUNS or last + count > 999:
        raise Refusal(f"A test holds at most {MOST_RUNS:,} runs.")
    runs = [test.runs.create(series=series, number=last + step + 1, **shared) for step in range(count)]
    for run in runs:
        record(user, run, "Added")
    return runs

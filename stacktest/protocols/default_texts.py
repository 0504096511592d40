"""First drafts of a protocol's texts, from the unit and its rule."""

from collections.abc import Callable, Collection, Iterator

from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.methods import get_method, methods_with
from stacktest.calc.methods.base import Trait
from stacktest.calc.reference.conditions import conditions_phrase
from stacktest.calc.rules import get_rule
from stacktest.rendering.wording import listing

_QUALITY = {
    Trait.ISOKINETIC: "meters, nozzles, pitot tubes and temperature sensors will be calibrated as the method "
    "requires, and the meter checked again afterward. Each train will be leak-checked after each run, and "
    "its isokinetic rate calculated on site.",
    Trait.LABORATORY: "samples and blanks will go to the laboratory under a chain of custody.",
    Trait.CALIBRATION_GASES: "analyzers will be calibrated with certified gases before testing, and their "
    "drift checked against the method's limits.",
    Trait.VISIBLE_EMISSIONS: "the observer's qualification and position will be recorded with the readings.",
}


def audited(methods: Collection[str]) -> list[str]:
    """Those of the methods that need an audit sample where one is sold."""
    return methods_with(Trait.AUDIT_SAMPLE, methods)


def _purpose(data: TestData, methods: Collection[str]) -> Iterator[str]:
    rule, unit = get_rule(data.rule), f"{data.unit.name} at {data.facility.name}"
    if data.covered:
        shown = "; ".join(each.title for each in data.covered)
        yield f"The test of {unit} is to meet these requirements of {rule.cite}: {shown}."
    else:
        permit = f"permit {data.facility.permit}" if data.facility.permit else "its permit"
        yield f"The test is to measure the emissions of {unit}, for comparison with the limits of {permit}."


def _operation(data: TestData, methods: Collection[str]) -> Iterator[str]:
    rule = get_rule(data.rule)
    yield rule.operation_in_test
    if conditions := conditions_phrase(key for each in data.covered for key in each.conditions):
        yield f"Runs will be made {conditions}."
    specs = rule.process.specs()
    names = dict.fromkeys(name for each in data.covered for name in each.process_fields)
    if labels := [specs[name].label for name in names if name != "production_unit"]:
        yield f"The plant will record for each run: {'; '.join(labels)}."


def _deviations(data: TestData, methods: Collection[str]) -> Iterator[str]:
    yield "No deviation from the methods is proposed."


def _quality(data: TestData, methods: Collection[str]) -> Iterator[str]:
    yield (
        "The objectives for precision and accuracy are the acceptance criteria of each method. The objective "
        "for completeness is a valid result from every planned run."
    )
    for trait, text in _QUALITY.items():
        if keys := methods_with(trait, methods):
            yield f"{listing(get_method(key).title for key in keys)}: {text}"
    if others := [get_method(key).title for key in methods if get_method(key).traits.isdisjoint(_QUALITY)]:
        yield f"{listing(others)}: the calibrations and checks of the method will be made and recorded."
    yield "The report will give every run, any that is voided too, with raw data and calibration records."


def _schedule(data: TestData, methods: Collection[str]) -> Iterator[str]:
    yield "The crew will set up and make preliminary measurements before the first run."


_DRAFTS: dict[str, Callable[[TestData, Collection[str]], Iterator[str]]] = {
    "purpose": _purpose,
    "operation": _operation,
    "deviations": _deviations,
    "quality": _quality,
    "schedule": _schedule,
}
TEXTS = tuple(_DRAFTS)


def drafted(name: str, data: TestData, methods: Collection[str]) -> str:
    return "\n\n".join(_DRAFTS[name](data, methods))

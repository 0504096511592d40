"""First drafts of a protocol's texts, from the unit and its rule."""

from collections.abc import Callable, Collection, Iterator

from stacktest.calc.methods import get_method
from stacktest.calc.rule import CONDITIONS
from stacktest.calc.rules import get_rule
from stacktest.calc.testdata import TestData
from stacktest.rendering.wording import listing

# 60.8(g)(1) and 63.7(c)(2)(iii)(A) exempt the first set. The second have no laboratory sample to audit.
_NO_AUDIT = {
    *(
        "3A",
        "3C",
        "6C",
        "7E",
        "9",
        "10",
        "18",
        "19",
        "20",
        "22",
        "25A",
        "30A",
        "30B",
        "303",
        "318",
        "320",
        "321",
    ),
    *("1", "2", "3", "3B", "4", "RATA"),
}
_ANALYSERS = {"3A", "6C", "7E", "10", "25A"}
_ISOKINETIC = {"5", "5I", "12", "17", "23", "26A", "29", "101A", "104", "201A", "202"}


def audited(methods: Collection[str]) -> list[str]:
    """Those of the methods that need an audit sample where one is sold."""
    return [key for key in methods if key not in _NO_AUDIT]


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
    if rule.part == "503":
        yield (
            "The incinerator will run under representative conditions, at the highest sludge feed rate that "
            "is expected within its design capacity (40 CFR 503.43(e)(3)(i))."
        )
    else:
        cite = {"60": " (40 CFR 60.8(c))", "63": " (40 CFR 63.7(e)(1))"}.get(rule.part, "")
        yield f"The unit will run under representative conditions, and not in startup or shutdown{cite}."
    conditions = [
        CONDITIONS[key].lower() for each in data.covered for key in each.conditions if key != "normal"
    ]
    if conditions:
        yield f"Runs will be made with the {listing(conditions).replace(' and ', ' and with the ')}."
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
    if trains := [get_method(key).title for key in methods if key in _ISOKINETIC]:
        yield (
            f"{listing(trains)}: meters, nozzles, pitot tubes and temperature sensors will be calibrated as "
            "the method requires, and the meter checked again afterwards. Each train will be leak-checked "
            "after each run, and its isokinetic rate worked out on site. Blanks will go to the laboratory "
            "with the samples, under a chain of custody."
        )
    if analysers := [get_method(key).title for key in methods if key in _ANALYSERS]:
        yield (
            f"{listing(analysers)}: analysers will be calibrated with certified gases before testing, and "
            "their drift checked against the method's limits."
        )
    yield "The report will give every run, any that is set aside too, with raw data and calibration records."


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

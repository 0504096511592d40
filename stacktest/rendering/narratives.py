"""The report's prose. Each section starts as text made from the data; `TestData.narratives` replaces it.

The text is plain, with a blank line between paragraphs.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from stacktest.calc.engine.evaluation import Evaluation
from stacktest.calc.inputs.testdata import Run, TestData
from stacktest.calc.methods import get_method, method_keys
from stacktest.calc.reference.conditions import conditions_phrase
from stacktest.calc.reference.pollutants import CARBON_DIOXIDE, OXYGEN
from stacktest.calc.rules import get_rule
from stacktest.calc.trace.checks import Status
from stacktest.calc.trace.verdicts import Outcome, Standing, Verdict
from stacktest.rendering.wording import amount, counted, day_span, in_sentence, joined, listing, sentence

_MOST_NAMED = 16


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    paragraphs: Callable[[TestData, Evaluation], Iterator[str]]
    prompt: str = ""  # what to write, where the data cannot say it

    def generate(self, data: TestData, evaluation: Evaluation) -> str:
        return "\n\n".join(filter(None, self.paragraphs(data, evaluation)))


def generated(data: TestData, evaluation: Evaluation) -> dict[str, str]:
    """By section key: the text that the data give."""
    return {section.key: section.generate(data, evaluation) for section in SECTIONS}


def narratives(data: TestData, evaluation: Evaluation) -> dict[str, str]:
    """By section key: the text that the report prints."""
    texts = generated(data, evaluation)
    return {key: data.narratives.get(key, "").strip() or text for key, text in texts.items()}


def unanswered(data: TestData) -> list[Section]:
    """The sections that only the tester can write, and has not."""
    return [each for each in SECTIONS if each.prompt and not data.narratives.get(each.key, "").strip()]


def method_name(run: Run) -> str:
    """A sheet for a method that has none of its own says which was used."""
    return getattr(run.sheet, "method_name", None) or get_method(run.method).title


def methods_used(data: TestData) -> str:
    """Such as "Methods 3A, 5 and 23"."""
    runs = sorted(data.runs, key=lambda run: method_keys().index(run.method))
    names = list(dict.fromkeys(map(method_name, runs)))
    numbered = [name for name in names if name.startswith("Method ")]
    if len(numbered) < 2:
        return listing(names)
    first, *others = (name.removeprefix("Method ") for name in numbered)
    return listing([f"Methods {first}", *others, *(name for name in names if name not in numbered)])


def pollutants_measured(evaluation: Evaluation) -> list[str]:
    rows = (row for table in evaluation.tables if table.runs for row in table.rows)
    return list(dict.fromkeys(row.pollutant for row in rows if row.pollutant))


def _some(names: list[str]) -> str:
    if len(names) <= _MOST_NAMED:
        return listing(names)
    return listing([*names[: _MOST_NAMED - 2], f"{len(names) - _MOST_NAMED + 2} others"])


def _introduction(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    facility, unit = data.facility, data.unit.name or "the unit"
    place = joined(facility.name, joined(facility.city, facility.state), by=" in ")
    subject = (
        f"{data.tester.name} tested {unit}" if data.tester.name else f"This report covers a test of {unit}"
    )
    when = day_span(data.days)
    when = when and f"{'from' if len(data.days) > 1 else 'on'} {when}"
    judged = {verdict.scope.pollutant for verdict in evaluation.verdicts}
    measured = [name for name in pollutants_measured(evaluation) if name not in (OXYGEN, CARBON_DIOXIDE)]
    measured.sort(key=lambda name: name not in judged)
    rule = get_rule(data.rule)
    yield sentence(data.purpose)
    yield joined(
        sentence(joined(subject, place and f"{'at' if facility.name else 'in'} {place}", when, by=" ")),
        f"The test was conducted under {rule.cite} ({rule.title})." if rule.part else "",
        f"The facility operates under permit {facility.permit}." if facility.permit else "",
        f"The test measured {_some(list(map(in_sentence, measured)))}." if measured else "",
        by=" ",
    )


def _summary(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    yield joined(*_summary_sentences(evaluation), by=" ")


def _summary_sentences(evaluation: Evaluation) -> Iterator[str]:
    def having(outcome: Outcome) -> list[Verdict]:
        return [verdict for verdict in evaluation.verdicts if verdict.status is outcome]

    def named(outcome: Outcome) -> str:
        return _some(list(dict.fromkeys(verdict.title for verdict in having(outcome))))

    total, met = len(evaluation.verdicts), len(having(Outcome.COMPLIES))
    if not total:
        yield "No result of this test is compared with an emission limit."
    elif met == total == 1 and (only := evaluation.verdicts[0]).own_status is Outcome.COMPLIES:
        yield (
            f"{only.title}: the result, {amount(only.result)}, "
            f"{'complies with' if only.answers.tone == 'complies' else 'meets'} the "
            f"{'limit' if only.direction == 'maximum' else 'required minimum'} of {amount(only.limit)}."
        )
    else:
        every = {1: "the standard", 2: "both standards"}.get(total, f"all {total} standards")
        all_met = f"The test met {every}."
        exceeded, undecided = named(Outcome.EXCEEDS), named(Outcome.INDETERMINATE)
        yield joined(
            all_met if met == total else f"The test met {met} of {total} standards." if met else "",
            exceeded and f"Not met: {exceeded}.",
            undecided and f"Compliance is not yet shown for: {undecided}.",
            by=" ",
        )
    if (answers := evaluation.answers) and answers.tone != "complies" and answers.parts[1:]:
        yield f"{answers.text}."
    standings = Counter(limit.standing for limit in evaluation.operating_limits)
    provisional, unset = standings[Standing.PROVISIONAL], standings[Standing.NOT_SET]
    yield joined(
        f"The results set {counted(standings[Standing.SET], 'operating limit')}."
        if standings[Standing.SET]
        else "",
        f"The results give {counted(provisional, 'provisional operating limit')}." if provisional else "",
        f"{counted(unset, 'operating limit')} could not be set." if unset else "",
        by=" ",
    )


def _process(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    """The unit's capacity, fuel and controls are in the table that follows."""
    yield sentence(data.unit.description)
    conditions = conditions_phrase(run.condition for run in data.runs)
    yield f"Runs were made {conditions}." if conditions else ""


def _locations(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    sampled = [place for place in data.locations if any(run.location == place.name for run in data.runs)]
    names = [f"{place.name} ({place.role})" if len(sampled) > 1 else place.name for place in sampled]
    if names:
        count = "one location" if len(names) == 1 else f"{len(names)} locations"
        yield f"Samples were taken at {count}: {listing(names)}."


def _methods(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    if data.runs:
        voided = sum(bool(run.void_reason) for run in data.runs)
        windows = {(get_method(run.method).noun.lower(), run.condition, run.number) for run in data.runs}
        nouns = Counter(noun for noun, *_ in sorted(windows, reverse=True))
        made = listing(counted(count, noun) for noun, count in nouns.items())
        if len(windows) < len(data.runs):
            made += f", on {len(data.runs)} data sheets,"
        yield joined(
            f"The test comprised {made} by {methods_used(data)}.",
            f"Of these, {voided} {'was' if voided == 1 else 'were'} voided." if voided else "",
            "Standard conditions are 68 °F and 29.92 in. Hg (20 °C and 760 mm Hg).",
            by=" ",
        )
    explained: dict[str, list[str]] = {}
    for method in map(get_method, sorted({run.method for run in data.runs}, key=method_keys().index)):
        if method.principle:
            explained.setdefault(method.principle, []).append(
                f"{method.title} ({in_sentence(method.subject)})"
            )
    for principle, names in explained.items():
        yield f"{listing(names)}. {principle}"


def _deviations(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    yield "The tester has described no modification of the methods."


def _quality(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    checks = [check for check in evaluation.checks if check.scope.run not in evaluation.voided]
    tally: Counter[str] = Counter(
        "attached"
        if check.attached and not check.accepted
        else "unseen"
        if check.to_look_for
        else check.status
        for check in checks
    )
    words: dict[str, str] = {
        Status.PASS: "passed",
        "attached": "rest on an attached record",
        "unseen": "need a record that did not come with the data",
        Status.WARN: "drew a warning",
        Status.MISSING: "could not be made for lack of data",
        Status.FAIL: "failed",
        Status.ERROR: "found an impossible entry",
    }
    if not checks:
        yield "The data allow no quality checks."
    elif tally[Status.PASS] == len(checks):
        yield f"The data were put to {counted(len(checks), 'check')} of the methods and the rule. All passed."
    else:
        outcomes = listing(f"{tally[status]} {word}" for status, word in words.items() if tally[status])
        accepted = sum(bool(check.accepted) for check in checks)
        yield joined(
            f"The data were put to {counted(len(checks), 'check')} of the methods and the rule: {outcomes}.",
            f"The agency has accepted {counted(accepted, 'finding')}." if accepted else "",
            by=" ",
        )


def _audit(data: TestData, evaluation: Evaluation) -> Iterator[str]:
    yield "The tester has not recorded whether an audit sample was ordered or used."


SECTIONS = (
    Section("introduction", "Purpose of the test", _introduction),
    Section("summary", "Summary of results", _summary),
    Section("process", "Source and process", _process),
    Section("locations", "Sampling locations", _locations),
    Section("methods", "Test methods", _methods),
    Section(
        "departures",
        "Modifications of the methods",
        _deviations,
        "Describe each deviation from the methods, its effect on the results and who approved it. "
        "If there was none, say so.",
    ),
    Section("quality", "Quality assurance", _quality),
    Section(
        "audit",
        "Audit samples",
        _audit,
        "Give the audit sample's provider, number and result. If none was used, say why: "
        "the method is exempt, none is sold, or the agency waived it.",
    ),
)

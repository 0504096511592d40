"""Which values differ between two revisions, in words."""

import json
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from stacktest.calc.inputs.testdata import TestData
from stacktest.calc.sheets import Row, Sheet
from stacktest.calc.sheets.values import as_text
from stacktest.documents.models import TOPICS, Content, Listing
from stacktest.rendering.wording import capitalized, joined
from stacktest.review.results import TEST_SHEETS, SubmissionResults

_WORDS = {"frs_id": "FRS ID", "scc": "SCC", "sha256": "SHA-256", "set_aside": "reason for voiding it"}


class Difference(NamedTuple):
    where: str
    what: str
    old: str
    new: str


def differences(before: SubmissionResults, after: SubmissionResults) -> list[Difference]:
    old, new = before.submission.copy, after.submission.copy
    if after.is_test:
        apart = ("evaluation", "test")
        rest = [{key: part for key, part in c["content"].items() if key not in apart} for c in (old, new)]
        found = [*_tests(before.data, after.data), *_plain("", "", *rest)]
    else:
        found = [*_plain("", "Title", old["title"], new["title"])]
        was, now = (after.document.parts(copy["content"]) for copy in (old, new))
        for where in was | now:
            found += _part(where, was.get(where), now.get(where))
    return [*found, *_attachments(old, new)]


def _part(where: str, old: Listing | Sheet | None, new: Listing | Sheet | None) -> Iterator[Difference]:
    if isinstance(old, Sheet) and isinstance(new, Sheet):
        yield from _sheets(where, old, new, {})
    elif isinstance(old, Sheet) or isinstance(new, Sheet):
        yield Difference(where, "Removed" if new is None else "Added", "", "")
    else:
        yield from _listings(where, old or Listing(()), new or Listing(()))


def _listings(where: str, old: Listing, new: Listing) -> Iterator[Difference]:
    """A row of a table goes by its first cell."""
    pairs: list[tuple[str, dict[str, str], dict[str, str]]] = []
    if old.columns or new.columns:
        rows = [[dict(zip(side.columns, row, strict=True)) for row in side.rows] for side in (old, new)]
        for number, was, now in _aligned(*rows):
            name = joined(f"Row {number}", next(iter((now or was).values())))
            if was and now:
                pairs.append((name, was, now))
            else:
                text = joined(
                    *(f"{column}: {cell}" for column, cell in (was or now).items() if cell), by="\n"
                )
                pairs.append((name, {"": text if was else ""}, {"": text if now else ""}))
    else:
        pairs.append(("", {row[0]: row[1] for row in old.rows}, {row[0]: row[1] for row in new.rows}))
    for name, was, now in pairs:
        for label in was | now:
            if was.get(label, "") != now.get(label, ""):
                yield Difference(where, joined(name, label, by=": "), was.get(label, ""), now.get(label, ""))


def _tests(old: TestData, new: TestData) -> Iterator[Difference]:
    apart = {"runs", "locations", *TEST_SHEETS}
    yield from _plain("", "", *(data.model_dump(mode="json", exclude=apart) for data in (old, new)))
    labels = {run.id: data.run_label(run) for data in (old, new) for run in data.runs}
    for name, title in TEST_SHEETS.items():
        yield from _sheets(title, getattr(old, name), getattr(new, name), labels)
    places = [{f"Location {place.name}": place for place in data.locations} for data in (old, new)]
    yield from _parts(places[0], places[1], ("sheet",), labels)
    runs = [{run.id: run for run in data.runs} for data in (old, new)]
    yield from _parts(runs[0], runs[1], ("sheet", "process"), labels)


def _parts(
    old: Mapping[str, Any], new: Mapping[str, Any], sheets: Sequence[str], labels: Mapping[str, str]
) -> Iterator[Difference]:
    for key in {**old, **new}:
        where = labels.get(key, key)
        if key not in old or key not in new:
            yield Difference(where, "Added" if key in new else "Removed", "", "")
            continue
        yield from _plain(where, "", *(side[key].model_dump(exclude=set(sheets)) for side in (old, new)))
        for name in sheets:
            yield from _sheets(where, getattr(old[key], name), getattr(new[key], name), labels)


def _sheets(where: str, old: Sheet, new: Sheet, labels: Mapping[str, str]) -> Iterator[Difference]:
    def entries(sheet: Sheet, row: Row) -> dict[str, tuple[str, str]]:
        """By field, its label and its text with the unit."""
        found = {}
        for name, spec in row.specs().items():
            if spec.kind != "table" and (text := as_text(getattr(row, name))):
                words = labels if spec.kind == "run" else spec.choices or {}
                found[name] = (spec.label, joined(words.get(text, text), sheet.unit_label(spec, row), by=" "))
        return found

    def compared(prefix: str, was: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[Difference]:
        for name, (label, _) in {**was, **now}.items():
            texts = [side[name][1] if name in side else "" for side in (was, now)]
            if texts[0] != texts[1]:
                yield Difference(where, joined(prefix, label, by=": "), *texts)

    yield from compared("", entries(old, old), entries(new, new))
    for name, spec in (old.specs() | new.specs()).items():
        if spec.kind == "table":
            rows = [[entries(sheet, row) for row in getattr(sheet, name, ())] for sheet in (old, new)]
            for number, was, now in _aligned(*rows):
                change = " (added)" if was is None else " (removed)" if now is None else ""
                yield from compared(f"{spec.label}, row {number}{change}", was or {}, now or {})


def _aligned(old: Sequence[Any], new: Sequence[Any]) -> Iterator[tuple[int, Any, Any]]:
    """The items that differ, paired so that one inserted does not make all later ones look changed."""
    keys = ([json.dumps(item, sort_keys=True) for item in side] for side in (old, new))
    was, now = keys
    steps = SequenceMatcher(None, was, now).get_opcodes()
    in_place = [at for at, pair in enumerate(zip(was, now, strict=False)) if pair[0] != pair[1]]
    moved = sum(max(end - start, stop - begin) for tag, start, end, begin, stop in steps if tag != "equal")
    if len(was) == len(now) and len(in_place) <= moved:
        yield from ((at + 1, old[at], new[at]) for at in in_place)
        return
    for tag, start, end, begin, stop in steps:
        if tag != "equal":
            for offset, (one, other) in enumerate(zip_longest(old[start:end], new[begin:stop])):
                yield (start if other is None else begin) + offset + 1, one, other


def _plain(where: str, what: str, old: Any, new: Any) -> Iterator[Difference]:
    """Any JSON, named by its keys."""
    if old == new:
        return
    kinds = {type(side) for side in (old, new) if side is not None}
    if kinds == {dict}:
        for key in {**(old or {}), **(new or {})}:
            name = joined(what, _WORDS.get(key, key.replace("_", " ")), by=": ")
            yield from _plain(where, name, (old or {}).get(key), (new or {}).get(key))
    elif kinds == {list}:
        for number, was, now in _aligned(old or [], new or []):
            yield from _plain(where, f"{what}, item {number}", was, now)
    elif as_text(old) != as_text(new):
        yield Difference(where, capitalized(what), as_text(old), as_text(new))


def _attachments(old: Content, new: Content) -> Iterator[Difference]:
    def described(copy: Content) -> dict[str, str]:
        found: dict[str, str] = {}
        for each in copy["attachments"]:
            marks = (
                TOPICS.get(each["topic"], ""),
                each["description"],
                "confidential" if each["confidential"] else "",
            )
            text = joined(*marks, f"SHA-256 {each['file'][:12]}…", by="; ")
            found[each["name"]] = joined(found.get(each["name"], ""), text, by="\n")
        return found

    was, now = described(old), described(new)
    for name in was | now:
        if was.get(name) != now.get(name):
            yield Difference("Attachments", name, was.get(name, ""), now.get(name, ""))

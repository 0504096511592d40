"""Puts a file's rows together with those that a table has already."""

from itertools import takewhile
from typing import NamedTuple

from stacktest.calc.sheets.values import as_text
from stacktest.editor.addresses import MEASURED
from stacktest.editor.models import SheetHolder
from stacktest.editor.placement import same_name
from stacktest.formats.sheet_tables import Rows, Target

_IN_SEQUENCE = ("point", "minute")
_ONE_ROW_EACH = (*_IN_SEQUENCE, "pollutant", "congener", "level")


class JoinedRow(NamedTuple):
    source: int | None  # the present row that it continues
    texts: dict[str, str]


def present_rows(holder: SheetHolder, target: Target) -> tuple[Rows, Rows]:
    """The table's entries, and row for row those that could not be read."""
    root = target.path.partition(".")[0]
    stored = holder.sheets.get(root, {}).get(target.name, [])
    rows = [target.row_class.model_validate(row) for row in stored]
    texts = [{name: as_text(getattr(row, name)) for name in row.model_fields_set} for row in rows]
    unreadable: Rows = [{} for _ in texts]
    for path, problem in holder.rejected.items():
        if path.startswith(f"{target.path}."):
            row, column = path.split(".")[2:]
            unreadable[int(row)][column] = problem["text"]
    while texts and not (texts[-1] or unreadable[-1]):
        del texts[-1], unreadable[-1]
    return texts, unreadable


def added_below(present: Rows, new: Rows) -> list[JoinedRow]:
    return [
        *(JoinedRow(at, dict(row)) for at, row in enumerate(present)),
        *(JoinedRow(None, row) for row in new),
    ]


def filled_in(target: Target, present: Rows, new: Rows) -> list[JoinedRow]:
    """Each of the file's rows fills in the row of the same name. What the file leaves empty stays."""
    names, joined = _naming_columns(target), added_below(present, [])
    if not any(name in row for row in new for name in names):
        return _by_position(joined, new)
    in_sequence, after = names[0] in _IN_SEQUENCE, 0
    used: set[int | None] = {None}
    for row in new:
        is_only_a_name = row.keys() == {names[0]}
        open_rows = (at for at in range(after, len(joined)) if joined[at].source not in used)
        keys = names[:1] if is_only_a_name else names
        at = next((at for at in open_rows if _is_same(joined[at].texts, row, keys, in_sequence)), None)
        if at is None:
            at = after if in_sequence and len(used) > 1 else len(joined)
            joined.insert(at, JoinedRow(None, row))
        else:
            joined[at].texts.update(row)
            used.add(joined[at].source)
        after = at + 1 if in_sequence else 0
    return joined


def _naming_columns(target: Target) -> list[str]:
    leading = list(takewhile(lambda name: target.columns[name].kind not in MEASURED, target.columns))
    if leading and leading[0] in _ONE_ROW_EACH:
        return [leading[0], "unit"]
    return leading


def _is_same(present: dict[str, str], new: dict[str, str], names: list[str], in_sequence: bool) -> bool:
    if in_sequence:
        return same_name(present.get(names[0], ""), new.get(names[0], ""))
    if present.keys() == {names[0]}:
        return present[names[0]] == new.get(names[0])
    return all(present.get(name) == new.get(name) for name in names)


def _by_position(joined: list[JoinedRow], new: Rows) -> list[JoinedRow]:
    """With no names to go by, a file with fewer rows is taken to hold further ones."""
    if len(new) < len(joined):
        return [*joined, *(JoinedRow(None, row) for row in new)]
    for present, row in zip(joined, new, strict=False):
        present.texts.update(row)
    return [*joined, *(JoinedRow(None, row) for row in new[len(joined) :])]

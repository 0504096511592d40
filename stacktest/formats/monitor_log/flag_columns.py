"""Which columns say whether a reading counts. One that may do so is never dropped without asking."""

import re
from collections.abc import Collection, Sequence

from stacktest.errors import Refusal
from stacktest.formats.monitor_log.codes import FLAG_WORDS, STARTUP_WORDS, STATE_WORDS
from stacktest.formats.tables import Choice, Column, Question, Table, normalize_name

SAMPLE_ROWS = 30
_INSTRUMENT = r"monitor|cems?|cms|cpms|data|qa|qc|analy[sz]er|instrument|measure(?:ment)?|sensor|sample"
FLAG = rf"(?:{_INSTRUMENT})?(?:flags?|status|validity|valid|quality|qa|indicator)(?:code|flag)?"
_MAY_QUALIFY = re.compile(
    r"(?<![a-z])(flags?|stat(us|e)?|sts|(in)?valid(ity)?|qual(ity|ifier)?|q[ac]?|indicator|mode|modc|code|alarms?"
    r"|cal(ib[a-z]*)?|maint[a-z]*|fault|err(or)?|ooc|purge|blowback|valves?|zero|span|stream|diag[a-z]*|ok)(?![a-z])"
)
_FREE_TEXT = re.compile(r"note|comment|remark|event|message|descr")
_TELLING = re.compile(
    r"\b(cal(?!c|m|l)|zero|span|maint|fault|fail|invalid|bad|purg|blow|leak|audit|repair|down|off\W?line|error)",
    re.IGNORECASE,
)
_HARMLESS = re.compile(r"shift|operator|crew|technician|product|weekday|day|date|time|month|record|^run")
_MOST_STATES = 12


def flag_column(table: Table, value: Column, free: Sequence[Column]) -> Column | None:
    """The value's own, such as "THC status"; else one for the whole row."""
    own = "|".join(re.escape(normalize_name(name)) for name in (value.name, value.heading))
    names = {column: normalize_name(column.heading) for column in free if column != value}
    for column, name in names.items():
        if re.fullmatch(rf"({own})({FLAG})|({FLAG})({own})", name):
            return column
    for column in names:
        if value in _owners(table, column) and _holds_flags(table, column):
            return column
    for column, name in names.items():
        # A bare "Status" may be the unit's, so its words must be a monitor's.
        is_plain = re.fullmatch(
            r"(monitor|cems?|cms|data|qa|qc)?(flags?|valid(ity)?|quality|qa)(code|flag)?", name
        )
        if is_plain or (re.fullmatch(FLAG, name) and _holds_flags(table, column)):
            return column
    beside = _flags_beside(table, value)
    if beside and not beside.heading:
        raise Refusal(
            f"{table.source}: column {beside.letter} holds flags such as CAL, but has no heading. "
            f'Head it "{value.name} status".'
        )
    return beside if beside in names and not _owners(table, beside) else None


def further_flag_columns(
    table: Table, value: Column, taken: Collection[Column], states: Collection[Column] = ()
) -> list[Column]:
    """Asks about each column outside `taken` that may qualify the value. `states` are the unit's own."""
    found = []
    for column in table.columns:
        owners = _owners(table, column)
        if column in taken or (value not in owners and set(owners) - set(states)):
            continue
        if {column, *owners} & set(states) and (
            table.holds_numbers(column) or not _holds_flags(table, column)
        ):
            continue
        key = f"column:{column.letter}"
        if key not in table.answers and not _may_qualify(table, column):
            continue
        held = ", ".join(f'"{text[:20]}"' for text in table.categories(column).categories[:5])
        prompt = (
            f'{table.source}: column {column.letter} ("{column.heading[:60]}") holds {held}. '
            f'Does it say which readings of "{value.heading}" are valid?'
        )
        choices = [Choice("flags", "Yes: read it as validity flags"), Choice("ignore", "No: leave it out")]
        if Question(key, prompt, choices).chosen(table.answers) == "flags":
            found.append(column)
    return found


def _owners(table: Table, column: Column) -> list[Column]:
    """The columns that a heading such as "PM status" is about: one named PM, or any such as "PM CPMS"."""
    name = normalize_name(column.heading)
    found = re.fullmatch(rf"(.+?){FLAG}|{FLAG}(.+)", name)
    if not found or re.fullmatch(FLAG, name):
        return []
    subject = found[1] or found[2]
    others = [each for each in table.columns if not re.search(rf"{FLAG}$", normalize_name(each.heading))]
    exact = [each for each in others if subject in map(normalize_name, (each.name, each.heading))]
    return exact or [each for each in others if subject in _phrases(each.heading)]


def _phrases(heading: str) -> set[str]:
    words = [normalize_name(word) for word in re.split(r"[\W_]+", heading)[:12]]
    return {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}


def _may_qualify(table: Table, column: Column) -> bool:
    heading = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.heading).casefold()
    heading = re.sub(r"(?<=\w)_(st|fl|flg)$", " flag", heading)
    is_named_so = bool(_MAY_QUALIFY.search(heading)) and not column.unit
    if not is_named_so and table.holds_numbers(column):
        return False
    texts = table.categories(column)
    words = {normalize_name(text) for text in texts.categories}
    if any(FLAG_WORDS.get(word) and len(word) > 1 for word in words):
        return True
    if _FREE_TEXT.search(heading):
        return any(map(_TELLING.search, texts.categories))
    counts = texts.value_counts(dropna=False)
    counts = counts[counts > 0]
    if not 1 < len(counts) <= _MOST_STATES or all(FLAG_WORDS.get(word) == 0 for word in words):
        return is_named_so and len(counts) > _MOST_STATES and not table.holds_numbers(column)
    if is_named_so:
        return True
    is_state = words <= {*STATE_WORDS, *STARTUP_WORDS} and not texts.isna().any()
    return not is_state and not _HARMLESS.search(heading) and counts.max() > len(table) / 2


def _flags_beside(table: Table, value: Column) -> Column | None:
    """The next column, whatever its heading, if it holds a monitor's flags and nothing else."""
    if value == table.columns[-1]:
        return None
    column = table.columns[table.columns.index(value) + 1]
    # The first rows spare a long column of numbers the whole reading.
    for rows in (table.only(range(min(len(table), SAMPLE_ROWS))), table):
        texts = rows.categories(column)
        if not all(normalize_name(text) in FLAG_WORDS for text in texts.categories):
            return None
    flagged = texts.isin([text for text in texts.categories if FLAG_WORDS[normalize_name(text)]])
    # A "C" on most rows is the unit of a temperature.
    return column if 0 < flagged.sum() <= len(table) / 2 else None


def _holds_flags(table: Table, column: Column) -> bool:
    return any(FLAG_WORDS.get(normalize_name(text)) for text in table.categories(column).categories)

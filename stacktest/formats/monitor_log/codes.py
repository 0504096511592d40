"""The words that loggers write for validity and for a unit's state. An unknown word is asked about."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from stacktest.calc.averaging.channel import Codes, Flag, Floats
from stacktest.errors import Refusal
from stacktest.formats.tables import Choice, Column, Question, Table, is_unit, normalize_name

OFF, ON, STARTUP_SHUTDOWN = 0, 1, 2
NO_READING = (-999, -9999, -99999)  # What loggers write in place of a blank.


def _words(meanings: Mapping[int, str]) -> dict[str, int]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


FLAG_WORDS = _words(
    {
        Flag.VALID: "valid v ok good normal measured measure measuring sample sampling",
        Flag.MISSING: "missing miss nodata noreading badinput iotimeout timeout commfail scanoff notconnect "
        "intfshut ptcreated calcfailed",
        Flag.CALIBRATION: "calibration calibrating calib cal c zero span zerospan qa qc qaqc audit cga",
        Flag.MAINTENANCE: "maintenance maint mnt m repair service purge blowback",
        Flag.OUT_OF_CONTROL: "outofcontrol ooc oc",
        Flag.MALFUNCTION: "monitormalfunction breakdown fault fail failed error err",
        Flag.INVALID: "invalid inv inval i bad substitute substituted measuredandsubstitute",
    }
)
YES_NO = _words({ON: "1 yes y true t", OFF: "0 no n false f"})
STATE_WORDS = YES_NO | _words(
    {
        ON: "on online run running operating operate op up normal millon rawmillon rmon kilnon uniton",
        OFF: "off offline down idle stop stopped outage notoperating "
        "milloff rawmilloff rmoff kilnoff unitoff",
    }
)
STARTUP_WORDS = _words({STARTUP_SHUTDOWN: "startup shutdown su sd susd startupshutdown"})


FLAG_CHOICES = {flag.label.replace(" ", "-"): int(flag) for flag in Flag}
_IN_PLACE_OF_A_NUMBER = _words({Flag.MISSING: "off offline down"}) | FLAG_WORDS
_MARKED_NUMBER = re.compile(r"([<>*~(\[]* ?|[A-Za-z]{1,2} )([-+]?\d[\d.,]*(?:[eE][-+]?\d+)?)(\D{0,12})")
_MOST_WORDS = 30


def read_values(
    table: Table, column: Column, flag_columns: Sequence[Column], notes: list[str]
) -> tuple[Table, Floats, Codes]:
    """The numbers and their flags, and the table with that column's words read as they were settled."""
    flags = np.zeros(len(table), np.uint8)
    try:
        values = table.floats(column)
    except Question:
        raise
    except Refusal:
        table, flags = _settle_words(table, column, notes)
        values = table.floats(column)
    for flag_column in flag_columns:
        stated = np.nan_to_num(_meanings(table, flag_column, _flag_words(flag_column).get, FLAG_CHOICES))
        flags = np.where(stated > 0, stated.astype(np.uint8), flags)
    if count := int((stand_ins := np.isin(values, NO_READING)).sum()):
        notes.append(f'Values such as -999 in "{column.heading}" were taken as no reading: {count:,}.')
    values = np.where(stand_ins, np.nan, values)
    flags[np.isnan(values) & (flags == Flag.VALID)] = Flag.MISSING
    return table, values, flags


def describe_flags(column: Column, flags: Codes) -> str:
    counts = np.bincount(flags, minlength=len(Flag))
    others = ", ".join(f"{counts[flag]:,} {flag.label}" for flag in Flag if flag and counts[flag])
    unit = f", in {column.unit}" if column.unit else ""
    valid = f'Column "{column.heading}" has {counts[Flag.VALID]:,} valid readings{unit}.'
    return f"{valid} Not counted: {others}." if others else valid


def _flag_words(column: Column) -> Mapping[str, int]:
    """Yes and no mean what the heading makes of them."""
    name = normalize_name(column.name)
    if name.replace("invalid", "").endswith(("valid", "ok")):
        return FLAG_WORDS | {word: Flag.VALID if yes else Flag.INVALID for word, yes in YES_NO.items()}
    return FLAG_WORDS


def _settle_words(table: Table, column: Column, notes: list[str]) -> tuple[Table, Codes]:
    """Loggers write a word in place of a number, or a mark beside it. Each is asked about once."""
    words = {text: _word_in(text) for text in table.words(column)}
    # A unit is no flag, and nor is a column of text: reading these as numbers names the cell.
    words = {text: each for text, each in words.items() if not _states_unit(text)}
    if len({word for word, _ in words.values()}) > _MOST_WORDS:
        words = {}
    texts, meanings, rewritten, read_as = table.categories(column), {}, {}, dict[str, str]()
    for text, (word, number) in words.items():
        meaning, key = _IN_PLACE_OF_A_NUMBER.get(word), f"word:{word}"
        if not meaning or key in table.answers:
            offered = [
                Choice(name, _label(name) if flag else f"A valid reading of {number}")
                for name, flag in FLAG_CHOICES.items()
                if flag or number
            ]
            if table.answers.get(key) not in dict(offered):
                where = table.where(int((texts == text).argmax()), column)
                raise Question(key, f'{where}: "{text[:60]}" is not a number. What does it mean?', offered)
            meaning = FLAG_CHOICES[table.answers[key]]
        meanings[text], rewritten[text] = meaning, "" if meaning == Flag.MISSING else number
        read_as.setdefault(word, f'"{text[:40]}" as {Flag(meaning).label}')
    if read_as:
        notes.append(f'Words in "{column.heading}" were read: {", ".join(read_as.values())}.')
    flags = np.array([*(meanings.get(text, 0) for text in texts.categories), Flag.VALID], np.uint8)
    return table.rewriting(column, rewritten), flags[texts.codes]


def _word_in(text: str) -> tuple[str, str]:
    """The word, and the number that it marks, if any: 1217.28* is "N*", as is every number with a star."""
    if marked := _MARKED_NUMBER.fullmatch(text):
        return f"{marked[1]}N{marked[3]}".replace(" ", ""), marked[2]
    return normalize_name(text) if text[0].isalpha() else text[:60], ""


def _states_unit(text: str) -> bool:
    marked = _MARKED_NUMBER.fullmatch(text)
    unit = marked[3].strip() if marked else text
    return (len(unit) > 1 or unit == "%") and is_unit(unit) and normalize_name(unit) not in FLAG_WORDS


def _label(choice: str) -> str:
    return "No reading" if choice == "missing" else choice.replace("-", " ").capitalize()


def read_operating(table: Table, column: Column) -> Floats:
    """OFF, ON or STARTUP_SHUTDOWN; NaN where blank."""

    def known() -> Mapping[str, int]:
        words = {normalize_name(text) for text in table.categories(column).categories}
        # With nothing else to mean "off", "shutdown" may be the unit standing idle.
        doubtful = "shutdown" in words and not any(STATE_WORDS.get(word) == OFF for word in words)
        return STATE_WORDS | {w: m for w, m in STARTUP_WORDS.items() if not (doubtful and w == "shutdown")}

    return _states(table, column, known, {"on": ON, "off": OFF, "startup-or-shutdown": STARTUP_SHUTDOWN})


def read_mill(table: Table, column: Column) -> Floats:
    return _states(table, column, lambda: STATE_WORDS, {"on": ON, "off": OFF})


def read_startup(table: Table, column: Column) -> Floats:
    """ON in startup or shutdown; a blank is OFF."""
    words = YES_NO | dict.fromkeys(STARTUP_WORDS, ON) | {"normal": OFF, "none": OFF}
    return np.nan_to_num(_states(table, column, lambda: words, {"startup-or-shutdown": ON, "neither": OFF}))


def _states(
    table: Table, column: Column, known: Callable[[], Mapping[str, int]], choices: Mapping[str, int]
) -> Floats:
    """A number above zero is ON, so a feed rate or a motor current serves as a state."""
    try:
        numbers = table.floats(column)
    except Question:
        raise
    except Refusal:
        return _meanings(table, column, known().get, choices)
    return np.where(np.isnan(numbers) | np.isin(numbers, NO_READING), np.nan, numbers > 0)


def _meanings(
    table: Table, column: Column, known: Callable[[str], int | None], choices: Mapping[str, int]
) -> Floats:
    texts = table.categories(column)
    meanings = []
    for code, text in enumerate(texts.categories):
        # Only words lose their punctuation: -1 and 1.0 must not read as 1 and 10.
        word = normalize_name(text) if text[0].isalpha() else text.removesuffix(".0")
        key = f"code:{column.letter}:{word}"
        meaning = known(word)
        if meaning is None or key in table.answers:
            prompt = (
                f'{table.where(int((texts.codes == code).argmax()), column)}: what does "{text[:60]}" mean?'
            )
            offered = [Choice(name, _label(name)) for name in choices]
            meaning = choices[Question(key, prompt, offered).chosen(table.answers)]
        meanings.append(meaning)
    return np.array([*meanings, np.nan], float)[texts.codes]

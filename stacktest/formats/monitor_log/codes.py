"""The words that loggers write for validity and for a unit's state. An unknown word is asked about."""

from collections.abc import Callable, Mapping

import numpy as np

from stacktest.calc.averaging.channel import Codes, Flag, Floats
from stacktest.errors import Refusal
from stacktest.formats.tables import Choice, Column, Question, Table, normalise_name

OFF, ON, STARTUP_SHUTDOWN = 0, 1, 2
NO_READING = (-999, -9999, -99999)  # What loggers write in place of a blank.


def _words(meanings: Mapping[int, str]) -> dict[str, int]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


FLAG_WORDS = _words(
    {
        Flag.VALID: "valid v ok good normal measured",
        Flag.MISSING: "missing miss nodata",
        Flag.CALIBRATION: "calibration calibrating calib cal c zero span zerospan qa qc qaqc audit cga",
        Flag.MAINTENANCE: "maintenance maint mnt m repair service purge blowback",
        Flag.OUT_OF_CONTROL: "outofcontrol ooc oc",
        Flag.MALFUNCTION: "monitormalfunction breakdown fault fail failed error err",
        Flag.INVALID: "invalid inv inval i bad",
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


def read_values(table: Table, column: Column, flag_column: Column | None) -> tuple[Floats, Codes, int]:
    """The numbers, their flags, and how many were a stand-in for no reading, such as -999."""
    flags = np.zeros(len(table), np.uint8)
    try:
        values = table.floats(column)
    except Question:
        raise
    except Refusal:
        # Some loggers write the flag in place of the number.
        known = _words({Flag.MISSING: "off offline down"}) | FLAG_WORDS
        texts = table.categories(column)
        meanings = [known.get(normalise_name(t), 0) if t[0].isalpha() else 0 for t in texts.categories]
        values = table.floats(
            column, missing=[t for t, m in zip(texts.categories, meanings, strict=True) if m]
        )
        flags = np.array([*meanings, Flag.VALID], np.uint8)[texts.codes]
    if flag_column:
        words = FLAG_WORDS
        if normalise_name(flag_column.name).replace("invalid", "").endswith(("valid", "ok")):
            words = words | {word: Flag.VALID if yes else Flag.INVALID for word, yes in YES_NO.items()}
        labels = {flag.label.replace(" ", "-"): int(flag) for flag in Flag}
        stated = np.nan_to_num(_meanings(table, flag_column, words.get, labels)).astype(np.uint8)
        flags = np.where(stated > 0, stated, flags)
    stand_ins = np.isin(values, NO_READING)
    values = np.where(stand_ins, np.nan, values)
    flags[np.isnan(values) & (flags == Flag.VALID)] = Flag.MISSING
    return values, flags, int(stand_ins.sum())


def read_operating(table: Table, column: Column) -> Floats:
    """OFF, ON or STARTUP_SHUTDOWN; NaN where blank."""

    def known() -> Mapping[str, int]:
        words = {normalise_name(text) for text in table.categories(column).categories}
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
        word = normalise_name(text) if text[0].isalpha() else text.removesuffix(".0")
        key = f"code:{column.letter}:{word}"
        meaning = known(word)
        if meaning is None or key in table.answers:
            prompt = (
                f'{table.where(int((texts.codes == code).argmax()), column)}: what does "{text[:60]}" mean?'
            )
            offered = [Choice(name, name.replace("-", " ").capitalize()) for name in choices]
            meaning = choices[Question(key, prompt, offered).chosen(table.answers)]
        meanings.append(meaning)
    return np.array([*meanings, np.nan], float)[texts.codes]

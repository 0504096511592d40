import pytest
from pydantic import ValidationError

from stacktest.calc.sheets import (
    Clock,
    Day,
    Lab,
    Number,
    Sheet,
    Text,
    Whole,
    clock,
    day,
    lab,
    number,
    text,
    whole,
)


class Example(Sheet):
    amount: Number = number("Amount", "x")
    share: Number = number("Share", "s", "%", above=0, at_most=100)
    count: Whole = whole("Count", default=3)
    mass: Lab = lab("Mass", "m", "mg")
    start: Clock = clock("Start")
    date: Day = day("Date")
    note: Text = text("Note")


@pytest.mark.parametrize(
    ("name", "entry", "stored"),
    [
        ("amount", " 0.040 ", "0.040"),
        ("amount", "1,234.5", "1234.5"),
        ("amount", "−.5", "-0.5"),
        ("amount", "1e3", "1000"),
        ("amount", "-0.0", "0.0"),
        ("amount", " ", None),
        ("share", "100", "100"),
        ("count", None, 3),
        ("mass", "< 0.05", "<0.05"),
        ("mass", "ND (0.05)", "<0.05"),
        ("mass", "0.05 U", "<0.05"),
        ("mass", "0.05 J", "0.05"),
        ("mass", "<2.5 DLL", "2.5 DLL"),
        ("start", "930", "09:30"),
        ("start", "12:05 am", "00:05"),
        ("start", "1:30 PM", "13:30"),
        ("start", "24:00", "00:00"),
        ("note", "a\x00b", "a b"),
    ],
)
def test_what_people_type_is_stored_plainly_and_reads_back_the_same(name, entry, stored):
    sheet = Example.model_validate({name: entry})
    dumped = sheet.model_dump(mode="json")

    assert dumped[name] == stored
    assert repr(Example.model_validate(dumped)) == repr(sheet)


@pytest.mark.parametrize(
    ("name", "entry", "message"),
    [
        ("amount", "0,5", "Use a point for decimals"),
        ("amount", "NaN", "Enter a number"),
        ("amount", True, "Enter a number"),
        ("amount", "1e99", "too large or too small"),
        ("amount", "1.2345678901234567890123456e-20", "too many digits"),
        ("share", "0", "more than 0"),
        ("share", "100.1", "more than 100"),
        ("count", "2.5", "whole number"),
        ("mass", "ND", "detection limit"),
        ("mass", "<0", "detection limit"),
        ("mass", "-1", "negative"),
        ("start", "24:01", "HH:MM"),
        ("start", "13:00 am", "AM or PM"),
        ("start", "0:30 pm", "AM or PM"),
        ("date", "30/9/2025", "YYYY-MM-DD"),
        ("date", "0025-06-10", "year"),
    ],
)
def test_an_entry_that_cannot_be_is_refused_in_plain_words(name, entry, message):
    with pytest.raises(ValidationError, match=message):
        Example.model_validate({name: entry})

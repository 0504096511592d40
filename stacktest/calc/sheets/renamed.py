"""Release 0.1.0 wrote British English. Its keys stay, and its stored words must still match today's."""

import re

from stacktest.calc.sheets.values import us_dates
from stacktest.calc.trace.unit_text import unit_text

# Each US spelling is read as the released field, which is the one that is stored and printed.
RELEASED_FIELDS = {
    "analyzer": "analyser",
    "modeled_height": "modelled_height",
    "organization": "organisation",
    "plume_color": "plume_colour",
}
SPELLINGS = {
    "analysed": "analyzed",
    "analyser": "analyzer",
    "colour": "color",
    "modelled": "modeled",
    "modelling": "modeling",
    "organisation": "organization",
    "vapour": "vapor",
}
_WORDS = SPELLINGS | {"a mean": "an average", "least": "minimum", "mean": "average", "means": "averages"}
_OLD_WORD = re.compile(rf"(?<!at )\b({'|'.join(_WORDS)})\b", re.IGNORECASE)


def current_wording(text: str) -> str:
    """For comparing a label or a finding with one that an earlier release stored."""

    def reworded(found: re.Match[str]) -> str:
        word = _WORDS.get(found[0].lower(), found[0])
        return word.capitalize() if found[0][0].isupper() else word

    return us_dates(unit_text(_OLD_WORD.sub(reworded, text)))


def both_spellings(word: str) -> list[str]:
    """A word to search for, and its twin if it has one."""
    twins = SPELLINGS | {new: old for old, new in SPELLINGS.items()}
    return [word, twins[word.lower()]] if word.lower() in twins else [word]

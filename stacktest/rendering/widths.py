"""Shares the width of a page among a table's columns. All is in points, as static/pdf/base.css sets it."""

from collections.abc import Collection, Iterator

PAGE, TYPE, NOTE_TYPE = 504.0, 8.0, 6.8
_PADDING, _WIDEST_WORD, _WIDEST_TEXT, _WIDEST_HEADING = 12.0, 110.0, 260.0, 60.0
_LONGEST_UNBROKEN = 14  # letters: a value stays on one line with its unit
_EMS = {
    letter: width
    for letters, width in {
        " .,/ijlI": 0.28,
        ":;()-ft": 0.34,
        "r°²³": 0.4,
        "0123456789acekszvxy–": 0.56,
        "bdghnopquµ<>+=": 0.62,
        "m%M": 0.89,
        "W@…": 1.0,
    }.items()
    for letter in letters
}
Span = tuple[float, float]  # the minimum width that breaks no word, and the width that wraps nothing


def of(text: str, size: float = TYPE) -> float:
    """As bold Arial, so a generous guess. Should it fall short, the text wraps."""
    return size * sum(_EMS.get(letter, 0.78) for letter in text)


def span(texts: Collection[tuple[str, float]], heading_word: float, heading: float) -> Span:
    """`texts` are a column's, each with its type size; the others are widths."""
    words = {
        (word, size)
        for text, size in texts
        for word in ([text] if len(text) <= _LONGEST_UNBROKEN else text.split())
    }
    minimum = min(max([heading_word, *(of(*word) for word in words)]), _WIDEST_WORD)
    maximum = min(max([minimum, min(heading, _WIDEST_HEADING), *(of(*text) for text in texts)]), _WIDEST_TEXT)
    return minimum + _PADDING, maximum + _PADDING


def parts(widths: list[float], keys: int) -> Iterator[list[int]]:
    """The columns of each table that a wide one is split into. All begin with the first `keys`."""
    part = list(range(min(keys, len(widths))))
    for at in range(keys, len(widths)):
        if len(part) > keys and sum(widths[other] for other in (*part, at)) > PAGE:
            yield part
            part = list(range(keys))
        part.append(at)
    yield part


def fitted(spans: list[Span]) -> list[float]:
    minimum, maximum = (sum(widths) for widths in zip(*spans, strict=True))
    if maximum <= PAGE:
        return [width + (PAGE - maximum) / len(spans) for _, width in spans]
    if minimum >= PAGE:
        return [width * PAGE / minimum for width, _ in spans]
    return [low + (high - low) * (PAGE - minimum) / (maximum - minimum) for low, high in spans]

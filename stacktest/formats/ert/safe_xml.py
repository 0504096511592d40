"""Walks XML from an unknown sender: bounded in size and depth, and with no entity ever expanded."""

import codecs
from collections.abc import Callable
from xml.parsers import expat

from stacktest.errors import Refusal

LARGEST_XML = 20_000_000  # bytes; real filings are under 1 MB
DEEPEST = 40
MOST_ELEMENTS = 400_000
_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def looks_like_xml(content: bytes) -> bool:
    return content[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def refuse_unsafe(content: bytes, subject: str) -> None:
    walk(content, subject, lambda path, text: None)


def walk(content: bytes, subject: str, visit: Callable[[list[str], str], None]) -> None:
    """Call `visit` as each element ends, with the names from the root down to it and its own text."""
    if len(content) > LARGEST_XML:
        raise Refusal(f"{subject} is larger than {LARGEST_XML // 1_000_000} MB, which is the most allowed.")
    path: list[str] = []
    texts: list[list[str]] = []
    count = 0

    def start(name: str, attributes: object) -> None:
        nonlocal count
        count += 1
        if len(path) == DEEPEST:
            raise Refusal(f"{subject} is nested more than {DEEPEST} elements deep.")
        if count > MOST_ELEMENTS:
            raise Refusal(f"{subject} has more than {MOST_ELEMENTS:,} elements.")
        path.append(name.rpartition(":")[2])
        texts.append([])

    def end(name: str) -> None:
        visit(path, "".join(texts.pop()))
        path.pop()

    def doctype(*declaration: object) -> None:
        raise Refusal(f"{subject} has a DOCTYPE or entity declarations, which are never read. Remove them.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: texts[-1].append(text)
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(_from_first_tag(content), True)
    except Refusal:
        raise
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_INVALID_TOKEN]:
            cause = "a character that XML does not allow there, or that is not in the declared encoding"
        place = f"line {error.lineno}, column {error.offset + 1}"
        raise Refusal(f"{subject} is not well-formed XML: {place}: {cause}.") from None
    except (LookupError, ValueError):
        raise Refusal(f"{subject} is in an encoding that cannot be read. Save it as UTF-8.") from None


def _from_first_tag(content: bytes) -> bytes | str:
    """An editor that saves in another encoding leaves the declaration as it was, so the mark decides."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    return content.decode(encoding).lstrip() if encoding else content.lstrip()

"""Bytes to UTF-8 with plain line ends."""

import codecs
import re

from stacktest.errors import Refusal

from .questions import Answers, Choice, Question

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = {
    "cp1252": "Windows, Western",
    "mac_roman": "Macintosh",
    "cp437": "DOS",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
# What another code page looks like when read as Windows-1252: signs nobody types in a data sheet,
# DOS's µg and °F, punctuation inside a word, a capital after a small letter, a run of accents.
_UNLIKELY = re.compile(
    r"[^\x00-\x7f\xa0µ°º²³±×·§®©™½¼¾–—‘’“”•…€£À-ÖØ-öø-ÿ]|\bæg|ø ?[FCR]\b|[a-z][–—‘“”•…™³][a-z]{2}\b"
    r"|[a-z][À-ÖØ-Þ]|[À-ÿ]{3}"
)
_SAMPLE_BYTES = 65_536
_NOT_A_TABLE = "This is not a CSV, TSV, .xlsx or .xls file. Save the table in one of those forms."


def to_utf8(content: bytes, answers: Answers) -> bytes:
    if content.startswith(b"%PDF"):
        raise Refusal(_NOT_A_TABLE)
    if encoding := _marked_encoding(content):
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            raise Refusal(f"The file begins as {encoding[:6].upper()} but is damaged or cut short.") from None
    # Loggers pad with NULs, and DOS programs end with Ctrl-Z.
    content = content.rstrip(b"\x00\x1a")
    if re.search(rb"[\x01-\x08\x0e-\x19]", content[:_SAMPLE_BYTES]):
        raise Refusal(_NOT_A_TABLE)
    if (at := content.find(b"\x00")) >= 0:
        line = content.count(b"\n", 0, at) + 1
        raise Refusal(f"Line {line} holds a NUL character: the file is damaged, or is not a CSV or TSV file.")
    if re.match(rb"(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", content[:200], re.IGNORECASE):
        raise Refusal("This is a web page or XML. Open it in a spreadsheet program and save it as .xlsx.")
    if not content.isascii():
        try:
            content.decode()
        except UnicodeError:
            content = _from_code_page(content, answers).encode()
        content = content.replace(codecs.BOM_UTF8, b"")
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _from_code_page(content: bytes, answers: Answers) -> str:
    text = content.decode("cp1252", errors="replace")
    doubt = _UNLIKELY.search(text)
    if doubt is None:
        return text
    start = max(content.rfind(b"\n", 0, doubt.start()) + 1, doubt.start() - 30)
    excerpt = content[start : doubt.end() + 30].splitlines()[0]
    choices = [
        Choice(encoding, f"{label}: {excerpt.decode(encoding, errors='replace')}")
        for encoding, label in _CODE_PAGES.items()
    ]
    line = content.count(b"\n", 0, doubt.start()) + 1
    prompt = f"The file does not say which character encoding it uses. Which shows line {line} rightly?"
    return content.decode(Question("encoding", prompt, choices).chosen(answers), errors="replace")

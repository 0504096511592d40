"""Finds the XML in an ERT package. Nothing is written to disk, and all that is unpacked is bounded."""

import io
import re
import zipfile
import zlib
from pathlib import PureWindowsPath

from stacktest.errors import Refusal
from stacktest.formats.ert.filing import Attachment
from stacktest.formats.ert.safe_xml import looks_like_xml

LARGEST_PACKAGE = 200_000_000  # bytes, packed or unpacked
MOST_MEMBERS = 1000
DEEPEST_ARCHIVE = 2  # a download may wrap the package once
_FREELY_UNPACKED, _MOST_EXPANSION = 20_000_000, 100
_ROOT = re.compile(rb"<(\w+:)?dataroot\b")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError)


def is_ert(content: bytes) -> bool:
    """Whether `read_ert` is the reader to try: the content is XML or a zip archive."""
    return _is_archive(content) or looks_like_xml(content)


def unpack(content: bytes, depth: int = 1) -> tuple[bytes, list[Attachment]]:
    """The XML and the files beside it. An archive beside the XML is kept as it is, unopened."""
    if not _is_archive(content):
        return content, []
    if depth > DEEPEST_ARCHIVE:
        raise Refusal("Archives are nested too deeply here. Unpack it, and import the _pkg.zip or the XML.")
    members = _members(content)
    found = [member for member in members if _is_ert_xml(member.content)]
    found = found or [member for member in members if member.name.lower().endswith(".zip")]
    if not found:
        raise Refusal("This archive holds no ERT XML file. An ERT package (_pkg.zip) has one at its top.")
    if len(found) > 1:
        names = ", ".join(member.name for member in found[:5])
        raise Refusal(
            f"This archive holds {len(found)} reports or archives ({names}). Import each by itself."
        )
    xml, inner = unpack(found[0].content, depth + 1)
    return xml, [*inner, *(member for member in members if member is not found[0])]


def _is_archive(content: bytes) -> bool:
    return content.startswith(b"PK")


def _is_ert_xml(content: bytes) -> bool:
    opening = content[:10_000].replace(b"\0", b"")
    return looks_like_xml(content) and bool(_ROOT.search(opening))


def _members(content: bytes) -> list[Attachment]:
    if len(content) > LARGEST_PACKAGE:
        raise Refusal(f"An ERT package may be at most {LARGEST_PACKAGE // 1_000_000} MB.")
    # Counted in the raw bytes, since merely listing millions of members takes long.
    if content.count(b"PK\x01\x02") > 20 * MOST_MEMBERS:
        raise Refusal(f"This archive holds more than {MOST_MEMBERS:,} files.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [entry for entry in archive.infolist() if _is_file(entry.filename)]
            _refuse_excess(entries, len(content))
            return [Attachment(_plain_name(entry.filename), _read(archive, entry)) for entry in entries]
    except Refusal:
        raise
    except _DAMAGE:
        raise Refusal("This archive is damaged or incomplete. Download or copy it again.") from None


def _is_file(name: str) -> bool:
    return not name.endswith(("/", ".DS_Store")) and not name.startswith("__MACOSX/")


def _refuse_excess(entries: list[zipfile.ZipInfo], packed: int) -> None:
    if len(entries) > MOST_MEMBERS:
        raise Refusal(f"This archive holds more than {MOST_MEMBERS:,} files.")
    size = sum(entry.file_size for entry in entries)
    if size > min(LARGEST_PACKAGE, max(_FREELY_UNPACKED, packed * _MOST_EXPANSION)):
        raise Refusal(f"This archive would unpack to {size // 1_000_000:,} MB, which is too large.")
    if any(entry.flag_bits & 1 for entry in entries):
        raise Refusal("This archive has a password. Import it without one.")
    # The other methods unpack without heeding the declared size.
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
        raise Refusal("This archive uses an unusual compression method. Save it as an ordinary zip file.")


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)


def _plain_name(path: str) -> str:
    return re.sub(r"[\x00-\x1f]", "", PureWindowsPath(path).name).strip(". ")[-200:] or "attachment"

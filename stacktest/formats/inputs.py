"""Reads a test from any file that holds one, telling the kind by content and not by name."""

from __future__ import annotations

import io
import zipfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING

from stacktest.calc.inputs.testdata import TestData
from stacktest.errors import Refusal
from stacktest.formats.testfile import LARGEST_FILE, read_test_file

if TYPE_CHECKING:
    from stacktest.formats.ert import Filing

TEST_FILE, MANIFEST = "test.json", "manifest.sha256"  # the members by which a report package is known
LARGEST_INPUT = 200_000_000  # bytes, as for an ERT package
_MOST_MEMBERS = 20_000


def read_input(content: bytes, filename: str = "") -> tuple[TestData, Filing | None]:
    """The test in a test file, a report package or an ERT file. An ERT file also gives its filing."""
    content = _test_file_within(content) or content
    if not content[:100].lstrip().startswith(b"{"):
        from stacktest.formats import ert  # slow to import, and a test file has no need of it

        if ert.is_ert(content):
            filing = ert.read_ert(content, filename)
            return filing.data, filing
        if content.strip() and b"{" not in content[:1000]:
            raise Refusal("Not a test file, an ERT XML file or a package.")
    return read_test_file(content), None


def _test_file_within(content: bytes) -> bytes | None:
    """None unless this is a sound report package; the ERT reader says what is wrong with any other zip."""
    if not content.startswith(b"PK") or content.count(b"PK\x01\x02") > _MOST_MEMBERS:
        return None
    return packaged_test_file(io.BytesIO(content))


def packaged_test_file(package: Path | io.BytesIO) -> bytes | None:
    try:
        with zipfile.ZipFile(package) as archive:
            if not {TEST_FILE, MANIFEST} <= set(archive.namelist()):
                return None
            # The other methods unpack without heeding the size asked for.
            if archive.getinfo(TEST_FILE).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                return None
            with archive.open(TEST_FILE) as member:
                test_file = member.read(LARGEST_FILE + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError):
        return None
    if not test_file.lstrip().startswith(b"{"):
        raise Refusal(f"The package's {TEST_FILE} is not a test file.")
    return test_file

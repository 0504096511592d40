"""Reads a test from any file that holds one, telling the kind by content and not by name."""

import io
import zipfile
import zlib

from stacktest.calc.testdata import TestData
from stacktest.errors import Refusal
from stacktest.formats.testfile import LARGEST_FILE, read_test_file

TEST_FILE, MANIFEST = "test.json", "manifest.sha256"  # the members by which a report package is known


def read_test(content: bytes, filename: str = "") -> TestData:
    """A test file, a report package, an ERT XML or an ERT package."""
    if content.startswith(b"PK") and (test_file := _from_report_package(content)) is not None:
        return read_test_file(test_file)
    return read_test_file(content)


def _from_report_package(content: bytes) -> bytes | None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not {TEST_FILE, MANIFEST} <= set(archive.namelist()):
                return None
            if archive.getinfo(TEST_FILE).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Refusal(
                    "The package was packed again with another compression. Unzip it and give test.json."
                )
            with archive.open(TEST_FILE) as member:
                return member.read(LARGEST_FILE + 1)
    except Refusal:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise Refusal("This zip file is damaged or encrypted.") from None

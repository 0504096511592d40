import io
import zipfile

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.errors import Refusal
from stacktest.formats.ert import write_ert
from stacktest.formats.inputs import read_input
from stacktest.formats.testfile import LARGEST_FILE, write_test_file
from tests.cases import data_of, typed

DATA = data_of(typed(1, "Lead", "0.25", "mg/dscm", date="2025-06-10"), title="Small")


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_a_test_file_is_read_whole_whatever_its_name_or_wrapping():
    test_file, xml = write_test_file(DATA), write_ert(DATA, evaluate(DATA))
    package = zipped({"ert.xml": xml, "test.json": test_file, "manifest.sha256": b""})

    for content in (test_file, test_file.decode().encode("utf-16"), package):
        assert read_input(content, "misnamed.xml") == (DATA, None)


def test_ert_files_go_to_the_ert_reader():
    xml = write_ert(DATA, evaluate(DATA))

    for content in (xml, zipped({"Small.xml": xml})):
        data, filing = read_input(content, "misnamed.json")
        assert filing.data is data
        assert str(data.runs[0].sheet.results[0].value) == "0.25"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "Not a test file"),
        (b"PK\x03\x04 cut short", "damaged"),
        (zipped({"notes.txt": b"x"}), "no ERT XML"),
        (zipped({"test.json": b"", "manifest.sha256": b""}), "not a test file"),
        (zipped({"test.json": b"{" + b" " * LARGEST_FILE, "manifest.sha256": b""}), "at most 20 MB"),
    ],
    ids=range(6),
)
def test_any_other_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_input(content, "file")

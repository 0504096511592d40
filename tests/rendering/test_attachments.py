import hashlib

import pytest
from pypdf import PdfWriter
from pypdf.annotations import Link

from stacktest.rendering import attachments
from stacktest.rendering.extras import Attachment, Extras
from stacktest.rendering.pdf import _weasyprint
from tests.cases import data_of
from tests.rendering.documents import pages, pdf_of, png, reader, small_pdf, words_of, written


def filled_form():
    html = '<form><input name="custody" value="Received intact"></form>'
    writer = PdfWriter(clone_from=reader(_weasyprint().HTML(string=html).write_pdf(pdf_forms=True)))
    writer.update_page_form_field_values(writer.pages[0], {"custody": "Received intact"})
    writer.add_annotation(0, Link(rect=(0, 0, 50, 50), url="https://example.invalid/"))
    return written(writer)


@pytest.fixture(scope="module")
def report():
    files = {
        "lab.pdf": small_pdf("Lab page one", "Lab page two", rotate=90),
        "torn.pdf": small_pdf("Torn")[:300],
        "locked.pdf": small_pdf("Locked words", password="secret"),
        "custody.pdf": filled_form(),
        "photo.png": png(),
        "log.csv": b"time,value\n",
    }
    attached = tuple(Attachment(name, f"About {name}", content) for name, content in files.items())
    return pdf_of(data_of(), Extras(attachments=attached))


def test_attached_pages_follow_in_order_and_count_in_the_page_numbers(report):
    texts = pages(report)
    assert "Lab page one" in texts[-6] and "Lab page two" in texts[-5]
    assert f"Page {len(texts) - 4} of {len(texts)}" in texts[-5]


def test_a_sideways_page_gets_a_landscape_sheet(report):
    assert [page.mediabox.width > page.mediabox.height for page in reader(report).pages[-6:-4]] == [
        False,
        True,
    ]


def test_a_damaged_or_encrypted_pdf_gets_a_page_that_says_so(report):
    torn, locked = pages(report)[-4:-2]
    assert "torn.pdf" in torn and "damaged" in torn
    assert "locked.pdf" in locked and "encrypted" in locked and "Locked words" not in locked


def test_a_filled_form_shows_its_entries_and_leaves_its_links_behind(report):
    document = reader(report)
    assert "Received intact" in pages(report)[-2]
    assert not document.pages[-2].annotations


def test_each_shown_attachment_has_a_bookmark_to_its_page(report):
    document = reader(report)
    marks = document.outline[-1]
    assert [mark.title.split()[-1] for mark in marks] == [
        "lab.pdf",
        "torn.pdf",
        "locked.pdf",
        "custody.pdf",
        "photo.png",
    ]
    assert document.get_destination_page_number(marks[0]) == len(document.pages) - 6


def test_every_attachment_is_listed_with_its_hash(report):
    text = "".join(pages(report)).replace(" ", "")
    assert "log.csvSHA-256" + hashlib.sha256(b"time,value\n").hexdigest() + "Aboutlog.csvNotshown" in text


def test_a_pdf_beyond_the_page_allowance_is_noted_and_not_merged(monkeypatch):
    monkeypatch.setattr(attachments, "MOST_PAGES", 1)
    long = Attachment("long.pdf", content=small_pdf("One", "Two"))
    assert "pages are not shown here" in words_of(data_of(), Extras(attachments=(long,)))

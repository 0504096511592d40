import builtins
import shutil
import socket
from datetime import UTC, datetime

import pytest

from stacktest.errors import Refusal
from stacktest.rendering import pdf
from stacktest.rendering.extras import Certification, Extras
from stacktest.rendering.pictures import picture_uri
from stacktest.resources import STATIC
from tests.rendering.documents import pages, png, reader


def test_a_document_is_a_draft_with_lines_to_sign_until_it_is_certified():
    (page,) = pages(pdf.render_pdf("pdf/base.html", {"title": "Test protocol", "firm": "Acme Testing"}))
    assert all(
        words in page for words in ("DRAFT", "Test protocol", "Acme Testing", "Page 1 of 1", "Signature")
    )


def test_a_certified_document_names_its_signer_and_shows_the_logo():
    signed = Certification(
        "Ada Reyes", "Plant manager", datetime(2025, 7, 1, 9, 5, tzinfo=UTC), "I certify this."
    )
    document = pdf.render_pdf("pdf/base.html", {"extras": Extras(signed, revision=2, logo=png())})
    (page,) = pages(document)
    assert "DRAFT" not in page
    assert all(
        words in page for words in ("Ada Reyes", "July 1, 2025, 09:05 UTC", "I certify this.", "Revision 2")
    )
    assert len(reader(document).pages[0].images) == 1


def test_nothing_is_fetched_from_a_server():
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}"
        pdf.html_to_pdf(f'<link rel="stylesheet" href="{address}/a.css"><img src="{address}/a.png">')
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_only_static_files_and_data_uris_are_read(tmp_path):
    picture = tmp_path / "private.png"
    picture.write_bytes(png((7, 7)))
    climbing = f"{STATIC.as_uri()}{'/%2e%2e' * len(STATIC.parts)}{picture}"
    sources = (picture.as_uri(), climbing, picture_uri(png((9, 9))))
    html = "".join(f'<img src="{source}">' for source in sources)
    document = reader(pdf.html_to_pdf(f'<link rel="attachment" href="{picture.as_uri()}">{html}'))
    assert [image.image.size for image in document.pages[0].images] == [(9, 9)]
    assert not document.attachments


def test_a_missing_system_library_is_refused_in_one_line(monkeypatch, capsys):
    real_import = builtins.__import__

    def without_pango(name, *more, **keywords):
        if name == "weasyprint":
            print("WeasyPrint could not import some external libraries.")
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *more, **keywords)

    pdf._weasyprint.cache_clear()
    monkeypatch.setattr(builtins, "__import__", without_pango)
    with pytest.raises(Refusal, match=r"^[^\n]*apt install libpango[^\n]*$"):
        pdf.html_to_pdf("<p>Hello</p>")
    assert capsys.readouterr().out == ""


def test_a_logo_that_is_no_picture_is_left_out():
    assert picture_uri(b"<svg/>") == picture_uri(png()[:20]) == ""


def test_every_symbol_is_drawn_from_a_shipped_font():
    signs = "O₂ SO₃ µg/m³ ≤ ≥ √Δp θ ± § ✓ ☐"
    html = pdf.render_html("pdf/base.html", {"title": signs}).replace(
        "</body>", f'<p class="equation">{signs}<var>{signs}</var></p><b>{signs}</b></body>'
    )
    fonts = reader(pdf.html_to_pdf(html)).pages[0]["/Resources"]["/Font"].values()
    assert {font.get_object()["/BaseFont"].split("+")[1].split("-")[0] for font in fonts} == {"Report"}


@pytest.mark.parametrize(("name", "left"), [("pdf/base.css", None), ("fonts/Arimo-Regular.ttf", b"torn")])
def test_a_stylesheet_or_font_that_cannot_be_read_is_an_error(tmp_path, monkeypatch, name, left):
    static = shutil.copytree(STATIC, tmp_path / "static #1")
    monkeypatch.setattr(pdf, "STATIC", static)
    (static / name).unlink()
    if left:
        (static / name).write_bytes(left)
    with pytest.raises(Refusal, match=name):
        pdf.render_pdf("pdf/base.html", {"title": "Test protocol"})

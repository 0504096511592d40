"""An attached page, drawn from the report, beside the same page drawn from its own file by Poppler."""

import io
import subprocess

import pytest
from PIL import Image
from pypdf import PdfWriter

from stacktest.rendering.extras import Attachment, Extras
from tests.cases import data_of
from tests.rendering.documents import pages, pdf_of, reader, written

RED, GREEN, BLUE = range(3)
FONT = "/Font << /Helv << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>"


def one_page(drawing, catalog="", page="", resources="", more=()):
    """Small enough to be shown at its own size. `more` are objects 5, 6 and so on."""
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 300 400] /Contents 4 0 R "
        f"/Resources << {resources} >> {page} >>",
        f"<< /Length {len(drawing)} >>\nstream\n{drawing}\nendstream",
        *more,
    ]
    body, places = "%PDF-1.7\n", ""
    for number, each in enumerate(objects, 1):
        places += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{each}\nendobj\n"
    size = len(objects) + 1
    table = f"xref\n0 {size}\n0000000000 65535 f \n{places}trailer\n<< /Size {size} /Root 1 0 R >>\n"
    return f"{body}{table}startxref\n{len(body)}\n%%EOF\n".encode()


def layered(opening):
    return one_page(
        "/OC /A BDC 1 0 0 rg 20 20 100 100 re f EMC /OC /B BDC 0 1 0 rg 150 20 100 100 re f EMC",
        catalog=f"/OCProperties << /OCGs [5 0 R 6 0 R] /D << {opening} >> >>",
        resources="/Properties << /A 5 0 R /B 6 0 R >>",
        more=["<< /Type /OCG /Name (Superseded) >>", "<< /Type /OCG /Name (Final) >>"],
    )


def form():
    field = "/Subtype /Widget /F 4 /FT /Tx /T (mass) /V (MMM 14.2) /DA (/Helv 40 Tf 0 1 0 rg)"
    return one_page(
        "",
        catalog=f"/AcroForm << /NeedAppearances true /Fields [5 0 R] /DR << {FONT} >> >>",
        page="/Annots [5 0 R]",
        more=[f"<< /Type /Annot {field} /Rect [20 200 280 260] /P 3 0 R >>"],
    )


def with_owner_password(pdf):
    writer = PdfWriter(clone_from=reader(pdf))
    writer.encrypt("", "owner", algorithm="AES-256")
    return written(writer)


FILES = {
    "hidden layer": layered("/OFF [5 0 R]"),
    "all layers off but one": layered("/BaseState /OFF /ON [6 0 R]"),
    "form": form(),
    "owner's password": with_owner_password(layered("/OFF [5 0 R]")),
    "form with an owner's password": with_owner_password(form()),
}


@pytest.fixture(scope="module")
def report():
    attached = tuple(Attachment(f"{name}.pdf", content=content) for name, content in FILES.items())
    return pdf_of(data_of(), Extras(attachments=attached))


def ink(pdf, number):
    """How many pixels of the page are strongly of each color."""
    command = ["pdftoppm", "-r", "72", "-f", str(number), "-l", str(number), "-png", "-singlefile", "-"]
    drawn = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    colors = Image.open(io.BytesIO(drawn)).convert("RGB").getcolors(1 << 20)
    return [sum(count for count, rgb in colors if 3 * rgb[at] - sum(rgb) > 250) for at in (RED, GREEN, BLUE)]


@pytest.mark.parametrize("name", FILES)
def test_a_page_looks_as_it_does_in_a_viewer(report, name):
    alone, within = (
        ink(FILES[name], 1),
        ink(report, len(pages(report)) - len(FILES) + list(FILES).index(name) + 1),
    )
    assert alone[RED] == 0 and alone[GREEN] > 500
    assert within == pytest.approx(alone, rel=0.1)

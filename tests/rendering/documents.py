"""Small reports and attachments, and ways to read them back."""

import io
import re
import subprocess
from functools import cache
from html import unescape

from PIL import Image
from pypdf import PdfReader, PdfWriter

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import load_test
from stacktest.rendering.pdf import html_to_pdf
from stacktest.rendering.report import render_report, report_html
from stacktest.resources import EXAMPLES
from tests.cases import data_of, example, typed

EXAMPLE_NAMES = sorted(path.stem for path in EXAMPLES.glob("*.json"))
LIMIT = {"pollutant": "Lead", "value": "0.50", "unit": "mg/dscm", "cite": "Condition 7.2"}


@cache
def evaluated_example(name):
    """Its data and its evaluation. Tests share them, so none may change them."""
    data = load_test(example(name))
    return data, evaluate(data)


def lead_test(*values, limit=None, **fields):
    runs = [
        typed(at, "Lead", value, "mg/dscm") for at, value in enumerate(values or ("0.1", "0.2", "0.6"), 1)
    ]
    return data_of(*runs, limits={"rows": [limit or LIMIT]}, **fields)


def pdf_of(data, extras=None):
    return render_report(data, evaluate(data), extras)


def words_of(data, extras=None):
    """The report's text without laying it out, which is far quicker."""
    return visible(report_html(data, evaluate(data), extras))


def visible(html):
    inline = re.sub(r"</?(var|sub|sup|b)>", "", html)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", inline)).split())


def reader(pdf):
    return PdfReader(io.BytesIO(pdf))


@cache
def pages(pdf):
    """The text of each, in the order in which it was drawn. pypdf takes ten times as long over it."""
    command = ["pdftotext", "-raw", "-enc", "UTF-8", "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def small_pdf(*texts, rotate=0, password=None):
    html = "".join(f'<p style="break-before: page">{text}</p>' for text in texts)
    writer = PdfWriter(clone_from=reader(html_to_pdf(html)))
    writer.pages[-1].rotate(rotate)
    if password:
        writer.encrypt(password)
    return written(writer)


def written(writer):
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()


def png(size=(120, 40)):
    stream = io.BytesIO()
    Image.new("RGB", size, "teal").save(stream, "png")
    return stream.getvalue()

import re
import subprocess

from stacktest.rendering.extras import Attachment, Extras
from stacktest.rendering.grids import Column, Grid
from tests.cases import data_of, typed
from tests.rendering.documents import LIMIT, pdf_of, visible


def test_a_wide_table_continues_below_with_its_key_column():
    columns = [Column("Item"), *(Column(f"Run {at}", numeric=True) for at in range(30))]
    html = Grid("Wide", columns, [["Flow", *(f"{at},234,567" for at in range(30))]]).html
    assert html.count("<table") == html.count(">Flow<") > 1
    assert all(html.count(f">{at},234,567<") == 1 for at in range(30))


def test_readings_line_up_on_their_decimal_points():
    values = ["737.124", "742.6", "955", "", "<0.05", "1,058.765", "-0.3", "12"]
    html = Grid("", [Column("Meter", numeric=True)], [[value] for value in values], readings=True).html
    lines = "\n".join(re.findall(r'<td colspan="1">(.*?)</td>', html, re.S)).replace("&lt;", "<").split("\n")
    assert [line.strip() for line in lines] == values
    assert len({f"{line}.".index(".") for line in lines if line}) == 1


def test_readings_too_long_for_fixed_width_type_wrap_instead():
    html = Grid("", [Column("Remark")], [["word " * 60]] * 9, readings=True).html
    assert "dense" not in html
    assert visible(html).count("word") == 540


def test_long_names_and_many_runs_stay_inside_the_margins():
    name, prose = "W" * 100, "Long words go on and on. " * 40
    runs = [
        typed(at, name, "123456.789", "mg/dscm", location=name, notes=prose * (at == 1)) | {"id": f"r{at}"}
        for at in range(1, 13)
    ]
    data = data_of(
        *runs,
        title=name * 2,
        purpose=name * 3,
        facility={"name": name},
        tester={"name": name},
        unit={"name": name},
        locations=[{"name": name}],
        limits={"rows": [LIMIT | {"pollutant": name, "cite": name}]},
    )
    pdf = pdf_of(data, Extras(attachments=(Attachment(f"{name}.pdf", prose),)))
    boxes = subprocess.run(
        ["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    words = re.findall(r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">(.*?)<', boxes.decode())
    assert len(words) > 500
    outside = [
        word
        for left, top, right, bottom, word in words
        if float(left) < 53 or float(right) > 559 or float(top) < 14 or float(bottom) > 778
    ]
    assert outside == []

import random
import re
import zipfile

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.errors import Refusal
from stacktest.formats.ert import read_ert, write_ert
from stacktest.formats.ert.recheck import Recheck
from tests.formats.ert.filings import TRAIN, exported, xml, zipped
from tests.formats.ert.test_round_trip import CASES

GOOD = xml(*TRAIN)


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth > 1 else zipped({"report.xml": GOOD})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"", "neither XML nor a zip"),
        (lambda: b"<html><body/></html>", "root element is <html>"),
        (lambda: b"<dataroot/>", "neither a test plan"),
        (lambda: GOOD[:-20], "not well-formed XML: line 2"),
        (lambda: GOOD.replace(b"Invented", b"Invent\xe9d"), "not in the declared encoding"),
        (lambda: GOOD.replace(b"UTF-8", b"no-such"), "encoding"),
        (lambda: b'<!DOCTYPE d [<!ENTITY a "b">]><dataroot>&a;</dataroot>', "entity declarations"),
        (lambda: '<!DOCTYPE d [<!ENTITY a "b">]><dataroot/>'.encode("utf-16"), "entity declarations"),
        (lambda: b"<dataroot>" + b"<a>" * 100_000, "nested more than 40"),
        (lambda: b"<dataroot>" + b"<a/>" * 40_000, "more than 30,000 rows"),
        (lambda: b"<dataroot>" + b" " * 20_000_001, "larger than 20 MB"),
        (lambda: nested(3), "nested too deeply"),
        (lambda: zipped({"report.xml": GOOD, "zeros": bytes(30_000_000)}), "would unpack to 30 MB"),
        (lambda: zipped({str(n): b"" for n in range(1001)}), "more than 1,000 files"),
        (lambda: zipped({"report.xml": GOOD}, zipfile.ZIP_BZIP2), "unusual compression"),
        (lambda: zipped({"report.xml": GOOD})[:-30], "damaged"),
        (lambda: zipped({"report.pdf": b"%PDF"}), "no ERT XML"),
        (lambda: zipped({"a.xml": GOOD, "b.xml": GOOD}), "2 reports or archives (a.xml, b.xml)"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(make, words):
    with pytest.raises(Refusal, match=re.escape(words)):
        read_ert(make(), "file")


def test_a_packages_other_files_are_attachments_with_plain_names():
    database = zipped({"report.accdb": b"database"})
    package = zipped(
        {"report.xml": GOOD, "report.zip": database, "..\\../notes.txt": b"n", "__MACOSX/._r": b""}
    )

    assert read_ert(package, "report_pkg.zip").attachments == (("report.zip", database), ("notes.txt", b"n"))


ODD_VALUES = (
    "",
    " ",
    "0",
    "-1",
    "1e15",
    "1e-20",
    "0e999",
    "NaN",
    "1,5",
    "x" * 400,
    "２",
    "20.9",
    "100",
    "999",
    "Stack",
    "Method 2",
    "Method 4",
    "Method 9",
    "Method 3A CO2",
    "Method 25A",
    "Method 30B",
    "Method 23",
    "PST O2 to PS3",
    "ppm@99%O2",
    "%",
    "lb/hr",
    "9999-12-31T23:59:59",
    "0001-01-01T00:00:00",
    "Rejected",
    "BDL",
)


def with_odd_values(content, chance):
    lines = content.decode().split("\n")
    cells = [at for at, line in enumerate(lines) if re.fullmatch(r"<(\w+)>.*</\1>", line)]
    for at in chance.sample(cells, chance.choice((1, 4, 20))):
        odd = f">{chance.choice(ODD_VALUES)}<"
        if chance.random() < 0.2:
            lines = [re.sub(">.*<", odd, line) if line == lines[at] else line for line in lines]
        else:
            lines[at] = re.sub(">.*<", odd, lines[at])
    return "\n".join(lines).encode()


def with_damage(content, chance):
    damaged = bytearray(chance.choice((content, zipped({"report.xml": content}))))
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(-120, 120) if chance.random() < 0.7 else chance.randrange(len(damaged))
        damaged[at] = chance.randrange(256)
    return bytes(damaged)


SEEDS = (
    "typed flow, volume and moisture",
    "analyzers that share a cylinder and an oxygen run",
    "sorbent traps",
    "audits",
)


@pytest.mark.parametrize("case", SEEDS)
def test_any_bytes_give_a_recheck_or_a_refusal(case):
    chance, content, read = random.Random(case), exported(CASES[case]()), 0
    for mutate in [with_odd_values, with_damage] * 15:
        try:
            filing = read_ert(mutate(content, chance), "mutated")
        except Refusal as refusal:
            assert mutate is with_damage, refusal
            continue
        evaluation = evaluate(filing.data)
        assert Recheck(filing.filed, filing.data, evaluation).text()
        assert write_ert(filing.data, evaluation)
        read += 1
    assert read >= 15

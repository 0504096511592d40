import json
import os
import subprocess
import sys

import pytest

from stacktest.cli import main
from stacktest.formats.testfile import write_test_file
from stacktest.resources import EXAMPLES
from tests.cases import data_of, typed

FURNACE = str(EXAMPLES / "furnace-chromium.json")


@pytest.fixture
def calc(tmp_path, capsys):
    def calculate(result, *options, oxygen="7"):
        runs = [typed(number, "PM", result, "mg/dscm", oxygen=oxygen) for number in (1, 2, 3)]
        limits = {"rows": [{"pollutant": "PM", "value": "10", "unit": "mg/dscm", "oxygen": "7"}]}
        path = tmp_path / "test.json"
        path.write_bytes(write_test_file(data_of(*runs, limits=limits)))
        return main(["calc", str(path), *options]), *capsys.readouterr()

    return calculate


@pytest.mark.parametrize(
    ("result", "words"),
    [
        ("5", "COMPLIES Filterable PM, permit limit: 5.000 mg/dscm at 7% O₂ against a maximum of 10 mg/dscm"),
        ("10.4", "rounding to 10 changed the verdict"),
        ("50", "EXCEEDS"),
        (None, "INDETERMINATE"),
    ],
)
def test_any_verdict_exits_with_zero(calc, result, words):
    code, out, err = calc(result)

    assert (code, err) == (0, "")
    assert words in out


def test_an_impossible_entry_exits_with_two_and_names_its_cell(calc):
    code, out, err = calc("5", "--json", oxygen="21")

    assert (code, out) == (2, "")
    assert "[sheet.oxygen]" in err


def test_a_missing_file_exits_with_two(tmp_path, capsys):
    assert main(["calc", str(tmp_path / "absent.json")]) == 2
    assert "absent.json" in capsys.readouterr().err


def test_json_has_every_figure_unrounded_with_its_place(capsys):
    assert main(["calc", FURNACE, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)

    assert all(
        isinstance(printed[key], list) for key in ("figures", "checks", "verdicts", "operating_limits")
    )
    assert all({"name", "value", "unit", "cite"} <= figure.keys() for figure in printed["figures"])
    (rate,) = [figure for figure in printed["figures"] if figure["unit"] == "lb/h" and figure.get("run") == 1]
    assert (rate["location"], rate["pollutant"]) == ("J Furnace", "Chromium")
    assert rate["value"] == pytest.approx(3.70e-4, rel=0.005)
    assert rate["value"] != round(rate["value"], 12)


def test_it_prints_to_a_windows_code_page_and_needs_no_django():
    script = f"import sys, stacktest.cli as c; c.main(['calc', {FURNACE!r}]); print('django' in sys.modules)"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment, check=True)

    assert b"Isokinetic rate" in done.stdout
    assert done.stdout.split()[-1] == b"False"

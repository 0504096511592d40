import json

import pytest

from stacktest.cli import main
from tests.formats.dispersion.outputs import AERSCREEN, aermod, plot


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *flags):
        path = tmp_path / "model.out"
        path.write_text(text)
        return main(["dispersion", str(path), *flags]), *capsys.readouterr()

    return run


def test_text_names_factor_receptor_and_warnings(run):
    status, out, _ = run(aermod(hours=96))
    assert status == 0
    assert out.startswith("dispersion_factor: 3.4 (µg/m³)/(g/s)\nreceptor: x 700.00 m, y -900.00 m\n")
    assert "warnings:\n  - The run covers only 96 hours" in out


def test_json_holds_plain_numbers(run):
    document = json.loads(run(aermod(), "--json")[1])
    assert (document["dispersion_factor"], document["warnings"]) == (3.4, [])
    assert (document["receptor"]["x"], document["receptor"]["y"]) == (700, -900)
    assert (document["run_date"], document["stack_heights"]) == ("2025-03-14", [30])


def test_screening_value_is_marked(run):
    assert "screening value" in run(AERSCREEN)[1].splitlines()[0]
    assert json.loads(run(AERSCREEN, "--json")[1])["screening"] is True


def test_each_question_names_the_flag_that_answers_it(run):
    text = plot(group="ONE") + plot(group="TWO")
    for flags, hint in (((), "ONE, TWO. Use --group"), (("--group", "TWO"), "Use --rate")):
        status, out, error = run(text, *flags)
        assert (status, out) == (2, "")
        assert hint in error
    assert json.loads(run(text, "--group", "TWO", "--rate", "4", "--json")[1])["dispersion_factor"] == 1.7


def test_rate_that_is_no_number_is_refused(run, capsys):
    with pytest.raises(SystemExit, match="2"):
        run(plot(), "--rate", "1,5")
    assert "not a number of g/s" in capsys.readouterr().err

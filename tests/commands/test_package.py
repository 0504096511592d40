import json

import pytest

from stacktest.cli import main
from stacktest.formats.inputs import read_input
from tests.cases import example
from tests.rendering.packages import all_text, members
from tests.samples import sample


@pytest.fixture
def test_file(tmp_path):
    path = tmp_path / "test.json"
    path.write_text(json.dumps({"format": "stacktest-test", "version": 1, "title": "Small"}))
    return path


def test_the_public_package_is_missing_the_claim_and_the_full_one_draws_a_warning(
    test_file, tmp_path, capsys
):
    claim = {"unit": {"fuel": "Quokka oil"}, "confidential": ["unit.fuel"]}
    test_file.write_text(json.dumps(json.loads(test_file.read_text()) | claim))
    full, public = tmp_path / "full.zip", tmp_path / "public.zip"

    assert main(["package", str(test_file), "--output", str(public), "--public"]) == 0
    assert capsys.readouterr().err == ""
    assert main(["package", str(test_file), "--output", str(full)]) == 0
    assert "--public" in capsys.readouterr().err
    assert members(public.read_bytes())["report.pdf"].startswith(b"%PDF")
    assert "Quokka" not in all_text("", public.read_bytes())
    assert read_input(full.read_bytes())[0].unit.fuel == "Quokka oil"


@pytest.mark.parametrize(
    ("output", "cause"), [("test.json", "overwrite"), ("absent/p.zip", "no such folder")]
)
def test_an_output_that_cannot_be_used_is_refused(test_file, output, cause, capsys):
    before = test_file.read_bytes()

    assert main(["package", str(test_file), "--output", str(test_file.parent / output)]) == 2
    assert cause in capsys.readouterr().err
    assert test_file.read_bytes() == before


def test_an_impossible_entry_is_refused_and_no_file_is_written(test_file, tmp_path, capsys):
    document = example("furnace-chromium")
    document["runs"][0]["sheet"]["readings"][3]["meter"] = "1"
    test_file.write_text(json.dumps(document))

    assert main(["package", str(test_file), "--output", str(tmp_path / "p.zip")]) == 2
    assert "readings.3.meter" in capsys.readouterr().err
    assert not (tmp_path / "p.zip").exists()


def test_an_ert_filing_is_rechecked_and_an_altered_result_is_named(tmp_path, capsys):
    path = tmp_path / "altered.xml"
    path.write_bytes(sample("ert/furnace-chromium.xml").read_bytes().replace(b"13,446.7", b"14,446.7"))

    assert main(["calc", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    flagged = [row for row in json.loads(printed.out)["comparison"] if row["flagged"]]
    assert [(row["quantity"], row["filed"]) for row in flagged] == [("actual_flow", 14446.7)]
    [figure] = (each for each in json.loads(printed.out)["figures"] if each["id"] == flagged[0]["figure"])
    assert (flagged[0]["run"], flagged[0]["run_id"]) == (figure["run"], figure["run_id"]) == (1, "r1")

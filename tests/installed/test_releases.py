"""What each release stored still opens, and says what it said."""

import hashlib
import json
import zipfile

import pytest

from stacktest.calc.engine.evaluate import evaluate
from stacktest.formats.testfile import read_test_file
from tests.installations import Installation, Visitor, eventually
from tests.releases.stored import APPROVED, DRAFT, RELEASES, TESTER, files_of, unpacked
from tests.world import PASSWORD

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def assert_same_verdicts(test_file, release):
    stored = json.loads((release / "verdicts.json").read_text())
    verdicts = evaluate(read_test_file(test_file)).verdicts

    assert stored
    assert [(each.status, float(each.result.value), each.result.unit) for each in verdicts] == [
        (each["status"], pytest.approx(each["value"], rel=1e-12), each["unit"]) for each in stored
    ]


def assert_jobs_of_one(installation):
    """Each test has a job of its own, at its facility and of its organization."""
    tests = installation.sql(
        "SELECT d.id, u.facility_id, d.organization_id FROM documents_document d "
        "JOIN facilities_unit u ON u.id = d.unit_id WHERE d.kind = 'test' ORDER BY 1"
    )
    jobs = installation.sql(
        "SELECT l.test_id, t.facility_id, t.organization_id FROM trips_trip t "
        "JOIN trips_triptest l ON l.trip_id = t.id GROUP BY t.id ORDER BY 1"
    )
    assert jobs == tests and len(tests) > 1


@each_release
def test_its_test_file_gives_the_same_results(release):
    assert_same_verdicts((release / "test.json").read_bytes(), release)


@each_release
def test_its_database_is_served(release, tmp_path):
    installation = unpacked(tmp_path / "data", release)
    files = files_of(installation)
    with installation.serving("--only=web") as server:
        tester = Visitor(server.url).sign_in(TESTER, PASSWORD)

        assert "Approved" in tester.get(f"/tests/{APPROVED}/results/").text
        assert tester.get(f"/tests/{DRAFT}/").status_code == 200
        assert_jobs_of_one(installation)
        assert tester.get("/jobs/1/").status_code == 200
        assert hashlib.sha256(tester.built_package(APPROVED)).hexdigest() in files
        assert_same_verdicts(tester.get(f"/tests/{APPROVED}/file/").content, release)
        server.process.terminate()
        assert server.process.wait(60) == 0


def test_jobs_and_mail_that_the_first_release_left_waiting_are_done(tmp_path):
    installation = unpacked(tmp_path / "data", RELEASES[0])
    [(failed,), (running,), *queued] = installation.sql("SELECT id FROM jobs_job ORDER BY id")
    installation.sql(
        "UPDATE jobs_job SET status = 'queued', holder = NULL, tries = 0, seen_at = '2000-01-01'"
    )
    installation.sql(f"UPDATE jobs_job SET status = 'failed' WHERE id = {failed}")
    installation.sql(
        f"UPDATE jobs_job SET status = 'running', holder = task_id, tries = 1 WHERE id = {running}"
    )
    installation.sql("DELETE FROM reports_builtfile")
    installation.sql("UPDATE accounts_mail SET due_at = '2000-01-01'")
    assert queued and installation.sql("SELECT 1 FROM accounts_mail")

    with installation.serving("--only=worker"):
        eventually(
            lambda: not installation.sql("SELECT 1 FROM jobs_job WHERE status IN ('queued', 'running')")
        )
        eventually(lambda: not installation.sql("SELECT 1 FROM accounts_mail"))
    jobs = installation.sql("SELECT status, tries FROM jobs_job ORDER BY id")
    assert jobs[: 2 + len(queued)] == [("failed", 0), ("done", 2), *[("done", 1)] * len(queued)]


def without_people(backup, path):
    """True to its hashes, so that it fails only once its rows are in the database."""
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(path, "w") as copy:
        members = {name: source.read(name) for name in source.namelist()}
        manifest = json.loads(members["manifest.json"])
        manifest["tables"]["accounts_user"]["sha256"] = hashlib.sha256(b"").hexdigest()
        members |= {"manifest.json": json.dumps(manifest), "tables/accounts_user.jsonl": b""}
        for name, content in members.items():
            copy.writestr(name, content)
    return path


@each_release
def test_its_backup_is_restored_whole_or_not_at_all(release, tmp_path):
    original, restored = unpacked(tmp_path / "original", release), Installation(tmp_path / "restored")

    unsound = without_people(release / "backup.zip", tmp_path / "unsound.zip")
    assert "nothing was restored" in restored.refusal("restore", unsound)
    assert (
        restored.sql("SELECT name FROM sqlite_master WHERE name NOT LIKE 'sqlite%'"),
        files_of(restored),
    ) == ([], {})

    restored.run("restore", release / "backup.zip")
    assert files_of(restored) == files_of(original) != {}
    assert_jobs_of_one(restored)
    for query in (
        "SELECT id, at, what, new FROM history_change",
        "SELECT record_id FROM documents_submission",
    ):
        assert restored.sql(query) == original.sql(query) != []

import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from stacktest.errors import Refusal
from stacktest.files.models import StoredFile
from stacktest.operations import backup
from stacktest.operations.archive import verified
from stacktest.operations.restore import restore
from stacktest.operations.schema import upgrade
from stacktest.operations.tables import raise_counters, read_counters
from tests.releases.stored import RELEASES
from tests.world import person

STORED = RELEASES[-1] / "backup.zip"


def test_a_backup_sees_one_moment_and_holds_up_no_writer(transactional_db, tmp_path, monkeypatch):
    person("tester", "Early")
    read_rows, joined = backup.read_rows, []

    def join():
        joined.append(person("tester", f"Late{len(joined)}"))
        connection.close()

    def read_while_people_join(model):
        if model._meta.app_label == "accounts":
            with ThreadPoolExecutor() as threads:
                threads.submit(join).result()
        return read_rows(model)

    monkeypatch.setattr(backup, "read_rows", read_while_people_join)
    manifest = backup.back_up(tmp_path / "out.zip")

    assert joined
    assert [manifest.tables[f"accounts_{name}"].rows for name in ("user", "organization")] == [1, 1]
    assert not (tmp_path / "out.zip").stat().st_mode & 0o077


def test_a_lost_file_is_named_and_the_rest_is_saved(transactional_db, tmp_path):
    sound, lost, damaged = (StoredFile.of(f"{tmp_path} {number}".encode()) for number in range(3))
    default_storage.delete(lost.path)
    with default_storage.open(damaged.path, "wb") as stream:
        stream.write(b"other")
    backup.back_up(tmp_path / "out.zip")

    manifest = verified(tmp_path / "out.zip")
    assert (set(manifest.files), set(manifest.lacking)) == ({sound.pk}, {lost.path, damaged.path})


def in_manifest(**changes):
    return lambda name, content: json.dumps(json.loads(content) | changes) if "manifest" in name else content


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda name, content: content.replace(b"Tess", b"Bess"), "tables/.* does not match its SHA-256"),
        (lambda name, content: content + b"x" * ("files/" in name), "files/.* does not match its SHA-256"),
        (lambda name, content: None if "files/" in name else content, "files/.* cannot be read"),
        (in_manifest(format="other"), "not a stacktest backup"),
        (in_manifest(tables=3), "damaged"),
        (in_manifest(version=2), "newer release"),
        (in_manifest(migrations=[["runs", "9999_later"]]), "newer release.*runs.9999_later"),
    ],
)
def test_a_damaged_or_newer_backup_is_refused_before_the_database_is_touched(tmp_path, change, words):
    with zipfile.ZipFile(STORED) as source, zipfile.ZipFile(tmp_path / "changed.zip", "w") as copy:
        for name in source.namelist():
            if (content := change(name, source.read(name))) is not None:
                copy.writestr(name, content)

    with pytest.raises(Refusal, match=words):
        restore(tmp_path / "changed.zip")


def test_a_backup_that_was_cut_short_is_refused(tmp_path):
    (tmp_path / "cut.zip").write_bytes(STORED.read_bytes()[:-100])

    with pytest.raises(Refusal, match="damaged"):
        restore(tmp_path / "cut.zip")


def test_an_installation_in_use_is_never_restored_over(world):
    with pytest.raises(Refusal, match="not empty"):
        restore(STORED)
    world.facility.refresh_from_db()


def test_a_database_of_a_newer_release_is_not_opened(db):
    MigrationRecorder(connection).record_applied("runs", "9999_later")

    with pytest.raises(Refusal, match="newer release"):
        upgrade()


def test_ids_go_on_from_the_restored_counter_and_never_back(db):
    last = read_counters().get("accounts_user", 0) + 500
    raise_counters({"accounts_user": last})
    raise_counters({"accounts_user": 1})

    assert person("tester", "Next").pk == last + 1

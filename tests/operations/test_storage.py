import hashlib
from pathlib import Path

from django.core.files.storage import default_storage

from stacktest.files.models import StoredFile
from stacktest.operations.storage import sweep_storage


def test_fragments_and_drafts_are_swept_and_whole_files_stay(db):
    kept = Path(default_storage.path(StoredFile.of(b"whole").path))
    fragment = kept.with_name(kept.name[:2] + hashlib.sha256(b"other").hexdigest()[2:])
    for path in (fragment, kept.with_name(f".{kept.name}.0123abcd.part")):
        path.write_bytes(b"oth")
    sweep_storage()
    assert kept.read_bytes() == b"whole" and not fragment.exists() and not list(kept.parent.glob(".*"))

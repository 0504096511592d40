import hashlib
import shutil
from pathlib import Path

from tests.installations import Installation

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
assert RELEASES, "Run `python -m tests.releases`."
APPROVED, DRAFT = 1, 2  # the ids of two tests
TESTER = "tess@example.org"


def unpacked(folder, release=RELEASES[-1]):
    shutil.unpack_archive(release / "data.zip", folder)
    return Installation(folder)


def files_of(installation):
    paths = (installation.folder / "files").glob("*/*")
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}

"""The folder that holds one installation's database, files and secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

DATABASE_FILE = "stacktest.sqlite3"


def data_folder() -> Path:
    return Path(os.environ.get("STACKTEST_DATA") or "stacktest-data").resolve()


def secret_key(folder: Path) -> str:
    """The installation's key, made on first use."""
    path = folder / "secret-key"
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Linked into place whole, so that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()

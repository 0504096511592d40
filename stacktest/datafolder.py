"""The folder that holds one installation's database, files and secret key."""

import os
import secrets
import sqlite3
from contextlib import closing
from pathlib import Path

from stacktest.atomic_files import atomic_write

DATABASE_FILE = "stacktest.sqlite3"


def data_folder() -> Path:
    return Path(os.environ.get("STACKTEST_DATA") or "stacktest-data").resolve()


def secret_key(folder: Path) -> str:
    """The installation's key, made on first use."""
    path = folder / "secret-key"
    if not _key_in(path):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Under a lock, so that processes starting together agree on one key.
        with closing(sqlite3.connect(folder / "secret-key.lock", timeout=60)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            if not _key_in(path):
                with atomic_write(path, 0o600) as stream:
                    stream.write(secrets.token_urlsafe(50).encode())
    return _key_in(path)


def _key_in(path: Path) -> str:
    return path.read_text().strip() if path.exists() else ""

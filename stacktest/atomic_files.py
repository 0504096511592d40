"""The one way to write a file: to a draft beside it, which gets the name once it is whole."""

import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_DRAFT = re.compile(r"\..+\.[a-z0-9_]{8}\.part")
_JUST_MADE = 60  # seconds for which an empty draft may still be waiting for its lock


@contextmanager
def atomic_write(path: Path, mode: int = 0o666) -> Iterator[BinaryIO]:
    """If the writing fails, what was at `path` stays, and nothing else does."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        with path.open("wb") as device:
            yield device
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            _lock(stream)
            with suppress(OSError):
                shutil.copymode(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if sys.platform == "win32":  # It renames no open file. Elsewhere, closing would end the lock.
                stream.close()
            os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
    _flush_folder(target.parent)


def sweep_drafts(folder: Path) -> None:
    """Remove the drafts of processes that were killed. A living writer holds a lock on its own."""
    for draft in folder.glob(".*.part"):
        with suppress(OSError):
            found = draft.stat()
            if _DRAFT.fullmatch(draft.name) and (found.st_size or time.time() - found.st_mtime > _JUST_MADE):
                with draft.open("r+b") as stream:
                    is_abandoned = _lock(stream)
                if is_abandoned:
                    draft.unlink()


def is_disk_full(error: BaseException | None) -> bool:
    if error is None:
        return False
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return True
    of_database = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None)
    return of_database in ("SQLITE_FULL", "53100") or is_disk_full(error.__cause__ or error.__context__)


def _lock(stream: BinaryIO) -> bool:
    """False if another process holds it, or the disk has no locks. Windows deletes no open file anyway."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


def _flush_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

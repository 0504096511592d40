import os
from contextlib import suppress
from pathlib import Path

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

_MARK = "stacktest.txt"


class FolderStorage(FileSystemStorage):
    """A file is on the disk before its row is written, so that a power cut leaves no row without one."""

    def _save(self, name: str, content: File) -> str:
        name = super()._save(name, content)  # type: ignore[misc]
        path = Path(self.path(name))
        _flush(path, os.O_RDWR)
        with suppress(OSError):  # Windows cannot open a folder.
            _flush(path.parent, os.O_RDONLY)
        return name


def try_storage() -> None:
    """Fail at the start, and not at someone's first upload."""
    if not default_storage.exists(_MARK):
        default_storage.save(
            _MARK, ContentFile(b"stacktest's files, named for their SHA-256. Change none.\n")
        )


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

import hashlib
import re
import shutil
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

from stacktest.atomic_files import atomic_write, sweep_drafts
from stacktest.files.models import StoredFile

_MARK = "stacktest.txt"


class FolderStorage(FileSystemStorage):
    """A file is whole and on the disk before its row is written, so a power cut leaves no row without one."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        """A name is the content's hash, so whatever has it already is the same or is damaged."""
        return name

    def _save(self, name: str, content: File) -> str:
        path = Path(self.path(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as stream:
            stream.writelines(content.chunks())
        return name


def try_storage() -> None:
    """Fail at the start, and not at someone's first upload."""
    if not default_storage.exists(_MARK):
        default_storage.save(
            _MARK, ContentFile(b"stacktest's files, named for their SHA-256. Change none.\n")
        )


def sweep_storage() -> None:
    """Remove what killed writers left, and the fragments that release 0.1.0 left on a full disk."""
    sweep_drafts(settings.DATA_FOLDER)
    if not isinstance(default_storage, FolderStorage):
        return
    for folder in Path(default_storage.location).glob("[0-9a-f][0-9a-f]"):
        sweep_drafts(folder)
        kept = set(StoredFile.objects.filter(pk__startswith=folder.name).values_list("path", flat=True))
        for path in folder.iterdir():
            if re.fullmatch(r"[0-9a-f]{64}\w*", path.name) and f"{folder.name}/{path.name}" not in kept:
                _remove_if_fragment(path)


def free_bytes() -> int:
    """On the fullest of the disks that an upload passes through."""
    folders = (settings.DATA_FOLDER, Path(settings.MEDIA_ROOT), Path(tempfile.gettempdir()))
    return min(shutil.disk_usage(folder).free for folder in folders if folder.is_dir())


def _remove_if_fragment(path: Path) -> None:
    before = path.stat().st_ino
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    if digest != path.name[:64] and path.stat().st_ino == before:  # or the whole file has just replaced it
        path.unlink(missing_ok=True)

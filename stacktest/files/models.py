import hashlib

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import models
from django.http import FileResponse

from stacktest.files.permanent import Permanent
from stacktest.web.downloads import download


class StoredFile(Permanent):
    """Bytes that never change. Whatever points here gives them a name and decides who may have them."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    size = models.PositiveBigIntegerField()
    path = models.CharField(max_length=200)  # in the storage

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def of(cls, content: bytes) -> "StoredFile":
        """Store the bytes, unless they are there already. The row is written only once they are whole."""
        digest = hashlib.sha256(content).hexdigest()
        if found := cls.objects.filter(pk=digest).first():
            return found
        path = default_storage.save(f"{digest[:2]}/{digest}", ContentFile(content))
        return cls.objects.get_or_create(pk=digest, defaults={"size": len(content), "path": path})[0]

    def read(self) -> bytes:
        with default_storage.open(self.path) as stream:
            return stream.read()

    def download(self, filename: str) -> FileResponse:
        return download(default_storage.open(self.path), filename)

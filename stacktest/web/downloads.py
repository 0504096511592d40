import io
import re
from typing import IO

from django.http import FileResponse


def download(content: bytes | IO[bytes], filename: str) -> FileResponse:
    """Always as an attachment of no particular type, so that a browser never runs what someone uploaded."""
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    name = re.sub(r'[\x00-\x1f\x7f/\\"]+', "-", filename)
    return FileResponse(stream, as_attachment=True, filename=name, content_type="application/octet-stream")

from pathlib import Path

from stacktest.errors import Refusal


def read_at_most(path: Path, limit: int, advice: str) -> bytes:
    """A file that is too large is refused by its size, unread. A pipe has none, so it is cut off."""
    if path.stat().st_size <= limit:
        with path.open("rb") as stream:
            content = stream.read() if path.is_file() else stream.read(limit + 1)
        if len(content) <= limit:
            return content
    raise Refusal(f"{path.name}: the file is over {limit // 1_000_000} MB. {advice}")

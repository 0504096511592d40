"""Secrets that are shown once and stored only as a digest."""

import hashlib
from secrets import token_urlsafe


def new_secret() -> str:
    return token_urlsafe(32)


def digest_of(secret: str) -> str:
    """A quick hash is enough for 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

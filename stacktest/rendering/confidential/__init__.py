"""Confidential process details: what may be claimed, and the public copy from which it is absent."""

from stacktest.rendering.confidential.claims import holds_confidential, markable
from stacktest.rendering.confidential.public import public_copy

__all__ = ["holds_confidential", "markable", "public_copy"]

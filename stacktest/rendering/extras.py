"""What a report holds beyond the test itself. No result depends on any of it."""

from dataclasses import dataclass
from datetime import date, datetime

from stacktest import __version__


@dataclass(frozen=True)
class Certification:
    name: str  # if empty, there are lines to sign on
    title: str = ""
    time: datetime | None = None  # printed in the zone that it carries
    statement: str = ""
    outside_on: date | None = None  # the day of a signature that was given outside the application


@dataclass(frozen=True)
class Attachment:
    name: str  # the file's name
    description: str = ""
    content: bytes = b""
    confidential: bool = False


@dataclass(frozen=True)
class Extras:
    certification: Certification | None = None  # without one, every page says DRAFT
    revision: int | None = None
    logo: bytes | None = None  # PNG, JPEG, GIF or WebP
    attachments: tuple[Attachment, ...] = ()
    protocol_deviations: tuple[str, ...] = ()  # from the protocol
    public_note: str = ""  # says what a public copy leaves out
    software_version: str = __version__

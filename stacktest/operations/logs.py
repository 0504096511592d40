import logging
import re

# Invitations, password resets and calendars are opened by a long secret in the address.
_SECRET = re.compile(r"(?<=[/=])[\w:%-]{20,}")


class Line(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s", "%Y-%m-%dT%H:%M:%S%z")

    def formatMessage(self, record: logging.LogRecord) -> str:
        return _SECRET.sub("***", super().formatMessage(record)).replace("\n", "\\n").replace("\r", "\\r")

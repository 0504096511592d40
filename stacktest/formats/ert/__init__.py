"""Files of EPA's Electronic Reporting Tool: import and recheck them, and write XML of their shape."""

from stacktest.formats.ert.schema import validate_ert
from stacktest.formats.ert.writing import write_ert

__all__ = ["validate_ert", "write_ert"]

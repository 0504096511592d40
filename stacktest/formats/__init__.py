"""Files to plain data and back. No Django."""

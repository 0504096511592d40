"""People and their organizations."""

"""Monitor data, events and periodic reports."""

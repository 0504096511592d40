"""Deadlines derived from the record."""

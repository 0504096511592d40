"""Tests and their runs."""

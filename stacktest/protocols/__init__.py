"""Test protocols and notices."""

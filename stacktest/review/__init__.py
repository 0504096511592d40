"""Certifying, submitting and reviewing documents."""

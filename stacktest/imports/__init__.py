"""Spreadsheets and logger files into a run's sheet."""

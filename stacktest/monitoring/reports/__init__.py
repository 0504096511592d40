"""Periodic reports. A report is frozen as sections of plain tables, which page, PDF and workbook all show."""

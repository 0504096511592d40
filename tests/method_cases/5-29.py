"""One clean run of a train that is weighed and then digested. Invented data."""

from importlib import import_module

SHEET = import_module("tests.method_cases.5").SHEET | import_module("tests.method_cases.29").SHEET

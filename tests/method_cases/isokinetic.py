"""One clean run of an isokinetic method that has no sheet of its own. Invented data."""

from tests.trains import train_sheet

SHEET = train_sheet() | {
    "method_name": "Method 17",
    "masses": [{"pollutant": "Filterable PM", "mass": "21.4", "unit": "mg"}],
}

"""One clean run by a method that has no sheet of its own. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "method_name": "Method 202",
    "results": [{"pollutant": "Condensable PM", "value": "0.0042", "unit": "gr/dscf"}],
    "volume": "45.2",
    "oxygen": "7.2",
    "moisture": "10.9",
    "flow": "60500",
}

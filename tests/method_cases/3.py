"""One clean set of Orsat analyses, for a boiler that burns bituminous coal. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:00",
    "purpose": "3B",
    "fuel_range": "bituminous",
    "held": "1.5",
    "leaks_passed": True,
    "analyses": [
        {"carbon_dioxide": "12.0", "oxygen": "7.2"},
        {"carbon_dioxide": "12.2", "oxygen": "7.1"},
        {"carbon_dioxide": "12.1", "oxygen": "7.2"},
    ],
}

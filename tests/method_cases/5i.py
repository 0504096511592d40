"""One clean Method 5I run. Invented data."""

from tests.trains import train_sheet

SHEET = train_sheet() | {
    "filter_tare": "31842.6",
    "filter_final": "31851.9",
    "rinse_tare": "1512.4",
    "rinse_final": "1515.1",
    "rinse_volume": "40",
    "blank_volume": "100",
    "blank_residue": "0.2",
    "balance_error": "0.1",
    "weighings": [
        {"item": "filter_tare", "weight": "31842.7", "hours": "6"},
        {"item": "rinse_tare", "weight": "1512.5", "hours": "6"},
        {"item": "rinse_final", "weight": "1515.2", "hours": "6"},
        {"item": "filter_final", "weight": "31852.1", "hours": "6"},
    ],
}

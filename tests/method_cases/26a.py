"""One clean Method 26A run. Invented data."""

from tests.trains import train_sheet

SHEET = train_sheet(filter_temperature=256) | {
    "acid_volume": "500",
    "standards_drift": "1.8",
    "alkaline_volume": "300",
    "halides": [
        {"pollutant": "Hydrogen chloride", "concentration": "11.8", "duplicate": "12.0", "blank": "0.08"},
        {"pollutant": "Hydrogen fluoride", "concentration": "<0.05", "duplicate": "<0.05", "blank": "<0.05"},
        {"pollutant": "Chlorine", "concentration": "0.74", "duplicate": "0.72", "blank": "<0.05"},
    ],
}

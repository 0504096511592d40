"""One clean Method 22 observation of an hour, with rests. Invented data."""

SHEET = {
    "date": "2025-06-10",
    "start": "09:00",
    "end": "10:10",
    "observer": "R. Okafor",
    "organisation": "Example Air Testing",
    "emission_point": "Ash conveyor transfer",
    "distance": "40",
    "sky": "Scattered cloud, dry",
    "wind": "5 mph, SW",
    "periods": [
        {"start": "09:00", "observed": "20", "emitting": "12"},
        {"start": "09:25", "observed": "20", "emitting": "0"},
        {"start": "09:50", "observed": "20", "emitting": "33"},
    ],
}
